/** What `fix` would change, for the page. */
import { Stopped, type Context } from "../../base/context.js";
import { changeOf, findFixes } from "../../tasks/fix/fix.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { excerpt, firstDifference } from "../text/clip.js";
import { counted, number } from "../text/text.js";
import type { PageCorrections } from "./data.js";
import { LONGEST_CELL } from "./items.js";

const ROOM = { corrections: 3000, conflictsCounted: 10_000 };

/** Undefined if there is nothing to correct and no conflict. */
export function correctionsOf(spec: Loaded, context: Context): PageCorrections | undefined {
  const { db } = spec;
  const { corrections, remaining, cut, stopped } = findFixes(spec, { limit: ROOM.conflictsCounted }, context);
  if (stopped) throw new Stopped(stopped);
  if (corrections.length + remaining.length === 0) return undefined;
  const list = corrections.slice(0, ROOM.corrections).map((correction) => {
    const change = changeOf(db, correction);
    const short = (text: string): string => excerpt(text, LONGEST_CELL, firstDifference(change.from, change.to));
    const row = db.id(correction.relation.tuples[correction.row]);
    return { ...change, row, from: short(change.from), to: short(change.to) };
  });
  const left =
    remaining.length === 0
      ? "no conflict is left"
      : `${cut ? "more than " : ""}${counted(remaining.length, "conflict is", "conflicts are")} left`;
  const leftOut = corrections.length - list.length;
  const summary =
    corrections.length === 0
      ? `whydl fix is not sure enough of any new value, so ${left}.`
      : `whydl fix proposes new values for ${counted(corrections.length, "cell")}. With them, ${left}.`;
  return {
    summary: summary + (leftOut > 0 ? ` ${number(leftOut)} are left out here; whydl fix --all lists all.` : ""),
    list,
  };
}
