import { deserialize } from "node:v8";
import { Context } from "../../base/context.js";
import { asWhydlError } from "../../base/diagnostics/problems.js";
import type { RunOptions, Specification } from "../../base/types.js";
import { run } from "../commands.js";
import type { Answer, Call } from "./messages.js";

/** Runs one library call on this thread. */
export function answerCall(
  { command, payload, deadline, interrupt }: Call,
  onWarning: RunOptions["onWarning"],
): Answer {
  try {
    const [input, options] = deserialize(payload) as [Specification, RunOptions];
    const context = new Context({ deadline, interrupt, maxWitnesses: options.maxWitnesses, onWarning });
    return { result: run(command, input, options, context) };
  } catch (error) {
    const { kind, diagnostics } = asWhydlError(error);
    return { kind, diagnostics };
  }
}
