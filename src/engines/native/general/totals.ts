/** The totals that a sum takes over the repairs. Parts are independent, so they are the sums of one total from each. */
import { groupBy } from "../../../base/collections/group-by.js";
import type { Context } from "../../../base/context.js";
import type { Circuit, Literal } from "../../../algorithms/circuit/circuit.js";
import { Evaluation } from "../../../algorithms/circuit/evaluation.js";
import type { Item } from "../../../model/database.js";
import type { Part } from "../../part.js";
import type { Space } from "../../space.js";

/** Repairs of some parts. Every other part has its first one. */
export type Sample = { part: Part; changes: Item[]; others?: Sample } | undefined;

/** A part with more repairs than this is not gone through. */
const MOST_REPAIRS = 1000;
/** So many repairs of each part are tried before an answer's BDD is built. A rough figure. */
const STEPS_ASIDE = 3;

export class RepairSamples {
  private readonly listed = new Map<Part, { repairs: Item[][]; more: Iterator<number[]> }>();

  /** The circuit's variables are the leaders of twins. */
  constructor(
    private readonly space: Space,
    private readonly minimum: boolean,
    private readonly circuit: Circuit,
    private readonly context: Context,
  ) {}

  /** The first `count` repairs of a part, or all if it has fewer. */
  repairsOf(part: Part, count: number): Item[][] {
    const { listed, space, minimum } = this;
    if (!listed.has(part)) listed.set(part, { repairs: [], more: part.repairs({ minimum })[Symbol.iterator]() });
    const { repairs, more } = listed.get(part)!;
    for (let next; repairs.length < count && !(next = more.next()).done;)
      repairs.push(next.value.map((v) => space.itemsOf(part)[v]));
    return repairs.slice(0, count);
  }

  private partOf(item: Item): Part {
    return this.space.locate(item)!.part;
  }

  /** Each total with a repair that has it. Undefined if a term spans parts, or there are more than `most` totals. */
  totals(literals: Literal[], amounts: bigint[], most: number): Map<bigint, Sample> | undefined {
    const { circuit, context } = this;
    const homes = literals.map(
      (literal) => new Set(circuit.variablesAmong(circuit.cone([literal])).map((item) => this.partOf(item))),
    );
    if (homes.some(({ size }) => size !== 1)) return undefined;
    let totals = new Map<bigint, Sample>([[0n, undefined]]);
    for (const [part, terms] of groupBy(literals.keys(), (at) => [...homes[at]][0])) {
      const repairs = this.repairsOf(part, MOST_REPAIRS + 1);
      if (repairs.length > MOST_REPAIRS) return undefined;
      const roots = terms.map((at) => literals[at]);
      const evaluation = new Evaluation(circuit, roots);
      const own = new Map<bigint, Item[]>();
      for (const changes of repairs) {
        evaluation.reset();
        evaluation.setAll(changes, true);
        const total = terms.reduce((sum, at) => (evaluation.holds(literals[at]) ? sum + amounts[at] : sum), 0n);
        own.set(total, changes);
      }
      const next = new Map<bigint, Sample>();
      for (const [sum, changes] of own) {
        context.poll(50 * totals.size);
        for (const [before, others] of totals) next.set(before + sum, { part, changes, others });
        if (next.size > most) return undefined;
      }
      totals = next;
    }
    return totals;
  }

  /** Whether the literal holds in one of the samples, or after a step aside in one part. False proves nothing. */
  showsToHold(literal: Literal, samples: Sample[]): boolean {
    const evaluation = new Evaluation(this.circuit, [literal]);
    const parts = new Set(evaluation.variables.map((item) => this.partOf(item)));
    const first = (part: Part): Item[] => this.repairsOf(part, 1)[0];
    for (const part of parts) evaluation.setAll(first(part), true);
    const holdsIn = (sample: Sample): boolean => {
      const swaps: [Item[], Item[]][] = [];
      for (let rest = sample; rest; rest = rest.others) swaps.push([first(rest.part), rest.changes]);
      const apply = (from: 0 | 1): void => {
        for (const swap of swaps) {
          this.context.poll(20 * (swap[0].length + swap[1].length));
          evaluation.setAll(swap[from], false);
          evaluation.setAll(swap[1 - from], true);
        }
      };
      apply(0);
      const holds = evaluation.holds(literal);
      apply(1);
      return holds;
    };
    const stepsAside = (part: Part): boolean =>
      this.repairsOf(part, STEPS_ASIDE).some((changes) => holdsIn({ part, changes }));
    return [undefined, ...samples].some(holdsIn) || [...parts].some(stepsAside);
  }
}
