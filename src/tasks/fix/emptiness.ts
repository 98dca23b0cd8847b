/**
 * Is an empty cell a gap, or meant? The mixture is that of vote-model.ts, over emptiness alone. A group has a value
 * and some gaps, or is blank but for stray values, or is loose: then any share of empty cells is as likely.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import type { KeyIndex } from "../../engines/eval/key-index.js";
import { NULL } from "../../model/values.js";
import { logBetaBinomial, normalised, TINY } from "./chances.js";
import { STEADINESS } from "./vote-grid.js";

// Round numbers, after the priors of vote-grid.ts.
/** The rates of gaps. Common gaps may come in patches. */
const GAPS = [
  ...[0.003, 0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5].map((rate) => ({ rate, steadiness: STEADINESS })),
  ...[0.2, 0.35].map((rate) => ({ rate, steadiness: 8 })),
];
const BLANKS = [0.002, 0.05, 0.2, 0.5, 0.8];
/** The shares of loose groups. Where most are loose, the others only look as if they had gaps. */
const KINDS = [
  { hasGaps: true, loose: 0.002, prior: 0.8 },
  { hasGaps: true, loose: 0.05, prior: 0.1 },
  { hasGaps: false, loose: 0.6, prior: 0.03 },
  { hasGaps: false, loose: 0.95, prior: 0.07 },
];
/** Where whole groups are blank the column is optional, and empty cells are taken for gaps only below this rate. */
const RARE_GAPS = 0.15;
/** The least chance that an empty cell is meant, though the rest of its group is not empty. */
const MEANT = 0.02;
const SAMPLE = 1000;

const GRID = KINDS.flatMap((kind) =>
  GAPS.flatMap(({ rate }, place) => BLANKS.map((blank) => ({ ...kind, rate, place, blank }))),
);

export class Emptiness {
  private readonly weights: number[];
  private readonly known = new Map<string, number>();

  /** `share` is that of the column's cells that are empty, and `strays` the rule's rate of errors. */
  constructor(
    { groups, common, cellOf }: KeyIndex,
    private readonly share: number,
    private readonly strays: number,
  ) {
    const logs = GRID.map(({ prior }) => Math.log(prior));
    const crowded = [...common.keys()].filter((group) => groups.sizeOf(group) > 1);
    const counts = spread(crowded, SAMPLE).map((group) => {
      const empty = groups.rows(group).reduce((sum, row) => sum + Number(cellOf(row) === NULL), 0);
      return [empty, groups.sizeOf(group) - empty];
    });
    for (const alike of groupBy(counts, String).values()) {
      const [[empty, filled]] = alike;
      this.likelihoods(empty, filled).all.forEach((chance, at) => (logs[at] += alike.length * Math.log(chance)));
    }
    this.weights = normalised(logs);
  }

  /** The chance that the empty cells of such a group are gaps. */
  isGap(empty: number, filled: number): number {
    return getOrInsert(this.known, `${empty} ${filled}`, () => {
      const { gaps, all } = this.likelihoods(empty, filled);
      return GRID.reduce((sum, { hasGaps, rate }, at) => {
        const optional = (1 - (1 - this.share) / (1 - rate)) * Math.min(1, rate / RARE_GAPS);
        const meant = Math.max(MEANT, this.share ** 3, optional);
        return hasGaps ? sum + ((1 - meant) * this.weights[at] * gaps[at]) / all[at] : sum;
      }, 0);
    });
  }

  /** By point of the grid and up to one factor, the chance of such a group: with gaps, and in all. */
  private likelihoods(empty: number, filled: number): { gaps: number[]; all: number[] } {
    const [asBlank, asLoose, ...asGaps] = normalised([
      logBetaBinomial(filled, empty, this.strays, STEADINESS),
      logBetaBinomial(empty, filled, 0.5, 2),
      ...GAPS.map(({ rate, steadiness }) => logBetaBinomial(empty, filled, rate, steadiness)),
    ]);
    const gaps = GRID.map(({ loose, blank, place }) => (1 - loose) * (1 - blank) * asGaps[place]);
    const all = GRID.map(({ loose, blank }, at) => gaps[at] + (1 - loose) * blank * asBlank + loose * asLoose + TINY);
    return { gaps, all };
  }
}
