/** What a library call asks of a reasoning thread, and what it answers. */
import type { Diagnostic, ErrorKind } from "../../base/diagnostics/error.js";

export interface Call {
  command: string;
  /** The specification and the options, as `v8.serialize` copied them when the call was made. */
  payload: Uint8Array;
  deadline?: number;
  interrupt: Int32Array;
}

export type Answer = { result: unknown } | { kind: ErrorKind; diagnostics: readonly Diagnostic[] };
export type Notice = { warning: Diagnostic } | Answer;
