import { join } from "node:path";
import { expect, it } from "vitest";
import { duckdb } from "../../support/databases.js";
import { expectSameResults, FETCHED, PUSHED, randomTables, TABLES } from "../../support/pushdown.js";
import { folderWith, seeds } from "../../support/run.js";

const RULES = [...PUSHED, ...FETCHED];

// Each run takes half a second to start DuckDB, so one round goes through some of the rules, and four through all.
it.each(seeds(4, 1))("gives on DuckDB's files and on Parquet what all rows give, with seed %i", async (seed) => {
  const folder = folderWith();
  const path = join(folder, "all.duckdb");
  const parquet = TABLES.map((table) => join(folder, `${table}.parquet`));
  const copies = TABLES.map((table, at) => `COPY ${table} TO '${parquet[at]}';`);
  await duckdb(path, randomTables(seed, "nocase") + copies.join(""));
  const files = (seed + Math.floor(seed / RULES.length)) % 2 === 0 ? [path] : parquet;
  const text = RULES[(7 * seed) % RULES.length];
  const { choices } = expectSameResults({ files, text });
  if (PUSHED.includes(text)) expect(choices).toContain("pushed down");
});
