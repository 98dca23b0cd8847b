import { expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { Random } from "../../../src/base/random.js";
import { withoutDemand } from "../../../src/engines/plan/demand.js";
import { planFor } from "../../../src/engines/plan/plan.js";
import { load } from "../../../src/tasks/pipeline/load.js";
import { render } from "../../support/instances.js";
import { show, Worlds, type Atom, type Rule } from "../../support/naive.js";
import { ask, seeds } from "../../support/run.js";

const rule = (text: string): Rule => {
  const [head, ...body] = text.split(/ :- |, /).map((atom) => atom.split(" ") as Atom);
  return { head, body };
};

const ALWAYS = ["d X :- s X", "p X X :- d X", "p X Z :- p X Y, r Y Z", "e X Z :- p X Y, t Y Z"];
const DEMANDS = ["d Y :- e _ Y", "d Y :- e _ Y", "d Y :- e X Y, s X", "d Y :- e Y _", "d Y :- e X Y, r Y _"];
/** With some of these, d is no demand predicate, or not for every view. */
const MORE = [
  "p X Z :- e X Y, p Y Z",
  "p X Z :- e X Y, p Y W, t W Z",
  "p X Y :- s X, t X Y",
  "e X Z :- e X Y, e Y Z",
  "p X Y :- p Y X",
  "p X Y :- r X Y, d Y",
];
const GOALS = ["q A B :- p A B", "q A B :- s A, p A B", "q B B :- p _ B, e B _", "q A B :- d A, e A B"];

test("seeing through a demand predicate changes no responsibility", () => {
  let rewritten = 0;
  for (const seed of seeds(120, 24)) {
    const random = new Random(seed);
    const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
    const value = () => (random.below(15) === 0 ? null : random.below(3));
    const atoms = ["s", "s", "r", "r", "t", "t", "t"].map((name): Atom =>
      name === "s" ? [name, value()] : [name, value(), value()],
    );
    const tuples = [...new Map(atoms.map((atom) => [show(atom), atom]))].map(([id, atom]) => ({
      id,
      atom,
      exogenous: false,
    }));
    const rules = [...ALWAYS, pick(DEMANDS), MORE[0], pick(MORE), pick(GOALS)].map(rule);
    const text = [...tuples.map(({ id }) => `${id}.`), ...rules.map(render), "?- q(A,B)."].join("\n");
    const spec = load({ text }, undefined, new Context());
    rewritten += withoutDemand(planFor(spec, [spec.query!.rule], { unit: "tuple", mostRules: 0 })).given.length;
    const worlds = new Worlds(tuples, rules);
    const found = ask("causes", text).results.map(({ query, causes }) => [
      query,
      Object.fromEntries(causes.map(({ id, size }) => [id, size])),
    ]);
    const expected = worlds.answers(0, "q").map((answer) => [answer, worlds.counterfactualSizes(answer)]);
    expect(Object.fromEntries(found), text).toEqual(Object.fromEntries(expected));
  }
  expect(rewritten).toBeGreaterThan(4);
});
