/** The ranges of aggregates over the repairs, as the library takes and returns them. */
import type { SolveOptions } from "./options.js";
import type { Result } from "./results.js";

export interface RangesOptions extends SolveOptions {
  range: true;
}

export interface AnswerRange {
  /** The group, with `_` in each column that an aggregate computes. */
  answer: string;
  /** One for each `_`, spelled as in an answer. Nulls are skipped, so `"null"` says that there is no other value. */
  least: string[];
  greatest: string[];
  /** Whether the group has an answer in every repair. */
  always: boolean;
}

export interface RangesResult extends Result {
  ranges: AnswerRange[];
  exogenousConflict?: string[];
}
