import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { render } from "../support/instances.js";
import { show, Worlds, type Atom, type Expression, type Rule, type Tuple } from "../support/naive.js";
import { ask, errorsOf, normal, seeds, sizes } from "../support/run.js";

/** Walks over a weighted graph with cycles. A bound or a remainder ends the recursion. */
function walks(seed: number) {
  const random = new Random(seed);
  const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
  const edge = (): Atom => ["e", random.below(3), random.below(3), pick([1, 2, 3, -2])];
  const atoms = new Map([["s", 0] as Atom, ...Array.from({ length: 6 }, edge)].map((atom) => [show(atom), atom]));
  const tuples = [...atoms].map(([id, atom]): Tuple => ({ id, atom, exogenous: false }));
  const scale = pick([1, 1, 1e9]);
  const step: Expression = pick<Expression>([
    ["N", "+", ["W", "*", scale]],
    [["N", "*", "W"], "-", scale],
  ]);
  const wraps = random.below(2) === 0;
  const rules: Rule[] = [
    { head: ["d", "X", 0], body: [["s", "X"]] },
    {
      head: ["d", "Y", "M"],
      body: [
        ["d", "X", "N"],
        ["e", "X", "Y", "W"],
      ],
      not: random.below(3) ? [] : [["e", "Y", "X", 1]],
      assignments: [["M", wraps ? [step, "\\", pick([3 * scale, -4 * scale])] : step]],
      tests: wraps ? [] : [[["M", "*", "M"], "<", [4 * scale, "*", 4 * scale]]],
    },
  ];
  const text = [...tuples.map(({ id }) => `${id}.`), ...rules.map(render)].join("\n");
  return { text, worlds: new Worlds(tuples, rules) };
}

test.each([
  ["native", 60, 12],
  ["asp", 10, 3],
] as const)("%s: answers and causes of a recursion that calculates match exhaustive search", (engine, long, quick) => {
  for (const seed of seeds(long, quick)) {
    const { text, worlds } = walks(seed);
    const answers = worlds.answers(0, "d");
    expect(ask("query", text, { engine, query: "d(X, N)" }).answers.toSorted(), text).toEqual(answers.toSorted());
    const query = answers.at(-1)!;
    const expected = worlds.sizesIn(worlds.flips(query));
    expect(sizes(text, { engine, query }), `${text}\n?- ${query}.`).toEqual(expected);
  }
});

test.each(["native", "asp"] as const)("%s: a remainder has the sign of its left side", (engine) => {
  const text = "n(7, 2). n(-7, 2). n(7, -2). n(7, 0). r(X, Y, X \\ Y) :- n(X, Y). ?- r(X, Y, Z).";
  expect(ask("query", text, { engine }).answers).toEqual(["r(-7,2,-1)", "r(7,-2,1)", "r(7,2,1)"]);
  expect(ask("query", "n(5.5). ?- n(X), Y = 1 + X \\ 2 * 3.", { engine }).answers).toEqual(["answer(5.5,5.5)"]);
});

test.each(["native", "asp"] as const)("%s: the remainder of a sum is no linear test", (engine) => {
  const { sets } = ask("repairs", "n(1). n(2). n(4). :- #sum{X : n(X)} \\ 3 != 0.", { engine });
  expect(normal(sets)).toEqual(["n(1)", "n(4)"]);
});

test("a diagnosis problem may count in a recursion", () => {
  const text = `link(a, b). link(b, c). link(c, a). #component X :- link(X, _). at(a, 0).
    at(Y, N + 1) :- at(X, N), link(X, Y), N < 4, not ab(X). :- at(c, 2).`;
  expect(normal(ask("diagnose", text).sets)).toEqual(["a", "b"]);
});

test.each([
  ["n(X + 1) :- n(X).", "keeps working out new values"],
  ["n(X * X) :- n(X).", "over 2,500 digits"],
  ["n(1 / (X * X * 3)) :- n(X), X > 1. n(X * X) :- n(X), X < 1.", "over 2,500 digits"],
])("%s meets a limit that names the rule", (rule, message) => {
  for (const engine of ["native", "asp"] as const)
    expect(errorsOf(() => ask("query", `n(2).\n${rule}\n?- n(5).`, { engine, maxWitnesses: 500 }))).toMatchObject([
      { line: 2, message: expect.stringContaining(message) },
    ]);
});
