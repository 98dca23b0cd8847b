import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { Worlds, type Atom, type Tuple } from "../support/naive.js";
import { ask, errorsOf, LONG, normal, seeds, warningsOf } from "../support/run.js";

/** Dense conflicts of two and three, where the three criteria really differ. */
function dense(seed: number) {
  const random = new Random(seed);
  const tuples = Array.from({ length: 7 }, (_, v): Tuple => ({ id: `v(${v})`, atom: ["v", v], exogenous: false }));
  const edges = Array.from({ length: 7 + random.below(7) }, () =>
    tuples.toSorted(() => random.next() - 0.5).slice(0, seed % 2 ? 2 : 2 + random.below(2)),
  );
  const pairs = tuples.flatMap((a, at) => tuples.slice(at + 1).flatMap((b) => (random.below(5) < 2 ? [[a, b]] : [])));
  const text = [
    ...tuples.map(({ id }) => `${id}.`),
    ...edges.map((edge) => `:- ${edge.map(({ id }) => id)}.`),
    ...pairs.map(([a, b]) => `#prefer ${a.id} > ${b.id}.`),
  ].join("\n");
  const worlds = new Worlds(
    tuples,
    edges.map((edge) => ({ head: ["violations"] as Atom, body: edge.map(({ atom }) => atom) })),
  );
  return { text, worlds, prefers: (a: Tuple, b: Tuple) => pairs.some((pair) => pair[0] === a && pair[1] === b) };
}

test.each(["native", "asp"] as const)("%s tells the three criteria apart", (engine) => {
  const differences = [0, 0];
  for (const seed of seeds(200, 25)) {
    const { text, worlds, prefers } = dense(seed);
    const counts = (["completion", "global", "pareto"] as const).map((semantics) => {
      const expected = worlds.repairs("violations", semantics, prefers);
      expect(normal(ask("repairs", text, { engine, semantics }).sets), text).toEqual(normal(expected.map(worlds.ids)));
      return expected.length;
    });
    for (const at of [0, 1]) differences[at] += Number(counts[at] < counts[at + 1]);
  }
  if (LONG) expect(Math.min(...differences)).toBeGreaterThan(0);
});

test("a refusal by verify comes with a better repair", () => {
  const verdict = ask("verify", "p(a). p(b). :- p(a), p(b). #prefer p(a) > p(b).", {
    semantics: "global",
    remove: ["p(a)"],
  });
  expect(verdict).toMatchObject({ valid: false, counterexample: ["p(b)"] });
});

test("a cycle is listed in order, and a statement with no effect is a warning", () => {
  const facts = "p(a). p(b). p(c). z(a). :- p(X), p(Y), X != Y.\n";
  const [error] = errorsOf(() =>
    ask("repairs", `${facts}#prefer p(a) > p(b). #prefer p(b) > p(c). #blame p(a) > p(c).`, { semantics: "pareto" }),
  );
  expect(error.message).toMatch(
    /cycle: (p\(a\) > p\(b\) > p\(c\) > p\(a\)|p\(b\) > p\(c\) > p\(a\) > p\(b\)|p\(c\) > p\(a\) > p\(b\) > p\(c\))/,
  );
  expect(warningsOf(`${facts}#prefer p(a) > z(a).`, "repairs", { semantics: "global" })).toMatchObject([
    { line: 2, message: expect.stringContaining("relates no pair") },
  ]);
});
