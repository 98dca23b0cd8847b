import { expect, test } from "vitest";
import type { TableOptions } from "../../../src/base/types.js";
import { csv, outcome, outcomeOf } from "../../support/reading.js";
import { folderWith, whydl } from "../../support/run.js";

/** Two rows with these keys and different values. */
const keyed = (first: string, second: string, tableOptions?: TableOptions) =>
  outcomeOf({ "t.csv": csv(["k", "v"], [first, "a"], [second, "b"]) }, { keys: ["k"], tableOptions });

test.each(["NA", "N/A", "NULL", "NaN", "nan", "None", "\\N", "#N/A", "?"])("a match on %s draws a warning", (word) => {
  expect(keyed(word, word)).toEqual(outcome("t#1 t#2", /may stand for a missing one.*--null/));
  expect(keyed(word, word, { nulls: [word] })).toEqual(outcome(""));
  expect(keyed(word, word, { nulls: [""] })).toEqual(outcome("t#1 t#2"));
});

test("a word for a missing value draws none where it decides nothing, or where a rule names it", () => {
  expect(keyed("NA", "SE")).toEqual(outcome(""));
  expect(outcomeOf({ "t.csv": "k,v\nNA,a\nSE,b\n" }, { text: ':- t("NA", _).' })).toEqual(outcome("t#1"));
});

test.each([
  ["t.csv", "tool,version\nsaw,1.1\nsaw,1.10\n"],
  ["t.json", '[{"tool": "saw", "version": "1.1"}, {"tool": "saw", "version": "1.10"}]'],
])("versions in %s are not merged in silence", (name, content) => {
  const read = (tableOptions?: TableOptions) => outcomeOf({ [name]: content }, { keys: ["tool"], tableOptions });
  expect(read()).toEqual(outcome("", /1\.1 and 1\.10 .* one number.*--text/));
  expect([read({ text: ["version"] }), read({ decimal: "." })]).toEqual([outcome("t#1 t#2"), outcome("")]);
});

test("cells are shown as they were written, and --text is #text", () => {
  const folder = folderWith({ "t.csv": "version,name\n4.1,fig\n4.10,plum\n" });
  expect(whydl(["causes", "t.csv", "--key", "version"], folder).stdout).toMatch(/t#2 +4\.10 /);
  const { stdout, stderr } = whydl(["causes", "t.csv", "--key", "version", "--text", "version"], folder);
  expect([stdout, stderr]).toEqual([expect.stringContaining("No constraint is violated"), ""]);
});

test.each([
  ["New York", "New\u00a0York", "00A0"],
  ["O'Neil", "O’Neil", "2019"],
  ["A-7", "A–7", "2013"],
  ["A7", "A7\u200b", "200B"],
])("%s and its lookalike are not kept apart in silence", (typed, typeset, code) => {
  expect(keyed(typed, typeset)).toEqual(outcome("", new RegExp(`holds U\\+${code}.*--text`)));
  expect([keyed(typed, typeset, { text: ["k"] }), keyed("other", typeset)]).toEqual([outcome(""), outcome("")]);
});

test.each([
  ["2024-01-31", "31/01/2024"],
  ["2024-01-31T10:00:00Z", "2024-01-31T11:00:00+01:00"],
  ["2024-01-31T10:00:00+02:00", "2024-01-31T09:00:00+01:00"],
  ["2024-01-31 10:00", "2024-01-31T10:00:00.0"],
])("the keys %s and %s are not kept apart in silence", (first, second) => {
  expect(keyed(first, second)).toEqual(outcome("", /is the same time as.*--dates/));
  expect(keyed(first, second, { dates: "dmy" })).toEqual(outcome("t#1 t#2"));
  expect(keyed(first.replace("-01-", "-03-"), second)).toEqual(outcome(""));
});

test.each([
  ["01907", "1907"],
  ["ROME", "Rome"],
  ["$5", "5"],
])("a join of %s with %s draws a warning", (left, right) => {
  const files = { "a.csv": `k\n${left}\n`, "b.csv": `k\n${right}\n` };
  expect(outcomeOf(files, { text: ":- a(K), b(K)." })).toEqual(outcome("", /does not match/));
});

test.each<[string, RegExp]>([
  ['t{desk: ""}', /such a cell is null/],
  ["t{desk: null}", /null matches nothing/],
  ['t{desk: "b4"}', /another letter case/],
  ["t{desk: 4}", /is a number, but the column holds only text/],
  ["t{id: seven}", /is text, but the column holds only numbers/],
  ['t{name: "O\'Neil"}', /another spelling/],
  ['t{name: "Smyth"}', /did you mean "Smith"/],
])("%s can match nothing", (atom, warning) => {
  const files = { "t.csv": "id,desk,name\n1,,O’Neil\n2,B4,Smith\n" };
  expect(outcomeOf(files, { text: `:- ${atom}.` })).toEqual(outcome("", warning));
});

test("a lone variable that is a value draws a warning, and a constant that the data lacks draws none", () => {
  const read = (text: string) => outcomeOf({ "t.csv": "id,sex\n1,F\n2,M\n" }, { text });
  expect(read(":- t{sex: F}.")).toEqual(outcome("t#1 t#2", /F is a variable/));
  expect(read(':- t{sex: "X"}.')).toEqual(outcome(""));
});

test("a misspelt column is one error, with no warning that its dependency is idle", () => {
  const { stderr } = whydl(["causes", "t.csv", "--fd", "bin -> itme"], folderWith({ "t.csv": "bin,item\n1,nut\n" }));
  expect(stderr.match(/(?:error|warning): .*/g)).toEqual(["error: t has no column itme"]);
});
