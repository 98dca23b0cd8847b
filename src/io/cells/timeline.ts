import type { Moment } from "./dates.js";
import { shortestRest } from "./times.js";
import { MINUTE, type Zone } from "./zones.js";

const DAY_LENGTH = "2024-01-31".length;
const START = "0000-01-01 00:00:00.";

/**
 * One spelling for dates and timestamps that are compared, which sorts as text in the order of time. It is ISO 8601,
 * and where all cells are already written alike in that form, it is theirs, so that answers show them unchanged.
 */
export class Timeline {
  /** The offsets that cells give. */
  private readonly offsets = new Set<number>();
  private readonly zones = new Set<string | undefined>();
  private readonly constantOffsets = new Set<number>();
  private length = 0;
  private hasT?: boolean;
  private named = false;
  private ending?: string;
  private trimsFractions = false;

  /** Makes the spelling that of a database's column, whichever of its rows were fetched. */
  follow(model: Moment): void {
    this.include(model, false);
    this.trimsFractions = true;
  }

  /** `zone` is the one that an option names for the moment's table. */
  include({ local, hasT, offset, zone: written }: Moment, isConstant: boolean, zone?: Zone): void {
    const needed = isConstant && local.length > DAY_LENGTH ? shortest(local) : local;
    this.length = Math.max(this.length, needed.length);
    this.named ||= offset === undefined && zone !== undefined;
    if (offset !== undefined) (isConstant ? this.constantOffsets : this.offsets).add(offset);
    if (isConstant || local.length <= DAY_LENGTH) return;
    this.hasT = hasT && this.hasT !== false;
    this.zones.add(written);
  }

  /** Whether some moments name their zone, so that it matters which one the others are in. */
  get isZoned(): boolean {
    return this.offsets.size + this.constantOffsets.size > 0;
  }

  /** The offset of all cells that have one, if it is the same. */
  get sharedOffset(): number | undefined {
    return this.offsets.size === 1 ? [...this.offsets][0] : undefined;
  }

  /** Pre: all are included. A moment with no zone of its own or from an option is in the shared one, or else in UTC. */
  spell({ local, offset }: Moment, zone?: Zone): string {
    const target = this.sharedOffset ?? 0;
    let full = (local + START.slice(local.length)).padEnd(this.length, "0");
    const milliseconds = (): number => Date.parse(`${full.slice(0, 16).replace(" ", "T")}Z`);
    const own = offset ?? (zone && this.converts ? zone(milliseconds()) : target);
    if (own !== target) {
      const shifted = new Date(milliseconds() + (target - own) * MINUTE).toISOString();
      // A year beyond 9999 or before 0 is some program's "never", which need only stay at its end.
      if (/^\d/.test(shifted)) full = shifted.slice(0, 16).replace("T", " ") + full.slice(16);
    }
    const padded = full.slice(0, Math.max(this.length, this.converts ? 16 : 0));
    const text = this.trimsFractions ? padded.replace(/(?:\.|(\.\d*[1-9]))0*$/, "$1") : padded;
    return (this.hasT ? text.replace(" ", "T") : text) + (this.ending ??= this.suffix);
  }

  /** Options may put two tables in different zones. */
  private get converts(): boolean {
    return this.isZoned || (this.named && this.length > DAY_LENGTH);
  }

  private get suffix(): string {
    if (!this.converts) return "";
    const [written] = this.zones;
    const target = this.sharedOffset ?? 0;
    // Of two texts that differ in length, Z would put the shorter one last.
    const usesZ = !this.trimsFractions;
    if (usesZ && this.zones.size === 1 && written !== undefined) return written;
    const clock = new Date(Math.abs(target) * MINUTE).toISOString().slice(11, 16);
    return usesZ && target === 0 ? "Z" : (target < 0 ? "-" : "+") + clock;
  }
}

function shortest(local: string): string {
  return (local.slice(0, 13) + shortestRest(local.slice(13))).replace(/ 00:00$/, "");
}
