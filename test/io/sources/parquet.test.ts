import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contentHash } from "../../../src/entry/batch/jobs.js";
import { contents, duckdb, sqlite } from "../../support/databases.js";
import { ask, errorsOf, folderWith, longTest, sizes, warningsOf, whydl } from "../../support/run.js";

const fds = ["zip -> city"];
const BOTH = { "t#1": 1, "t#2": 1 };
const write = (query: string, path: string, more = "") =>
  duckdb(":memory:", `COPY (${query}) TO '${path}' (FORMAT parquet${more})`);
const CLASH = "FROM (VALUES (1, 'A'), (1, 'B')) v(zip, city)";

test("a folder of parts is one table, with the keys of the folders inside it", async () => {
  const above = join(folderWith(), "year=2026");
  mkdirSync(above);
  const path = join(above, "t");
  const rows =
    "(1, 'A', 'a/b ü', 10, '007'), (1, 'B', 'a/b ü', 10, '007'), (2, 'C', NULL, 9, '1'), (3, 'D', 'x', 9, '1')";
  await write(`FROM (VALUES ${rows}) v(zip, city, land, n, code)`, path, ", PARTITION_BY (n, land, code)");
  for (const name of ["_SUCCESS", ".part.crc"]) writeFileSync(join(path, name), "x");
  expect(contents({ files: [`${path}/`] })).toEqual({
    "t#1": ["2", "'C'", "9", null, "'1'"],
    "t#2": ["3", "'D'", "9", "'x'", "'1'"],
    "t#3": ["1", "'A'", "10", "'a/b ü'", "'007'"],
    "t#4": ["1", "'B'", "10", "'a/b ü'", "'007'"],
  });
});

longTest("parts may differ, and none is skipped in silence or overwritten", async () => {
  const path = join(folderWith(), "t.parquet");
  mkdirSync(path);
  const input = { files: [path], fds };
  const refusal = () => errorsOf(() => ask("causes", input))[0].message;
  expect(refusal()).toMatch(/holds no Parquet files/);
  await write("SELECT 1 zip, 'A' city", join(path, "part-2"));
  await write("SELECT 'B' city, 1::BIGINT zip UNION ALL SELECT 'C', 2", join(path, "part-10.snappy.parquet"));
  expect(warningsOf(input)).toEqual([]);
  for (const pushdownRows of [0, Infinity]) expect(sizes(input, {}, { pushdownRows })).toEqual(BOTH);
  expect(whydl(["report", path, "--fd", fds[0], "--out", join(path, "part-2")]).stderr).toMatch(/is an\s+input/);
  await write("SELECT 5 zip, 'E' city, 7 file_row_number", join(path, "part-11.parquet"));
  writeFileSync(join(path, "more.csv"), "zip,city\n");
  expect(sizes(input)).toEqual(BOTH);
  expect(warningsOf(input).map(({ message }) => message)).toEqual([
    expect.stringMatching(/more.csv is no Parquet file/),
    expect.stringMatching(/part-11.parquet has the column file_row_number/),
  ]);
  writeFileSync(join(path, "part-3.parquet"), "");
  expect(refusal()).toMatch(/part-3.parquet is no Parquet file/);
  mkdirSync(join(path, "_delta_log"));
  expect(refusal()).toMatch(/Delta Lake/);
});

longTest("bytes are text where all are UTF-8", async () => {
  const path = join(folderWith(), "t.parquet");
  await write("SELECT encode('Köln') city, 'K\\xF6ln'::BLOB latin", path);
  expect(sizes({ files: [path], text: ':- t{city: "Köln"}.' })).toEqual({ "t#1": 1 });
  expect(warningsOf({ files: [path], text: ':- t{latin: "Köln"}.' })[0].message).toMatch(/latin of t holds bytes/);
});

longTest("a format is known by its content", async () => {
  const folder = folderWith();
  await write(CLASH, join(folder, "parquet"));
  sqlite(join(folder, "sqlite"), "CREATE TABLE t (zip, city); INSERT INTO t VALUES (1, 'A'), (1, 'B')").close();
  await duckdb(
    join(folder, "duck"),
    `CREATE TABLE t (id int PRIMARY KEY, zip int, city text); INSERT INTO t VALUES (1, 1, 'A'), (2, 1, 'B')`,
  );
  writeFileSync(join(folder, "text"), "zip,city\n1,A\n1,B".padEnd(512, "\n"));
  const names = {
    parquet: ["t", "t.parquet.gzip", "t.csv", "t.db"],
    sqlite: ["t.gpkg", "t.xlsx"],
    duck: ["t"],
    text: ["t.csv"],
  };
  for (const [format, own] of Object.entries(names))
    for (const name of own) {
      const path = join(folderWith(), name);
      copyFileSync(join(folder, format), path);
      expect(sizes({ files: [path], fds }), `${format} as ${name}`).toEqual(BOTH);
      if (name === own[0]) expect(sizes({ text: `#input t from "${path}".`, fds })).toEqual(BOTH);
    }
});

test("a batch sees that a folder's parts or keys have changed", () => {
  const hashes = (path: string, part: string) => {
    const folder = folderWith({ "r.dl": '#input t from "t".' });
    mkdirSync(join(folder, "t", path), { recursive: true });
    writeFileSync(join(folder, "t", path, "part-0"), `PAR1\x15${part}`);
    return ["t", "r.dl"].map((name) => contentHash(join(folder, name)));
  };
  expect(hashes("k=1", "a")).toEqual(hashes("k=1", "a"));
  expect(new Set([...hashes("k=1", "a"), ...hashes("k=1", "b"), ...hashes("k=2", "a")]).size).toBe(6);
});
