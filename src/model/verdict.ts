import { Relation } from "./relation.js";
import type { Value, Values } from "./values.js";

/**
 * A database's word on some rows of a table: each fact is a row's id, and a number that equal keys share. Rules join the
 * first column with an atom's `row`, so a verdict can tell apart rows that have the same values to us.
 */
export class Verdict extends Relation {
  /** By row, the number of the tuple that it speaks of plus 1, which is what a row variable holds. */
  private readonly identities: number[] = [];

  constructor(name: string, values: Values) {
    super(name, 2, values, new Set(), ["row", "key"]);
  }

  /** Returns the verdict's own row. */
  judge(tuple: number, id: string, key: string): number {
    this.factSpans.push([]);
    this.facts.push([this.values.text(id), this.values.of(key)]);
    return this.identities.push(tuple + 1) - 1;
  }

  override column(index: number): Int32Array {
    return index === 0 ? (this.columns[0] ??= Int32Array.from(this.identities)) : super.column(index);
  }

  /** In ASP, a row variable holds that number as a numeral. */
  override row(row: number): Value[] {
    return [this.values.of(String(this.identities[row])), this.facts[row][1]];
  }

  override spell(index: number, value: Value): string {
    return index === 0 ? this.shown(this.identities.indexOf(value))[0] : super.spell(index, value);
  }
}
