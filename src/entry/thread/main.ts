/** A reasoning thread. It serves every way in. */
import { parentPort } from "node:worker_threads";
import { perform } from "../batch/perform.js";
import type { JobRequest } from "../batch/run-job.js";
import { runCommandLine } from "../cli/command.js";
import type { Launch } from "../cli/terminal.js";
import { answerCall } from "../library/answer.js";
import type { Call } from "../library/messages.js";
import { survey, type Order } from "../lsp/survey.js";

type Work = { launch: Launch } | { call: Call } | { job: JobRequest } | { survey: Order };

const tell = (message: object): void => parentPort!.postMessage(message);

parentPort!.on("message", (work: Work) => {
  // The command line's work ends the thread, with the exit code.
  if ("launch" in work) void runCommandLine(work.launch);
  else if ("call" in work) tell(answerCall(work.call, (warning) => tell({ warning })));
  else tell("job" in work ? perform(work.job) : survey(work.survey));
});
