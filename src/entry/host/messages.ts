/** What a reasoning thread is asked, and what it answers. */
import type { Diagnostic, ErrorKind } from "../../base/diagnostics/error.js";

/** What the main thread hands over. */
export interface Launch {
  args: string[];
  /** In the time of `Date.now()`. */
  started: number;
  interrupt: Int32Array;
  /** Of standard output and standard error, where they are terminals. */
  columns: (number | undefined)[];
}

export interface Call {
  command: string;
  /** The specification and the options, as `v8.serialize` copied them when the call was made. */
  payload: Uint8Array;
  deadline?: number;
  interrupt: Int32Array;
}

/** The command line's work ends the thread, with the exit code. */
export type Work = { call: Call } | { launch: Launch };

export type Answer = { result: unknown } | { kind: ErrorKind; diagnostics: readonly Diagnostic[] };
export type Notice = { warning: Diagnostic } | Answer;
