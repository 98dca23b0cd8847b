/** The thread between a reasoning thread, which blocks, and a driver's process, which needs an event loop to be heard. */
import { workerData } from "node:worker_threads";
import { send, type ChannelEnd } from "../../../base/host/channel.js";
import { endingOf, startProcess } from "../../../base/host/processes.js";
import type { DriverReply, DriverRequest } from "../protocol.js";

/** How long a driver may take to cancel its query and leave. */
const GRACE = 2000;

const channel = workerData as ChannelEnd;

function end(how: string): void {
  send(channel, { ended: how } satisfies DriverReply);
  channel.port.close();
}

try {
  const driver = startProcess("driver-process.js", { serialization: "advanced" });
  driver.on("message", (reply) => send(channel, reply));
  driver.on("error", (error) => end(error.message));
  driver.on("close", (code, signal) => end(endingOf(code, signal)));
  channel.port.on("message", (request: DriverRequest) => {
    driver.send(request, () => undefined);
    if ("close" in request) setTimeout(() => driver.kill("SIGKILL"), GRACE).unref();
  });
} catch (error) {
  end(String(error));
}
