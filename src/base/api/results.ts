/** What the library returns, and the command line prints as JSON. */
import type { ClosestMatches } from "./why.js";

export interface Result {
  /** False whenever a limit, the timeout or an abort cut the result. */
  complete: boolean;
  stopped?: "timeout" | "interrupt";
  /** With `values`: for each id in the result, its row's cells by column, as they are written. */
  rows?: Record<string, Record<string, string | null>>;
}

export interface Cause {
  id: string;
  /** 1/responsibility, or the best found when `exact` is false. Absent only with `responsibility: false`. */
  size?: number;
  responsibility?: number;
  exact?: boolean;
  /** A proved lower bound on the size, when `exact` is false. */
  sizeAtLeast?: number;
  /** In a stopped or approximate search for the most responsible causes: whether this is proved to be one. */
  mostResponsible?: "proved" | "possible";
  contingency?: string[];
}

export interface Explanation {
  query: string;
  holds: boolean;
  /** The size of the smallest repair, where it was established. */
  smallest?: number;
  /** Exogenous tuples that make the query true on their own, so that nothing is a cause. */
  exogenousConflict?: string[];
  causes: Cause[];
  /** For a false query. */
  closest?: ClosestMatches[];
}

export interface CausesResult extends Result {
  results: Explanation[];
  /** For a query with variables that has no answer. */
  closest?: ClosestMatches[];
}

export interface SetsResult extends Result {
  sets: string[][];
  /** If a search for the smallest sets was stopped before it proved any: the best one found, and a proved lower bound. */
  best?: { set: string[]; size: number; sizeAtLeast: number };
  /** Why there is no repair: a violation that holds no endogenous tuple. */
  exogenousConflict?: string[];
}

export interface CountResult extends Result {
  /** A decimal string. Absent if counting was stopped. */
  count?: string;
  /** A proved lower bound, if counting was stopped. */
  countAtLeast?: string;
  exogenousConflict?: string[];
}

export interface AnswersResult extends Result {
  answers: string[];
  exogenousConflict?: string[];
}

export interface VerifyResult extends Result {
  /** Absent if the check was stopped. */
  valid?: boolean;
  reason: string;
  /** The remaining conflict, or the smaller or better set, that the reason speaks of. */
  counterexample?: string[];
}
