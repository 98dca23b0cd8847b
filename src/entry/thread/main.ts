/** A reasoning thread. It serves the command line and the library alike. */
import { parentPort } from "node:worker_threads";
import { runCommandLine } from "../cli/command.js";
import { answerCall } from "../library/answer.js";
import type { Notice, Work } from "../host/messages.js";

const tell = (notice: Notice): void => parentPort!.postMessage(notice);

parentPort!.on("message", (work: Work) => {
  if ("launch" in work) void runCommandLine(work.launch);
  else tell(answerCall(work.call, (warning) => tell({ warning })));
});
