/**
 * Tests on a row's place under a LIMIT, by a sequential counter (Sinz 2005). All rows of an order share one, of
 * rows × limit gates, where a sum for each row takes a quadratic number of wires.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../../algorithms/circuit/circuit.js";
import type { Aggregate, Atom } from "../../model/rules.js";
import type { Places, SortedElement } from "../eval/places.js";
import type { LinearTest } from "../plan/conditions.js";

/** Some solvers take sums as they are, so a circuit keeps to them until it has this many wires, about a second's work. */
const FEW_WIRES = 2 ** 20;
/** An AND and an OR of two. */
const WIRES_PER_STEP = 4;

interface Counter {
  /** What the tests so far would take as sums. */
  wiresOfSums: number;
  /** At `[level][length]`: that more than `level` of the first `length` rows are present. */
  levels: Literal[][];
}

export class PlaceCounters {
  private readonly counters = new Map<SortedElement[], Counter>();

  constructor(
    private readonly circuit: Circuit,
    private readonly places: Places,
    private readonly present: (atom: Atom, row: number) => Literal,
  ) {}

  /** Undefined while a sum is cheaper. Pre: the aggregate has `before`, and is the only one in the test. */
  gateOf({ operator, constant, factors }: LinearTest, aggregate: Aggregate, keys: Int32Array): Literal | undefined {
    const { circuit, counters, places } = this;
    const [[top, bottom]] = factors;
    const limit = -Number(constant[0]);
    const isCut = (operator === "<" || operator === ">=") && top === bottom && constant[1] === 1n && limit > 0;
    if (!isCut || circuit.wires < FEW_WIRES) return undefined;
    const [sorted, length] = [places.sorted(aggregate, keys), places.count(aggregate, keys)];
    const counter = getOrInsert(counters, sorted, () => ({ wiresOfSums: 0, levels: [] }));
    counter.wiresOfSums += length;
    if (length < limit || counter.wiresOfSums < WIRES_PER_STEP * limit * length) return undefined;
    const { levels } = counter;
    for (let level = 0; level < limit; level++) {
      const own = (levels[level] ??= [FALSE]);
      for (let at = own.length - 1; at < length; at++) {
        const row = this.present(aggregate.elements, sorted[at].row);
        own.push(circuit.or([own[at], circuit.and([row, level === 0 ? TRUE : levels[level - 1][at]])]));
      }
    }
    const isBeyond = levels[limit - 1][length];
    return operator === "<" ? not(isBeyond) : isBeyond;
  }
}
