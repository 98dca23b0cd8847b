/** What the library takes as options. */
import type { Diagnostic } from "../diagnostics/error.js";
import type { UpdateRequest } from "./update.js";

export type Semantics = "subset" | "cardinality" | "global" | "pareto" | "completion" | "null";
export type Engine = "auto" | "asp" | "diagnosis" | "native";
export type Program = "s-repairs" | "c-repairs" | "repairs" | "diagnosis" | "causes" | "conflicts" | "answers";

export interface RunOptions {
  /** An atom, or several conditions, that replace the specification's query. */
  query?: string;
  /** In seconds. What is known by then is returned, with `complete: false`. */
  timeout?: number;
  /** Aborting has the same effect as the timeout. */
  signal?: AbortSignal;
  maxWitnesses?: number;
  /** Any warning is an error. */
  strict?: boolean;
  /** Add the `rows` that the result names. */
  values?: boolean;
  onWarning?: (warning: Diagnostic) => void;
}

export interface SolveOptions extends RunOptions {
  semantics?: Semantics;
  engine?: Engine;
  /** Answer with ASP and natively, and fail if the answers differ. */
  check?: boolean;
}

export interface SeveralQueries {
  /** In place of `query`. Each is answered, in order, and the data is read once. */
  queries?: readonly string[];
}

export type QueryOptions = Omit<SolveOptions, "semantics"> & SeveralQueries;

export interface ListOptions extends SolveOptions {
  /** The default is 1,000; `Infinity` lists all. */
  limit?: number;
}

export interface CausesOptions extends SolveOptions, SeveralQueries {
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
  /** Only contingency sets that keep the constraints true, both with and without the cause. */
  underConstraints?: boolean;
}

export interface ContingenciesOptions extends ListOptions {
  tuple: string;
  violations?: boolean;
  minimum?: boolean;
  /** Only sets that keep the constraints true, both with and without the cause. */
  underConstraints?: boolean;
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

export interface EmitOptions extends RunOptions, UpdateRequest {
  program?: Program;
  semantics?: Semantics;
  violations?: boolean;
  oncePerTuple?: boolean;
  underConstraints?: boolean;
}
