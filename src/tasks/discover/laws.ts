/** Which of the dependencies that nearly hold are laws, by the model of `fix`, and which of those are worth listing. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { KeyIndex } from "../../engines/eval/key-index.js";
import type { Partition } from "../../engines/eval/partition.js";
import { carelessRows, type IndexedRule } from "../fix/carelessness.js";
import { errorPriorFor, ratesByColumn, type ErrorPrior } from "../fix/error-rates.js";
import { VoteCounts } from "../fix/vote-counts.js";
import { LEAST_LAW, VoteModel } from "../fix/vote-model.js";
import { partitionBy, type SurveyedTable } from "./columns.js";

// Round numbers, chosen on the development tables of docs/evidence.md.
/** A column with so many left sides gets no more, since those mostly follow from them. */
const MOST_LEFT_SIDES = { named: 8, measured: 2 };
/** After so many candidates for a column have failed, those that fit worse are not tried. */
const MOST_MISSES = 3;

export interface FoundDependency {
  left: number[];
  /** Absent for a key. */
  right?: number;
  smallest: number;
  /** The least `maxError` that admits it. */
  error: number;
  score: number;
}

/** A dependency that has passed the screen, with its chance of being a law before any row is seen. */
export type Candidate = FoundDependency & { right: number; prior: number };

export class Laws {
  /** By column, the left sides that determine it. */
  readonly leftSides: number[][][];
  private readonly rates = new Map<number, ErrorPrior>();

  constructor(
    private readonly table: SurveyedTable,
    private readonly maxError: number,
    private readonly context: Context,
    private readonly onFound: (found: FoundDependency) => void,
  ) {
    this.leftSides = table.columns.map(() => []);
  }

  /** Reports the laws among the candidates, and returns those within `maxError`. */
  among(candidates: Candidate[]): Candidate[] {
    const ranked = candidates.toSorted((a, b) => a.error - b.error || b.score - a.score);
    const byRight = [...groupBy(ranked, ({ right }) => right).values()].filter(([best]) => this.hasRoomFor(best));
    const isCareless = this.carelessAmong(candidates);
    // The best candidate of each column shows how dirty the table is.
    const best = byRight.map(([found]) => this.judged(found));
    for (const [column, rates] of ratesByColumn(best)) if (!this.rates.has(column)) this.rates.set(column, rates);
    const laws: Candidate[] = [];
    byRight.forEach((own, at) => {
      let misses = 0;
      for (const found of own) {
        if (!this.hasRoomFor(found) || misses >= MOST_MISSES) break;
        const rule = found === own[0] ? best[at] : this.judged(found);
        const { model } = rule;
        model.expectErrors(errorPriorFor(rule, this.rates));
        const isLaw = model.isLaw || isCareless(found.left);
        if (isLaw) this.onFound({ ...found, score: found.score * Math.max(model.law, LEAST_LAW) });
        if (isLaw && found.error <= this.maxError) {
          this.leftSides[found.right].push(found.left);
          laws.push(found);
        } else misses++;
      }
    });
    return laws;
  }

  private hasRoomFor({ left: [column], right }: Candidate): boolean {
    const { named, measured } = MOST_LEFT_SIDES;
    return this.leftSides[right].length < (this.table.columns[column].isMeasured ? measured : named);
  }

  private indexed({ groupOf }: Partition, dependent: number): IndexedRule {
    const { cells } = this.table.columns[dependent].values;
    return { index: new KeyIndex(groupOf, (row) => cells[row]), dependent };
  }

  private judged({ left, right, prior }: Candidate): { keys: number[]; dependent: number; model: VoteModel } {
    const { table, context } = this;
    context.poll(10 * table.relation.size);
    const counts = new VoteCounts(this.indexed(partitionBy(table, left), right).index);
    return { keys: left, dependent: right, model: new VoteModel(counts, table.columns[right].values, prior, context) };
  }

  /** Whether gaps go with errors under a left side of one column. Its loose groups then have one right value too. */
  private carelessAmong(candidates: Candidate[]): (left: number[]) => boolean {
    const { table, context } = this;
    const byLeft = groupBy(candidates, ({ left }) => left.join());
    const known = new Map<number, boolean>();
    const isCareless = (column: number): boolean => {
      const some = spread(byLeft.get(String(column))!, MOST_LEFT_SIDES.named);
      const rules = some.map(({ right }) => this.indexed(table.columns[column].values.partition, right));
      return carelessRows(rules, table.relation.size, context) !== undefined;
    };
    return ([column, ...more]) => more.length === 0 && getOrInsert(known, column, () => isCareless(column));
  }
}
