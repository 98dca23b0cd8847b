import { parentPort } from "node:worker_threads";
import { asWhydlError } from "../../base/diagnostics/problems.js";
import { Context } from "../../base/context.js";
import { run } from "../../tasks/pipeline/run.js";
import type { Call, Notice } from "./messages.js";

const tell = (notice: Notice): void => parentPort!.postMessage(notice);

parentPort!.on("message", ({ command, input, options, deadline, interrupt }: Call) => {
  const context = new Context({
    deadline,
    interrupt,
    maxWitnesses: options.maxWitnesses,
    onWarning: (warning) => tell({ warning }),
  });
  try {
    tell({ result: run(command, input, options, context) });
  } catch (error) {
    const { kind, diagnostics } = asWhydlError(error);
    tell({ kind, diagnostics });
  }
});
