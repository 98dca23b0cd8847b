import { expect, test } from "vitest";
import * as whydl from "../../../src/entry/library/index.js";

const RULES = "r(a). :- r(X).";

test.each<[string, unknown, unknown?]>([
  ["a misspelt field", { text: "#relation t(a). :- t(X).", table: { t: [[1]] } }],
  ["one path in place of a list", { files: "a.dl" }],
  ["a URL among the paths", { files: [new URL("file:///a.dl")] }],
  ["a Buffer", Buffer.from(RULES)],
  ["a Map of tables", { text: RULES, tables: new Map() }],
  ["a function in a row", { text: ":- t(X).", tables: { t: [[() => 1]] } }],
  ["a misspelt table option", { text: RULES, tableOptions: { delimeter: ";" } }],
  ["a misspelt option", RULES, { semantic: "null" }],
  ["text in place of a number", RULES, { top: "3" }],
  ["text in place of a flag", RULES, { violations: "no" }],
  ["a timeout of no number", RULES, { timeout: NaN }],
  ["options that are text", RULES, "asp"],
])("%s is an input error", async (_, specification, options) => {
  await expect(whydl.causes(specification as never, options as never)).rejects.toMatchObject({ kind: "input" });
});

test("calls with a controller in place of its signal are refused, and use up no thread", async () => {
  for (let call = 0; call < 100; call++)
    await expect(whydl.causes(RULES, { signal: new AbortController() as never })).rejects.toThrow("AbortSignal");
  expect(await whydl.countRepairs(RULES)).toEqual({ complete: true, count: "1" });
});

test("arguments are copied before the call returns", async () => {
  const [rows, remove] = [
    [[1], [2]],
    ["t#1", "t#2"],
  ];
  const verdict = whydl.verify({ text: ":- t(X).", tables: { t: rows } }, { remove });
  rows.length = remove.length = 0;
  rows.push([3]);
  expect(await verdict).toMatchObject({ valid: true });
});
