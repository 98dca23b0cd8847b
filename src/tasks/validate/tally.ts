/** What one constraint's violations say about the tuples. */
import { IntList } from "../../base/collections/int-list.js";

export class ViolationTally {
  /** Those that take part in a violation, each once. */
  readonly tuples = new IntList();
  /** Parallel to `tuples`: how much speaks against each. It is 0 for a row that most of its group agrees with. */
  readonly blame: number[] = [];
  /** False until every violation has been seen. */
  isExact = false;
  /** No repair weighs less. Infinity if there is none. */
  leastRepair = 0;
  /** By tuple: its place in `tuples`, plus 1. */
  private places?: Int32Array;

  constructor(private readonly size: number) {}

  add(tuple: number, blame: number): void {
    const places = (this.places ??= new Int32Array(this.size));
    if (places[tuple] > 0) this.blame[places[tuple] - 1] += blame;
    else {
      this.tuples.push(tuple);
      places[tuple] = this.blame.push(blame);
    }
  }

  blameOf(tuple: number): number {
    const place = this.places?.[tuple];
    return place ? this.blame[place - 1] : 0;
  }
}
