import type { Diagnostic, ErrorKind } from "../diagnostics/error.js";
import type { Command, Options } from "../tasks/options.js";
import type { Specification } from "../types.js";

export interface Call {
  command: Command;
  input: Specification;
  options: Options;
  deadline?: number;
  interrupt: Int32Array;
}

export type Notice =
  { warning: Diagnostic } | { result: unknown } | { kind: ErrorKind; diagnostics: readonly Diagnostic[] };
