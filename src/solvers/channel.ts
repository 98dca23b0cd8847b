/** What a solver thread is asked, and what it answers. */
import type { ScanToken } from "libpg-query";

export interface CoveringProgram {
  costs: Int32Array | Float64Array;
  starts: number[];
  columns: number[];
  /** For HiGHS only: what each entry of `columns` is multiplied by, if not by 1. */
  coefficients?: number[];
  /** Row i needs the sum of its columns to reach `demands[i]`. */
  demands: number[];
  below: number;
  /** Advice: to settle the columns of an early stage first. */
  stages?: number[];
}

/** What a solver has learnt about a covering program since its last report. */
export interface Progress {
  /** All its work so far, in the units of `Context.poll`. It is counted, so it is the same in every run. */
  work: number;
  /** No solution costs less, other than those reported. Infinity once the search is complete. */
  lower: number;
  chosen?: number[];
  isLast?: boolean;
}

export type CoveringSolver = "clingo" | "HiGHS";

export interface CoveringRequest {
  kind: "covering";
  solver: CoveringSolver;
  program: CoveringProgram;
  /** Element 0 becomes 1 when the answer is no longer wanted. */
  stop: Int32Array;
}

export type Request =
  | { kind: "clingo"; script: string; options: string }
  | { kind: "line"; text: string }
  | { kind: "sql"; text: string }
  | CoveringRequest;

/**
 * What PostgreSQL's parser makes of a text. The statements are JSON, which can be deeper than a message. Positions count
 * UTF-8 bytes, but that of a mistake counts characters.
 */
export type ParsedSql = { statements: string; tokens: ScanToken[] } | { mistake: string; position?: number };

export type Reply = { error: string } | { lines?: string[]; progress?: Progress; parsed?: ParsedSql };
