import type { Diagnostic, ErrorKind } from "../../base/diagnostics/error.js";
import type { Command, Options } from "../../tasks/pipeline/options.js";
import type { Specification } from "../../base/types.js";

export interface Call {
  command: Command;
  input: Specification;
  options: Options;
  deadline?: number;
  interrupt: Int32Array;
}

export type Notice =
  { warning: Diagnostic } | { result: unknown } | { kind: ErrorKind; diagnostics: readonly Diagnostic[] };
