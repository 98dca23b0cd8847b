/** Shapley and Banzhaf values, as the library takes and returns them. */
import type { SeveralQueries, SolveOptions } from "./options.js";
import type { Result } from "./results.js";

export type ScoreName = "shapley" | "banzhaf";

export interface ScoresOptions extends SolveOptions, SeveralQueries {
  score: ScoreName;
  /** Score the violation of the constraints although there is a query. */
  violations?: boolean;
  /** Share out the value of the query's aggregate. Where it has several, the name of a column, or its position from 1. */
  value?: boolean | string | number;
  tuple?: string;
  top?: number;
  /** Settle for estimates where exact values take long. */
  approximate?: boolean;
  /** Of the estimates. The default is 1. */
  seed?: number;
}

export interface ScoredCause {
  id: string;
  /** Never 0, and negative only through negation or an aggregate. Below 1e-300 a double loses digits, and it stops at 5e-324: read `scoreText` then. */
  score: number;
  /** False for an estimate. */
  exact: boolean;
  /** In lowest terms, as in `"7/60"` or `"1"`. Only for an exact score of an answer with up to 100 causes. */
  fraction?: string;
  /** An estimate's interval, which holds the true score with the chance `confidence`. */
  scoreAtLeast?: number;
  scoreAtMost?: number;
  confidence?: number;
  /** In scientific notation, as in `"1.25e-1505"`. Only where the score, or an end of its interval, is below 1e-300. */
  scoreText?: string;
  scoreAtLeastText?: string;
  scoreAtMostText?: string;
}

export interface ScoredExplanation {
  query: string;
  holds: boolean;
  /** With `value`: the aggregate's value on the data as given, spelled as in an answer. */
  value?: string;
  /** Exogenous tuples that make the query true on their own, so that every score is 0. */
  exogenousConflict?: string[];
  /** The greatest score first or, if the goal is false, the least. Tuples that score 0 are left out. */
  causes: ScoredCause[];
}

export interface ScoresResult extends Result {
  /** With `check`: false if some answer was too large for the check. */
  checked?: boolean;
  results: ScoredExplanation[];
}
