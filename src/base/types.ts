/** The public types. A released field keeps its name and meaning. */
import type { Diagnostic } from "./diagnostics/error.js";

export type Cell = string | number | bigint | boolean | Date | null | undefined;
export type Row = Readonly<Record<string, Cell>> | readonly Cell[];

/** How to read tables. Whatever is left out is detected. */
export interface TableOptions {
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  /** Lines above the table. */
  skip?: number;
  /** Spellings of null besides the empty cell. */
  nulls?: readonly string[];
  decimal?: "." | ",";
  dates?: "dmy" | "mdy" | "ymd";
}

/** All the parts together form one specification. */
export interface Specification {
  /** Statements in the `.dl` language. */
  text?: string;
  /** The folder that `#input` paths in `text` start from. The default is the working folder. */
  directory?: string;
  /** Files of any kind that the command line takes. */
  files?: readonly string[];
  /** Rows by table name. The first row of `staff` has the id `staff#1`. */
  tables?: Readonly<Record<string, readonly Row[]>>;
  tableOptions?: TableOptions;
}

export type Semantics = "subset" | "cardinality" | "global" | "pareto" | "completion" | "null";
export type Engine = "auto" | "asp" | "diagnosis" | "native";
export type Program = "s-repairs" | "c-repairs" | "repairs" | "diagnosis" | "causes" | "conflicts" | "answers";

export interface RunOptions {
  /** An atom that replaces the specification's query. */
  query?: string;
  /** In seconds. What is known by then is returned, with `complete: false`. */
  timeout?: number;
  /** Aborting has the same effect as the timeout. */
  signal?: AbortSignal;
  maxWitnesses?: number;
  onWarning?: (warning: Diagnostic) => void;
}

export interface SolveOptions extends RunOptions {
  semantics?: Semantics;
  engine?: Engine;
  /** Answer with ASP and natively, and fail if the answers differ. */
  check?: boolean;
}

export interface ListOptions extends SolveOptions {
  /** The default is 1,000; `Infinity` lists all. */
  limit?: number;
}

export interface CausesOptions extends SolveOptions {
  /** Explain the violation of the constraints although there is a query. */
  violations?: boolean;
  tuple?: string;
  mostResponsible?: boolean;
  /** Only causes with a responsibility strictly above this, as in `"1/3"`. */
  above?: string;
  top?: number;
  contingency?: boolean;
  /** With `false`, causes are listed without their sizes. */
  responsibility?: boolean;
  approximate?: boolean;
  /** Under the null semantics: rank whole tuples instead of cells. */
  by?: "cell" | "tuple";
  /** Under the null semantics: several changes in one tuple count as one. */
  oncePerTuple?: boolean;
}

export interface ContingenciesOptions extends ListOptions {
  tuple: string;
  violations?: boolean;
  minimum?: boolean;
}

export interface DiagnoseOptions extends ListOptions {
  minimum?: boolean;
  containing?: string;
}

export interface AnswersOptions extends SolveOptions {
  possible?: boolean;
}

export interface VerifyOptions extends SolveOptions {
  remove?: readonly string[];
  tuple?: string;
}

export interface EmitOptions extends RunOptions {
  program?: Program;
  semantics?: Semantics;
  violations?: boolean;
  oncePerTuple?: boolean;
}

export interface Result {
  /** False whenever a limit, the timeout or an abort cut the result. */
  complete: boolean;
  stopped?: "timeout" | "interrupt";
}

export interface Cause {
  id: string;
  /** 1/responsibility, or the best found when `exact` is false. Absent only with `responsibility: false`. */
  size?: number;
  responsibility?: number;
  exact?: boolean;
  /** A proved lower bound on the size, when `exact` is false. */
  sizeAtLeast?: number;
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
}

export interface CausesResult extends Result {
  results: Explanation[];
}

export interface SetsResult extends Result {
  sets: string[][];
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
