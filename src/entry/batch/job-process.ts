/** The process of one job. It gets the job as a message, and answers with one. */
import { startReasoner } from "../../base/host/reasoners.js";
import type { JobRequest } from "./run-job.js";

process.once("message", (job: JobRequest) => {
  // A failure of the thread is left uncaught, so that it ends the process and the batch reads it on standard error.
  startReasoner(job.memory)
    .once("message", (outcome) => process.send!(outcome, () => undefined))
    .postMessage({ job });
});
// Nobody else would end a job whose batch was killed.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
