import { IntList } from "../../base/collections/int-list.js";
import { isSubset } from "./horn.js";

/** The minimal ones among the sets that were added. Each set ascends. */
export class Antichain {
  readonly sets: number[][] = [];
  /** By set, a bit for each member modulo 32. Most pairs of sets are told apart by these alone. */
  private readonly signatures = new IntList(2);

  /** False if the set holds one that is there already. Otherwise `onDrop` is told of those that hold it. */
  add(set: number[], onDrop: (set: number[]) => void): boolean {
    const { sets } = this;
    const signatures = this.signatures.data;
    let signature = 0;
    for (const v of set) signature |= 1 << (v % 32);
    for (let at = 0; at < sets.length; at++)
      if ((signatures[at] & ~signature) === 0 && isSubset(sets[at], set)) return false;
    for (let at = sets.length - 1; at >= 0; at--) {
      if ((signature & ~signatures[at]) !== 0 || !isSubset(set, sets[at])) continue;
      onDrop(sets[at]);
      signatures[at] = signatures[--this.signatures.length];
      sets[at] = sets[sets.length - 1];
      sets.pop();
    }
    sets.push(set);
    this.signatures.push(signature);
    return true;
  }
}
