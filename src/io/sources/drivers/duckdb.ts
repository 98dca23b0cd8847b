import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type * as DuckDB from "@duckdb/node-api";
import { optionalPackage, typedCell, Unreadable, type Driver } from "./driver.js";

function explained(error: unknown): never {
  const [message] = (error as Error).message.split("\n");
  const isLocked = /set lock/i.test(message);
  throw new Unreadable(message, isLocked ? "a program that has it open for writing must close it first" : undefined);
}

/** Without a `path` the database is empty, and serves to query Parquet files. */
export async function duckdbDriver(path?: string): Promise<Driver> {
  const { DuckDBInstance } = optionalPackage<typeof DuckDB>("@duckdb/node-api");
  // DuckDB makes this folder only if it runs short of memory. Its own choice is beside the user's files.
  const spill = join(tmpdir(), `whydl-${randomUUID()}`);
  const instance = await DuckDBInstance.create(path ?? ":memory:", {
    ...(path && { access_mode: "READ_ONLY" }),
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    temp_directory: spill,
  }).catch(explained);
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'; SET Calendar = 'gregorian'; BEGIN");
  return {
    async query(query, kinds, onRow) {
      // A streamed result that fails halfway just ends, which would pass for a shorter table.
      const result = await connection.run(query).catch(explained);
      for (let at = 0; at < result.chunkCount; at++) {
        for (const row of result.getChunk(at).getRows()) {
          const pause = onRow(row.map((value, at) => typedCell(value === null ? null : String(value), kinds[at])));
          if (pause) await pause;
        }
      }
    },
    async close() {
      connection.interrupt();
      rmSync(spill, { recursive: true, force: true });
    },
  };
}
