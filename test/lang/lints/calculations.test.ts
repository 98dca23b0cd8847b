import { expect, test } from "vitest";
import { csv, outcome, outcomeOf } from "../../support/reading.js";

const table = (text: string, ...rows: string[][]) => outcomeOf({ "t.csv": csv(["a", "b", "c"], ...rows) }, { text });

test.each([
  ["$1,000.00", "$190.00", "$1,190.00"],
  ["1.000,50 €", "0,50 €", "1.001,00 €"],
  ["5%", "7.5%", "12.5%"],
  ["1e3", "2E-1", "1000.2"],
  ["007", "003", "010"],
  ["(5)", "8", "3"],
  ["1.10", "1.1", "2.2"],
])("%s + %s = %s", (a, b, c) => {
  const rows = [
    [a, b, c],
    [c, b, a],
  ];
  for (const text of [
    ":- t(A, B, C), A + B != C.",
    ":- t(A, B, C), X = A, Y = X, Z = Y + B, Z != C.",
    "fits(A, B, A + B) :- t(A, B, _). #exogenous t(A, B, C) :- A + B = C. :- t(A, B, C), not fits(A, B, C).",
    `:- t(A, B, _), A + "${b}" != "${c}".`,
  ])
    expect([text, table(text, ...rows)]).toEqual([text, outcome("t#2")]);
});

test("factors have units of their own", () => {
  const rows = [
    ["$200", "19%", "$238.00"],
    ["$100", "7%", "$119.00"],
  ];
  expect(table(":- t(Net, Rate, Gross), Net * (1 + Rate) != Gross.", ...rows)).toEqual(outcome("t#2"));
  expect(table(':- t(Net, _, Gross), Net * "119%" != Gross.', ...rows)).toEqual(outcome(""));
  expect(table(":- t(_, Rate, _), Rate * 100 < 10.", ...rows)).toEqual(outcome("t#2"));
});

test.each<[string, string[], RegExp]>([
  ["A + B > C", ["n/a", "2", "1"], /"n\/a" in column a is text, so arithmetic.*--null/],
  ["A * 2 > 1", ["5 kg", "", ""], /"5 kg" in column a is text/],
  ["A + B > C", ["1", "2", "tbd"], /"tbd" in column c is text, so it cannot be compared/],
  ["A + B = C", ["1", "2", "three"], /"three" in column c is text/],
  ["B - A > 30", ["31.1.2025", "", ""], /"31.1.2025" in column a is text.*dates and times/],
  ["#sum{X : t(X, _, _)} > 1", ["12 pcs", "", ""], /"12 pcs" in column a is text, so arithmetic and #sum/],
  ["#count{X : t(X, _, _)} > B", ["x", "few", ""], /"few" in column b is text/],
  ["A + B < 0", ["$5", "€6", ""], /count by their numbers alone/],
  ["A * B / 100 > C", ["200", "19%", "30"], /"19%" in column b is already read as hundredths/],
  ["100 - B < 90", ["", "19%", ""], /1 counts as 100%/],
])("%s on %j is no silent all-clear", (condition, row, warning) => {
  expect(table(`:- t(A, B, C), ${condition}.`, row)).toEqual(outcome("", warning));
});

test("a sum is compared with a column of amounts, also through a view", () => {
  const files = {
    "bill.csv": 'id,total\n1,"$1,200.50"\n2,$7.00\n',
    "line.csv": 'bill,no,amount\n1,1,"$1,000.00"\n1,2,$200.5\n2,1,$8\n',
  };
  const text = `#exogenous line/3. spent(I, S) :- bill(I, _), S = #sum{A, L : line(I, L, A)}.
    :- bill(I, Total), not spent(I, Total).`;
  expect(outcomeOf(files, { text })).toEqual(outcome("bill#2"));
});

test.each([
  ["9/30/2025", "10/13/2025"],
  ["8:30", "16:00"],
  ["$80", "$120"],
])("#max finds that %s is below %s, and what it meets is read alike", (low, high) => {
  const files = { "t.csv": `v\n${low}\n${high}\n`, "u.csv": `v\n${low}\n${high}\n` };
  const read = (rules: string) => outcomeOf(files, { text: `#exogenous t/1. ${rules}` });
  expect(read("last(M) :- M = #max{V : t(V)}. :- u(V), last(V).")).toEqual(outcome("u#2"));
  expect(read(`:- u("${low}"), #min{V : t(V)} = "${low}".`)).toEqual(outcome("u#1"));
  expect(read(":- u(Limit), #count{V : t(V), V > Limit} = 1.")).toEqual(outcome("u#1"));
});

test.each<[string, string, string, RegExp]>([
  ["M = #max{V : t(V)}, not t(M)", "5", "many", /#min and #max put numbers before text/],
  ["#count{V : t(V)} > 2", "a", "NA", /NA in column v .* may stand for a missing one/],
  ["#count{V : t(V)} > 1", "1.1", "1.10", /taken as one number/],
])("%s on %s and %s draws a warning", (condition, first, second, warning) => {
  const { warnings } = outcomeOf({ "t.csv": `v\n${first}\n${second}\n` }, { text: `:- ${condition}.` });
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

test("a view may hold words beside calculated numbers", () => {
  const text = "size(A, none) :- t(A, 0, _). size(A, B + 1) :- t(A, B, _). :- size(_, none). :- size(_, 9).";
  expect(table(text, ["x", "0", ""], ["y", "2", ""])).toEqual(outcome("t#1"));
});

test.each(["#foreign child: k -> parent: k.", ":- child(K), #count{N : parent(K, N)} = 0."])(
  "%s warns where a spelling decides what is missing",
  (rule) => {
    const read = (child: string, parent: string) =>
      outcomeOf(
        { "child.csv": `k\n${child}\n`, "parent.csv": `k,n\n${parent},x\n` },
        { text: `#exogenous parent/2. ${rule}` },
      );
    expect(read("01", "1")).toEqual(outcome("child#1", /"01" .* does not match 1/));
    expect(read("NA", "1")).toEqual(outcome("child#1", /NA .* missing/));
    expect(read("1", "1,x\nNA")).toEqual(outcome(""));
    expect(read("31/01/2025", "2025-01-31")).toEqual(outcome(""));
  },
);
