import { expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { CausesResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { render } from "../support/instances.js";
import { show, Worlds, type Atom, type Rule, type Tuple } from "../support/naive.js";
import { seeds } from "../support/run.js";

const atomOf = (text: string): Atom => text.split(" ") as Atom;
function rule(level: number, head: string, ...body: string[]): Rule {
  const not = body.filter((text) => text[0] === "!").map((text) => atomOf(text.slice(1)));
  return { level, head: atomOf(head), body: body.filter((text) => text[0] !== "!").map(atomOf), not };
}

const FIRST = [
  rule(0, "n X", "s X"),
  rule(0, "n Y", "n X", "t X Y"),
  rule(1, "p X Y", "r X Y"),
  rule(1, "p X Z", "p X Y", "p Y Z", "r Y _"),
];
const MORE = [
  rule(1, "p X Y", "t X Y"),
  rule(1, "p Y X", "p X Y", "n X"),
  rule(1, "p X Y", "t Y X", "!n X"),
  rule(1, "p X Z", "p X Y", "t Y Z", "!s Z"),
  rule(1, "p X X", "r X _", "!t X _"),
  rule(1, "p X Y", "n X", "n Y"),
];

test("the most responsible causes found from proofs on demand are those of the definition", () => {
  const sizes = new Set<number>();
  for (const seed of seeds(120, 20)) {
    const random = new Random(seed);
    const value = () => random.below(3);
    const stored: Atom[] = [["s", value()], ...[0, 1, 2, 3].map((): Atom => ["r", value(), value()])];
    const rows = [0, 1, 2].map(() => [value(), value()]);
    const facts = [...new Map(stored.map((atom) => [show(atom), atom]))].map(([id, atom]) => ({
      id,
      atom,
      exogenous: random.below(8) === 0,
    }));
    const weight = 1 + random.below(2);
    const tuples: Tuple[] = [
      ...facts,
      ...rows.map((row, at): Tuple => ({ id: `t#${at + 1}`, atom: ["t", ...row], exogenous: false, weight })),
    ];
    const rules = [...FIRST, ...MORE.filter(() => random.below(2) === 0)];
    const text = [
      ...facts.map(({ id, exogenous }) => `${id}.${exogenous ? ` #exogenous ${id}.` : ""}`),
      ...rules.map(render),
      `#weight t(_,_) = ${weight}. ?- p(A,B).`,
    ].join("\n");
    const [label, worlds, context] = [
      `seed ${seed}, t = ${JSON.stringify(rows)}\n${text}`,
      new Worlds(tuples, rules),
      new Context(),
    ];
    const { results } = run(
      "causes",
      { text, tables: { t: rows } },
      { mostResponsible: true, contingency: true } as object,
      context,
    ) as CausesResult;
    expect(
      context.stats.flatMap(({ choices }) => [...choices]),
      label,
    ).toContain("proofs found on demand");
    expect(results.map(({ query }) => query).sort(), label).toEqual(worlds.answers(0, "p").sort());
    for (const { query, causes } of results) {
      const lightest = worlds.lightest(worlds.flips(query));
      expect(Object.fromEntries(causes.map(({ id, size }) => [id, size])), label + query).toEqual(
        worlds.sizesIn(lightest),
      );
      for (const { id, size, contingency } of causes) {
        expect(lightest, label + query).toContain(worlds.maskOf([id, ...contingency!]));
        sizes.add(size!);
      }
    }
  }
  expect(sizes.size).toBeGreaterThan(3);
});
