/** What `validate` takes and returns. */
import type { SolveOptions } from "./options.js";
import type { Result } from "./results.js";

export interface ValidateOptions extends Omit<SolveOptions, "semantics" | "query"> {
  /** Violations are tolerated if some repair has at most this size. The default is 0. */
  allow?: number;
  /** How many of the rows most to blame are named. The default is 10. */
  top?: number;
}

export interface ConstraintSummary {
  /** Its own name, or else its statement. */
  name: string;
  /** `file:line`. */
  place: string;
  statement: string;
  /** Absent if the run was stopped before this was known. */
  violated?: boolean;
  /** How many tuples take part in its violations. A lower bound where `exact` is false. */
  rows: number;
  exact: boolean;
  /** The ids of a few of them, the most to blame first. */
  examples: string[];
}

/** What `declared` found in a schema, but did not check. */
export interface UncheckedConstraint {
  name: string;
  table: string;
  reason: string;
}

export interface BlamedRow {
  id: string;
  /** The names of the constraints that speak against it. */
  constraints: string[];
}

export interface ValidateResult extends Result {
  /** A stopped run says false, or nothing. */
  valid?: boolean;
  constraints: ConstraintSummary[];
  /** Absent if there are none. The verdict does not cover them. */
  unchecked?: UncheckedConstraint[];
  blamed: BlamedRow[];
  /** With `allow` and a violation: proved bounds on the size of a smallest repair, enough to decide. */
  smallest?: { atLeast: number; atMost?: number };
  /** In place of `smallest`, where no set of changes ends all violations. */
  unrepairable?: true;
}
