import { expect, test } from "vitest";
import type { TableOptions } from "../../src/base/types.js";
import { csv, outcome, outcomeOf, refusalsOf } from "../support/reading.js";
import { seeds } from "../support/run.js";

const BACKWARDS = ":- t(Low, High), High < Low.";

/** The first row is in order, and the second is not. */
const twoRows = (low: string, high: string) => [
  [low, high],
  [high, low],
];

const backwards = (low: string, high: string, tableOptions?: TableOptions) =>
  outcomeOf({ "t.csv": csv(["low", "high"], ...twoRows(low, high)) }, { text: BACKWARDS, tableOptions });

const ASCENDING = [
  ["2e-05", "1e+05"],
  ["9", "1E3"],
  [".5", "+2"],
  ["5%", "12.5 %"],
  ["$80.00", "$1,200.00"],
  ["80,50 €", "1.200,00 €"],
  ["USD 9", "$10"],
  ["CHF 950", "CHF 1'200"],
  ["($80.00)", "$5"],
  ["$ -", "$ 5.00"],
  ["−5", "−3"],
  ["80-", "7"],
  ["8:30", "16:00"],
  ["11:59 a.m.", "1:00 p.m."],
  ["12:30 AM", "1 AM"],
  ["9:15:00", "36:15:00"],
  ["2025-10-26 02:50:00+02", "2025-10-26 02:10:00+01"],
  ["2025-05-06T11:00:00Z", "2025-05-06 09:00:00-04:00"],
  ["2025-05-06T08:00:00", "2025-05-06 09:00"],
  ["2025-05-06T08:00:00Z", "2025-05-06T08:00:00.5Z"],
  ["Tue, 06 May 2025 12:00:00 +0200", "Tue, 06 May 2025 11:00:00 GMT"],
  ["Wed Apr 30 23:00:00 2025", "Thu May  1 01:00:00 2025"],
  ["30/Apr/2025:23:00:00 +0000", "01/May/2025:01:00:00 +0000"],
  ["9/30/2025 9:05 PM", "10/13/2025 8:00 AM"],
  ["31.01.2025", "14.02.2025"],
  ["31-JAN-25", "14-FEB-25"],
  ["31JAN2025", "01FEB2025"],
  ["Jan 31, 2025", "February 1st, 2025"],
  ["30. März 2025", "1. Mai 2025"],
  ["May 2025", "Aug 2025"],
  ["2025/9/30", "2025/10/1"],
];

test.each(ASCENDING)("%s comes before %s, in tables, facts and constants", (low, high) => {
  const rows = twoRows(low, high);
  const facts = `t(1, "${low}", "${high}"). t(2, "${high}", "${low}"). :- t(_, Low, High), High < Low.`;
  expect(backwards(low, high)).toEqual(outcome("t#2"));
  expect(outcomeOf({ "t.json": JSON.stringify(rows) }, { text: BACKWARDS })).toEqual(outcome("t#2"));
  expect(outcomeOf({}, { text: facts })).toEqual({ causes: expect.stringMatching(/^t\(2,(?!.* t\()/), warnings: [] });
  const text = `view(L) :- t(L, _). :- view(L), L > "${low}".`;
  expect(outcomeOf({ "t.csv": csv(["low", "high"], ...rows) }, { text })).toEqual(outcome("t#2"));
});

test.each<[string, string, RegExp]>([
  ["5 kg", "12 kg", /10 comes before 9/],
  ["1.9.0", "1.10.0", /10 comes before 9/],
  ["$900K", "$1.2M", /10 comes before 9/],
  ["9h30", "10h00", /10 comes before 9/],
  ["P9D", "P10D", /10 comes before 9/],
  ['="9"', '="10"', /10 comes before 9/],
  ["Sep 30", "Oct 1", /no date or time in a known spelling/],
  ["Q4 2024", "Q1 2025", /no date or time in a known spelling/],
  ["Mon", "Fri", /no date or time in a known spelling/],
  ["2025-01-31", "soon", /"soon".* is not a date/],
  ["2025-01-31", "2025-02-30", /"2025-02-30".* is not a date/],
  ["8:30", "noon", /"noon".* is not a time/],
  ["5", "n/a", /false between a number and text/],
  ["$5", "€6", /count by their numbers alone/],
  ["5%", "6", /1 counts as 100%/],
  ["2025-05-06 10:00", "2025-05-06 11:00Z", /has no time zone.*--timezone/],
])("%s against %s is never ordered in silence", (low, high, warning) => {
  expect(backwards(low, high).warnings).toEqual([expect.stringMatching(warning)]);
});

test("the option that a message names settles it", () => {
  expect(backwards("2025-05-06 12:00", "2025-05-06 11:00Z", { timezone: "Europe/Oslo" })).toEqual(outcome("t#2"));
  expect(backwards("5 kg", "12 kg", { text: ["low", "high"] })).toEqual(outcome("t#1"));
  expect(backwards("5", "n/a", { nulls: ["n/a"] })).toEqual(outcome(""));
  const unclear = { "t.csv": csv(["low", "high"], ...twoRows("01/02/2025", "02/01/2025")) };
  expect(refusalsOf(unclear, { text: BACKWARDS })).toEqual([expect.stringMatching(/^2: .*--dates/)]);
  expect(backwards("01/02/2025", "02/01/2025", { dates: "mdy" })).toEqual(outcome("t#2"));
  expect(backwards("01/02/2025", "02/01/2025", { dates: "dmy" })).toEqual(outcome("t#1"));
});

test("a constant takes the order of day and month from its column", () => {
  const text = ':- t(Day), Day > "2/1/2025".';
  expect(outcomeOf({ "t.csv": "day\n1/25/2025\n3/18/2025\n" }, { text })).toEqual(outcome("t#2"));
  expect(outcomeOf({ "t.csv": "day\n25/1/2025\n18/3/2025\n" }, { text })).toEqual(outcome("t#1 t#2"));
});

test("versions are not ordered as numbers in silence", () => {
  const read = (table: string, tableOptions?: TableOptions) =>
    outcomeOf({ "t.csv": table }, { text: ":- t(V), V > 2.", tableOptions });
  expect(read("v\n1.9\n1.10\n")).toEqual(outcome("", /does not come before 1\.10/));
  expect(read("version\n1.9\n1.12\n")).toEqual(outcome("", /does not come before 1\.12/));
  for (const plain of [read("v\n1.9\n1.10\n", { decimal: "." }), read("v\n1.90\n1.10\n"), read("v\n1.9\n1.12\n")])
    expect(plain).toEqual(outcome(""));
});

test("names and codes are ordered as text, with no warning", () => {
  expect([backwards("Ann", "May"), backwards("A-07", "A-10")]).toEqual([outcome("t#2"), outcome("t#2")]);
});

test("timestamps in any offsets are ordered as Date orders them", () => {
  const zones = ["Z", "+01:00", "-04:00", "+05:30", "+14:00", "-11:00"];
  const stamp = (seed: number) =>
    new Date(Date.UTC(2023, 11, 31) + ((seed * 7919) % 192) * 15 * 60_000).toISOString().slice(0, 19) +
    zones[(seed * seed + (seed >> 2)) % zones.length];
  const rows = seeds(200).map((seed) => [stamp(seed), stamp(3 * seed + 1)]);
  const late = rows.flatMap(([low, high], row) => (Date.parse(high) < Date.parse(low) ? `t#${row + 1}` : []));
  const files = { "t.csv": csv(["low", "high"], ...rows) };
  expect(outcomeOf(files, { text: BACKWARDS })).toEqual(outcome(late.sort().join(" ")));
});
