import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { render } from "../support/instances.js";
import { derive, show, type Atom, type Rule } from "../support/naive.js";
import { ask, seeds } from "../support/run.js";

test("on skewed data, where a join changes its order from match to match, it finds what nested loops find", () => {
  let answers = 0;
  for (const seed of seeds(400, 60)) {
    const random = new Random(seed);
    const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
    const value = () => (random.below(2) === 0 ? random.below(2) : random.below(12));
    const rows = (name: string, arity: number, count: number) =>
      Array.from({ length: count }, (): Atom => [name, ...Array.from({ length: arity }, value)]);
    const facts = [
      ...new Map(
        [...rows("r", 2, 24), ...rows("s", 2, 24), ...rows("w", 3, 24)].map((atom) => [show(atom), atom]),
      ).values(),
    ];
    const rule = (names: string[]): Rule => {
      const used = ["A"];
      const body = names.map((name, at): Atom => {
        const [old, fresh] = [pick(used), random.below(5) === 0 ? pick(used) : "BCDE"[at]];
        const args = random.below(2) === 0 ? [old, fresh] : [fresh, old];
        used.push(fresh);
        return [name, ...args, ...(name === "w" ? [pick([...used, "_"])] : [])];
      });
      return {
        head: ["q", pick(used), pick(used)],
        body,
        not: [["s", pick(used), pick(used)]],
        assignments: [["N", [pick(used), "+", pick(used)]]],
        tests: [
          [pick(used), pick(["!=", "<="]), pick(used)],
          ["N", pick(["<", "!="]), pick([9, ...used])],
        ],
      };
    };
    const stored = () => pick(["r", "s", "w"]);
    const rules = [rule([stored(), stored(), stored(), stored()]), rule([stored(), "q", stored()])];
    const text = [...facts.map((atom) => `${show(atom)}.`), ...rules.map(render), "?- q(X,Y)."].join("\n");
    const expected = derive(facts, rules)
      .filter(([name]) => name === "q")
      .map(show)
      .sort();
    expect(ask("query", text).answers.sort(), text).toEqual(expected);
    expect(
      ask("why", text)
        .results.map(({ query }) => query)
        .sort(),
      text,
    ).toEqual(expected);
    answers += expected.length;
  }
  expect(answers).toBeGreaterThan(200);
});
