/** The thread that hosts clingo, HiGHS and the SQL parser. None can be interrupted at will, so it may be ended from outside. */
import { workerData } from "node:worker_threads";
import { receive, send, type ChannelEnd } from "../base/host/channel.js";
import type { Progress, Reply, Request } from "./channel.js";
import { coverByClingo } from "./hosted/clingo-covering.js";
import { complaints, runScript } from "./hosted/clingo-script.js";
import { coverByHighs } from "./hosted/highs-covering.js";
import { parseSql } from "./hosted/sql-parser.js";

const channel = workerData as ChannelEnd;
const reply = (message: Reply): void => send(channel, message);

try {
  for (;;) {
    const request = receive<Request>(channel);
    if (request.kind === "covering") {
      const isWanted = (): boolean => Atomics.load(request.stop, 0) === 0;
      const report = (progress: Progress): boolean => {
        reply({ progress });
        return isWanted();
      };
      const cover = request.solver === "clingo" ? coverByClingo : coverByHighs;
      const last = isWanted() ? await cover(request.program, report) : { work: 0, lower: 0 };
      report({ ...last, isLast: true });
    } else if (request.kind === "sql") {
      reply({ parsed: await parseSql(request.text) });
    } else if (request.kind === "clingo") {
      await runScript(request.script, request.options, (lines) => {
        reply({ lines });
        return receive<Request & { kind: "line" }>(channel).text;
      });
      reply({});
    }
  }
} catch (error) {
  // A trap leaves the WebAssembly instance unusable, so this thread serves no further request.
  reply({ error: complaints.join("\n").trim().slice(0, 2000) || String(error) });
}
