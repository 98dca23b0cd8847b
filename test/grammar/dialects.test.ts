import { expect, test } from "vitest";
import { outcome, outcomeOf, refusalsOf } from "../support/reading.js";

test.each([
  "s(a). %* new *% s(b).",
  "%*\ns(c).\n*%\ns(a). s(b).",
  "%*****\n% stock *%\n%*****\ns(a).\n%*** more ***%\ns(b).",
  "s(a). % and %* is no start here\ns(b).",
  's(a). t("%*"). s(b). t("*%").',
])("clingo's block comments hide what they enclose, and no more: %j", (facts) => {
  expect(outcomeOf({}, { text: `${facts}\n:- s(X).` })).toEqual(outcome("s(a) s(b)"));
});

test.each([
  [".input road\n.output road", "#input road"],
  ["m(x) :- n(x), !k(x).", "not p(X)"],
  ["m(C) :- C = count : { n(_) }.", "#count{"],
  ["m(?x) :- n(?x).", "write X for ?x"],
  ['@import road :- csv{resource = "road.csv"}.', "#input road"],
  ["up(X) v down(X) :- n(X).", "up(X) | down(X)"],
  ["n(X)?", "?- q(X)"],
  [":~ n(X).", "#weight"],
  [":- n(X), X =< 3.", "<="],
  [":- n(X), X \\= 3.", "!="],
  [":- n(X), \\+ k(X).", "not p(X)"],
  ["m(Y) :- n(X), Y is X + 1.", "Y = X + 1"],
  [":- n(X), 0 < X < 3.", "0 < X, X < 3"],
  ["k(1..3).", "n(1). n(2)."],
  ["#show n/1.", "?- q(X)"],
  ["# stock rules", "% or //"],
])("%j gets one error that shows our spelling", (statement, spelling) => {
  const errors = refusalsOf({}, { text: `n(1). k(2). :- n(5).\n${statement}\n` });
  expect(errors).toEqual([expect.stringMatching(/^2: /)]);
  expect(errors[0]).toContain(spelling);
});
