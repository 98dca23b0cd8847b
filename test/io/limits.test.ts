import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIMITS } from "../../src/base/limits.js";
import { folderWith, longTest, whydl } from "../support/run.js";

const numbered = (count: number, prefix = "") => Array.from({ length: count }, (_, at) => prefix + (at + 1));

longTest.for<[string, string, number, (size: number) => string]>([
  ["columns", "t.csv", LIMITS.columns, (size) => `${numbered(size, "c")}\n${numbered(size)}\n`],
  ["columns", "t.jsonl", LIMITS.columns, (size) => `[${numbered(size)}]\n`],
  ["an exponent", "t.jsonl", LIMITS.exponent, (size) => `[1, 1e${size}]\n`],
  ["arguments", "t.dl", LIMITS.columns, (size) => `r(${numbered(size)}). s(a). :- s(X).`],
  ["a body", "t.dl", LIMITS.bodyLiterals, (size) => `r(a). :- ${Array(size).fill("r(X)")}.`],
  ["a hyperedge", "t.edges", LIMITS.hyperedgeSize, (size) => numbered(size).join(" ")],
])("the limit on %s in %s is exactly as stated", ([, name, limit, content]) => {
  const flags = /csv|json/.test(name) ? ["--fd", "1 -> 2"] : [];
  const [within, past] = [limit, limit + 1].map((size) =>
    whydl(["causes", name, ...flags], folderWith({ [name]: content(size) })),
  );
  expect([within.status, within.stderr]).toEqual([0, ""]);
  expect([past.status, past.stderr]).toEqual([3, expect.stringMatching(`^${name}:1:\\d+: error: .*${limit}`)]);
});

test.for([
  ["t.dl", LIMITS.specificationBytes],
  ["t.csv", LIMITS.tableBytes],
] as const)("%s past its size is refused unread", ([name, bytes]) => {
  const folder = folderWith({ [name]: "" });
  truncateSync(join(folder, name), bytes + 1);
  const { status, stderr } = whydl(["causes", name], folder);
  expect([status, stderr]).toEqual([3, expect.stringContaining(`${bytes / 2 ** 20} MiB`)]);
});
