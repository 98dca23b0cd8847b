/** What the rest of a row says about a cell, through columns that go with it although no rule says so. */
import { spread } from "../../base/collections/spread.js";
import { NULL, type Value } from "../../model/values.js";
import type { ColumnValues } from "./column.js";

/** How many rows with a value are looked at, to learn what goes with it. */
const LOOKED_AT = 24;
/** The most columns that are asked about another. */
const ASKED = 3;
const WEAKEST_TIE = 0.2;

interface Companion {
  other: ColumnValues;
  /** From 0 for chance to 1 for a dependency. */
  tie: number;
  /** Whether it is the other column that does the determining. */
  leads: boolean;
}

export class Companions {
  private readonly companions: Companion[];

  constructor(
    private readonly column: ColumnValues,
    others: ColumnValues[],
  ) {
    this.companions = others
      .map((other) => {
        const [follows, leads] = [tieOf(column, other), tieOf(other, column)];
        return { other, tie: Math.max(follows, leads), leads: leads > follows };
      })
      .filter(({ tie }) => tie > WEAKEST_TIE)
      .sort((a, b) => b.tie - a.tie)
      .slice(0, ASKED);
  }

  /** The logarithm of how much likelier the rest of the row is if its cell holds `value` than if that is unknown. */
  fit(row: number, value: Value): number {
    let fit = 0;
    for (const { other, tie, leads } of this.companions) {
      const own = other.cells[row];
      if (own === NULL || other.count(own) < 2) continue;
      const [peers, asked, wanted] = leads
        ? [other.rowsWith(own), this.column, value]
        : [this.column.rowsWith(value), other, own];
      let [seen, alike] = [0, 0];
      for (const peer of spread(peers, LOOKED_AT)) {
        if (peer === row || asked.cells[peer] === NULL) continue;
        seen++;
        if (asked.cells[peer] === wanted) alike++;
      }
      if (seen > 0)
        fit += Math.log(Math.min(100, Math.max(0.02, 1 - tie + (tie * alike) / seen / asked.share(wanted))));
    }
    // Companions tend to say the same thing, and so do the two sides of a rule.
    return fit === 0 ? 0 : (0.6 * fit) / Math.sqrt(this.companions.length);
  }
}

/** How much more often than by chance two rows that agree in `from` agree in `to`. */
function tieOf(from: ColumnValues, to: ColumnValues): number {
  const { partition } = from;
  let [pairs, agreeing, byChance] = [0, 0, 0];
  spread(partition.members, 1000).forEach((row, at) => {
    const group = partition.rows(partition.groupOf[row]);
    const peer = group[(Math.imul(at + 1, 0x9e3779b1) >>> 8) % group.length];
    if (peer === row || to.cells[row] === NULL || to.cells[peer] === NULL) return;
    pairs++;
    agreeing += Number(to.cells[row] === to.cells[peer]);
    byChance += to.count(to.cells[row]) / to.partition.members.length;
  });
  return (agreeing - byChance) / (pairs - byChance + 10);
}
