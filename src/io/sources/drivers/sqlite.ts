import { pathToFileURL } from "node:url";
import type Libsql from "libsql";
import { BYTES, NUMBER_CELL, TEXT_CELL, type StoredCell } from "../batch.js";
import { numberCell, optionalPackage, Unreadable, type Driver } from "./driver.js";

/** How long a writer may keep the file locked before that is an error. */
const BUSY_TIMEOUT = 1500;

const HINTS: [RegExp, string][] = [
  [/locked/, "another program is writing to it; try again when that is done"],
  [/malformed|not a database/, "the file is damaged; PRAGMA integrity_check in sqlite3 says where"],
  [/readonly|unable to open/i, "to read its journal or write-ahead log, SQLite must be able to write in its folder"],
];

function explained(error: unknown): Unreadable {
  const { message } = error as Error;
  return new Unreadable(message, HINTS.find(([pattern]) => pattern.test(message))?.[1]);
}

export async function sqliteDriver(path: string): Promise<Driver> {
  const Database = optionalPackage<typeof Libsql>("libsql");
  let db: Libsql.Database;
  let encoding: string;
  try {
    db = new Database(`${pathToFileURL(path).href}?mode=ro`);
    // The first read fixes the snapshot.
    db.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT}; BEGIN; SELECT count(*) FROM sqlite_schema`);
    [[encoding]] = db.prepare("PRAGMA encoding").raw().all() as string[][];
  } catch (error) {
    throw explained(error);
  }
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  /** Bytes are a cell that the query has already written out. Text that is not valid stays bytes, so no two merge. */
  const cellOf = (value: unknown): StoredCell => {
    if (typeof value === "string") return TEXT_CELL + value;
    if (typeof value === "bigint") return NUMBER_CELL + value;
    if (typeof value === "number") return numberCell(String(value));
    if (value === null) return "";
    try {
      return decoder.decode(value as Buffer);
    } catch {
      return `${BYTES}\\x${(value as Buffer).toString("hex", encoding === "UTF-8" ? 1 : 2)}`;
    }
  };
  const objectionsTo = (query: string): string[] => {
    try {
      db.prepare(query);
      return [];
    } catch (error) {
      return [(error as Error).message];
    }
  };
  return {
    async query(query, _, onRow) {
      if (query.startsWith("EXPLAIN ")) return objectionsTo(query).forEach((message) => onRow([TEXT_CELL + message]));
      try {
        for (const row of db.prepare(query).raw().safeIntegers().iterate()) {
          const pause = onRow((row as unknown[]).map(cellOf));
          if (pause) await pause;
        }
      } catch (error) {
        throw explained(error);
      }
    },
    close: async () => undefined,
  };
}
