/** What random small inputs do not reach: large and fractional numbers, spellings, and refusals. */
import { describe, expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { run } from "../../src/entry/commands.js";
import { ask, errorsOf, normal, sizes } from "../support/run.js";

describe.each(["native", "asp"] as const)("%s", (engine) => {
  test.each([
    ["n(0.1). ?- n(X), Y = X + 0.2, Y = 0.3.", ["answer(0.1,0.3)"]],
    ["n(2147483647). ?- n(X), Y = X + 1.", ["answer(2147483647,2147483648)"]],
    [
      "n(99999999999999999999). ?- n(X), Y = X * X.",
      [`answer(${"9".repeat(20)},${10n ** 40n - 2n * 10n ** 20n + 1n})`],
    ],
    ["n(1). n(0). n(a). n(null). ?- n(X), Y = 1 / (3 * X).", ["answer(1,1/3)"]],
    ["n(7). ?- n(X), Y = X / 2 - -1.", ["answer(7,4.5)"]],
    ["n(1). ?- S = #sum{X : n(X), X > 1}, C = #count{X : n(X), X > 1}.", ["answer(0,0)"]],
    ["n(1). ?- M = #min{X : n(X), X > 1}.", []],
    ["n(a,2). n(b,2). n(c,null). ?- S = #sum{X : n(_, X)}, T = #sum{X, K : n(K, X)}.", ["answer(2,4)"]],
  ])("%s", (text, answers) => {
    expect(ask("query", text, { engine }).answers).toEqual(answers);
  });

  test("a sum past 32 bits does not wrap", () => {
    const text = "a(1,2000000000). a(2,2000000000). a(3,294967297). :- #sum{V, K : a(K, V)} > 4294967296.";
    expect(Object.values(sizes(text, { engine }))).toEqual([1, 1, 1]);
    expect(sizes(text.replace("297", "296"), { engine })).toEqual({});
  });

  test("a diagnosis problem calculates with what its components give", () => {
    const text = `
      #component adder. #component doubler.
      sum(X) :- a(A), b(B), X = A + B, not ab(adder).
      out(Y) :- sum(X), Y = X * 2.5, not ab(doubler).
      a(3000000000). b(1). :- out(Y), seen(Z), Y - Z > 0.`;
    expect(normal(ask("diagnose", `${text} seen(7500000002).`, { engine }).sets)).toEqual(["adder", "doubler"]);
    expect(ask("diagnose", `${text} seen(7500000002.5).`, { engine }).sets).toEqual([[]]);
  });

  test("without constraints, the consistent answers are the query's", () => {
    expect(ask("answers", "r(a,b). s(b). r(c,d). ?- r(X, Y), s(Y).", { engine }).answers).toEqual(["answer(a,b)"]);
  });
});

test("a bound on the count of a large group is ranked and counted as one inequality, however the rule repeats it", () => {
  const input = {
    text: "?- t(_, g), #count{I : t(I, g)} > 3.",
    tables: { t: Array.from({ length: 500 }, (_, id) => [id, "g"]) },
  };
  const fewSteps = { bddWork: 50_000 };
  const context = new Context({ shortcuts: fewSteps });
  expect(run("count", input, {}, context)).toMatchObject({ count: String((500 * 499 * 498) / 6) });
  expect(context.stats.some(({ choices }) => choices.has("linear inequalities"))).toBe(true);
  expect(new Set(Object.values(sizes(input, {}, fewSteps)))).toEqual(new Set([497]));
});

const ORPHAN = "o(1). o(2). c(2). #foreign o: 1 -> c: 1. q :- o(X). ?- q.";

test.each([
  ["repairs", `${ORPHAN} #prefer o(1) > c(2).`, { semantics: "pareto" }, "no conflict hypergraph"],
  ["conflicts", ORPHAN, {}, "no conflict hypergraph"],
  ["causes", ORPHAN, { violations: true, approximate: true }, "no conflict hypergraph"],
  ["repairs", ORPHAN, { semantics: "null" }, "null semantics is not defined"],
  ["causes", ORPHAN, { underConstraints: true }, "violated by o(1)"],
  ["query", "e(1). p(X) :- e(X), #count{Y : p(Y)} < 1. ?- p(X).", {}, "depends on"],
  ["repairs", "r(0.5). #weight r(W) = W. :- r(X).", {}, "whole"],
  ["repairs", "r(1). r(2). #weight r(_) = 999999999. :- r(X).", {}, "add up to"],
] as const)("%s on %s with %j is refused with the reason", (command, text, options, words) => {
  expect(errorsOf(() => ask(command, text, options)).map(({ message }) => message)).toEqual([
    expect.stringContaining(words),
  ]);
});
