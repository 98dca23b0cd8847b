/** The process that hosts one driver. It leaves when told to, or when whoever started it has gone. */
import { closeSync, openSync, readSync } from "node:fs";
import { peakMebibytes } from "../../../base/memory.js";
import { Batcher } from "../batch.js";
import type { SourceFormat, DriverReply, DriverRequest, Target } from "../protocol.js";
import { Unreadable, type Driver } from "./driver.js";
import { duckdbDriver } from "./duckdb.js";
import { postgresDriver } from "./postgres.js";
import { sqliteDriver } from "./sqlite.js";
import { workbookDriver } from "./workbook.js";

const DRIVERS: Record<SourceFormat, (address: string) => Promise<Driver>> = {
  sqlite: sqliteDriver,
  duckdb: duckdbDriver,
  parquet: () => duckdbDriver(),
  postgres: postgresDriver,
  workbook: workbookDriver,
};

let driver: Driver | undefined;
let isLeaving = false;
let sent = Promise.resolve();

function tell(reply: DriverReply): Promise<void> {
  return (sent = new Promise((resolve) => process.send!(reply, () => resolve())));
}

function formatOf({ format, address }: Target): SourceFormat | undefined {
  if (format !== "file") return format;
  const start = Buffer.alloc(16);
  const descriptor = openSync(address, "r");
  readSync(descriptor, start);
  closeSync(descriptor);
  const text = start.toString("latin1");
  return text === "SQLite format 3\0" ? "sqlite" : text.startsWith("DUCK", 8) ? "duckdb" : undefined;
}

async function leave(): Promise<void> {
  if (isLeaving) return;
  isLeaving = true;
  await driver?.close().catch(() => undefined);
  await tell({ done: true, mebibytes: peakMebibytes() });
  // An ordinary exit would wait for the threads of native code.
  process.kill(process.pid, "SIGKILL");
}

async function serve(request: DriverRequest): Promise<void> {
  if ("close" in request) return leave();
  if ("open" in request) {
    const format = formatOf(request.open);
    driver = format && (await DRIVERS[format](request.open.address));
    return tell({ done: true, format });
  }
  const batcher = new Batcher((batch) => void tell({ batch }));
  // A driver that waits for this lets a request to close come in.
  const pause = (): Promise<void> => sent.then(() => new Promise((resolve) => setImmediate(resolve)));
  await driver!.query(request.query, request.kinds, (row) => (batcher.add(row) ? pause() : undefined));
  batcher.flush();
  return tell({ done: true });
}

process.on("message", (request: DriverRequest) => {
  serve(request).catch((error: Partial<Unreadable> & NodeJS.ErrnoException) =>
    tell({ error: error.message || String(error.code), hint: error instanceof Unreadable ? error.hint : undefined }),
  );
});
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => void leave());
