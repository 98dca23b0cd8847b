import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import type { WhyStep } from "../../src/base/types.js";
import { render } from "../support/instances.js";
import { derive, show, type Atom, type Rule } from "../support/naive.js";
import { CONSTRUCTS, ruleInstance } from "../support/rule-instances.js";
import { ask, seeds } from "../support/run.js";

const marked = (mark: string, [name, ...args]: Atom): Atom => [mark + name, ...args];

/** What one application of the rule gives from the premises, with its conditions judged on the model. */
function applied(rule: Rule, premises: Atom[][], model: Atom[]) {
  const own = { ...rule, head: marked("+", rule.head), body: rule.body.map((atom, at) => marked(`${at}:`, atom)) };
  const given = premises.flatMap((atoms, at) => atoms.map((atom) => marked(`${at}:`, atom)));
  return derive([...model, ...given], [own]).flatMap(([name, ...args]): Atom[] =>
    name[0] === "+" ? [[name.slice(1), ...args]] : [],
  );
}

function lowestHeights(stored: Atom[], rules: Rule[], model: Atom[]) {
  const heights = new Map(stored.map((atom) => [show(atom), 0]));
  for (let height = 1; heights.size < model.length; height++) {
    const known = model.filter((atom) => heights.has(show(atom)));
    for (const rule of rules) {
      const premises = rule.body.map(([name]) => known.filter((atom) => atom[0] === name));
      for (const atom of applied(rule, premises, model)) if (!heights.has(show(atom))) heights.set(show(atom), height);
    }
  }
  return heights;
}

/** Checks every step of the proof of every answer, and returns the greatest height. */
function checkProofs(
  input: { text: string },
  name: string,
  tuples: { id: string; atom: Atom }[],
  rules: Rule[],
  label: string,
) {
  const stored = tuples.map(({ atom }) => atom);
  const model = derive(stored, rules);
  const [atoms, heights] = [new Map(model.map((atom) => [show(atom), atom])), lowestHeights(stored, rules, model)];
  const results = ask("why", input).results.filter(({ holds }) => holds);
  expect(results.map(({ query }) => query).sort(), label).toEqual(
    model
      .filter(([own]) => own === name)
      .map(show)
      .sort(),
  );
  for (const { query, proof } of results) {
    const heightOf = ({ from }: WhyStep): number =>
      from ? 1 + Math.max(0, ...from.map((at) => heightOf(proof![at]))) : 0;
    expect([proof![0].atom, new Set(proof!.map(({ atom }) => atom)).size], label).toEqual([query, proof!.length]);
    for (const step of proof!) {
      expect(heightOf(step), label + step.atom).toBe(heights.get(step.atom));
      if (!step.from) {
        expect(show(tuples.find(({ id }) => id === step.id)!.atom), label).toBe(step.atom);
        continue;
      }
      const rule = rules.find((own) => render(own) === input.text.split("\n")[step.line! - 1])!;
      const premises = step.from.map((at) => [atoms.get(proof![at].atom)!]);
      expect(applied(rule, premises, model).map(show), label).toContain(step.atom);
      const conditions = step.conditions ?? [];
      expect(
        conditions.filter((text) => text.startsWith("not ")),
        label,
      ).toHaveLength(rule.not?.length ?? 0);
      expect(
        conditions.filter((text) => !text.startsWith("not ") && !text.startsWith("#")).join(),
        label,
      ).not.toContain("_");
    }
  }
  return Math.max(0, ...results.map(({ query }) => heights.get(query)!));
}

test("every step of a proof follows by its rule, with negation, arithmetic and aggregates", () => {
  for (const seed of seeds(600, 70)) {
    const { input, worlds, label } = ruleInstance(seed, CONSTRUCTS);
    checkProofs(
      input,
      "q",
      worlds["tuples"].filter(({ candidate }) => !candidate),
      worlds["rules"],
      label,
    );
  }
});

test("no proof is lower, across strata, through closures and where a name has both facts and rules", () => {
  let highest = 0;
  for (const seed of seeds(150, 25)) {
    const random = new Random(seed);
    const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
    const link = (name: string, step: number): Atom => [
      name,
      ...[random.below(7)].flatMap((from) => [from, (from + step) % 7]),
    ];
    const stored = [
      ...Array.from({ length: 10 }, () => link("e", 1)),
      ...Array.from({ length: 2 }, () => link("f", random.below(7))),
      ...(random.below(3) === 0 ? [link(pick(["a", "b", "q"]), 2)] : []),
    ];
    const rules = ["a", "b", "q"].flatMap((name, level): Rule[] => {
      const lower = () =>
        pick(
          [
            ["e", "e", "f"],
            ["a", "a", "e"],
            ["b", "b", "a"],
          ][level],
        );
      const chain = (...names: string[]): Rule => ({
        head: [name, "X", "Z"],
        body: [
          [names[0], "X", "Y"],
          [names[1], "Y", "Z"],
        ],
      });
      const copy = (): Rule => ({ head: [name, "X", "Y"], body: [[lower(), "X", "Y"]] });
      const closure = chain(name, name);
      const others = [
        closure,
        { ...closure, body: closure.body.toReversed() },
        chain(name, lower()),
        chain(lower(), lower()),
        copy(),
      ];
      return [copy(), pick(others), ...(random.below(3) === 0 ? [pick(others)] : [])];
    });
    const tuples = stored.map((atom) => ({ id: show(atom), atom }));
    const text = [...rules.map(render), ...tuples.map(({ id }) => `${id}.`), "?- q(A,B)."].join("\n");
    highest = Math.max(highest, checkProofs({ text }, "q", tuples, rules, `seed ${seed}\n${text}\n`));
  }
  expect(highest).toBeGreaterThan(6);
});

test("conditions are told with their values, and a row with its id", () => {
  const text = "b(x).\nok(P) :- pay(P, A), not b(P), B = A * 2, B > 5, N = #count{Q : pay(Q, A)}, N < 3.\n?- ok(ann).";
  expect(
    ask("why", {
      text,
      tables: {
        pay: [
          ["ann", 4],
          ["bo", 4],
        ],
      },
    }).results[0].proof,
  ).toEqual([
    {
      atom: "ok(ann)",
      file: expect.any(String),
      line: 2,
      from: [1],
      conditions: ["not b(ann)", "#count{Q : pay(Q, 4)} = 2", "8 > 5", "2 < 3", "8 = 4 * 2"],
    },
    { atom: "pay(ann,4)", id: "pay#1" },
  ]);
});

test("without a query, each violated constraint has a proof", () => {
  const { results } = ask("why", "r(1,a). r(1,b). s(2).\n#key r: 1.\n:- s(1).\n:- s(X), not r(X,_).");
  expect(results.map(({ proof }) => [proof![0].line, proof![0].conditions, proof!.length])).toEqual([
    [2, [expect.stringMatching(/a != b|b != a/)], 3],
    [4, ["not r(2,_)"], 2],
  ]);
});

test("a list of proofs that is cut says so", () => {
  expect(ask("why", "r(3). r(1). r(2). ?- r(X).", { limit: 2 })).toMatchObject({
    complete: false,
    results: [{ query: "r(1)" }, { query: "r(2)" }],
  });
});

test.each(["why", "causes"] as const)(
  "%s gives the closest matches of a false query, and no circular one",
  (command) => {
    const text = "dep(app,log). dep(yaml,yaml). has(app).\nhas(Y) :- has(X), dep(X,Y).\n?- has(yaml).";
    const [{ holds, closest }] = ask(command, text).results;
    expect([holds, closest!.map(({ line }) => line)]).toEqual([false, [2]]);
    expect(closest![0].matches.map(({ missing, given }) => [missing, given])).toEqual([
      [["dep(app,yaml)"], ["has(app)"]],
      [["dep(log,yaml)"], ["has(log)"]],
    ]);
  },
);

test.each([
  ["t(a,3). q(I) :- t(I,P), T = P * 2, T > 10.", ["6 > 10"]],
  ["t(a,3). q(I) :- t(I,_), N = #count{P : t(I,P)}, N > 1.", ["1 > 1"]],
  ['.decl t(i: symbol) .decl q(i: symbol) t("a"). q(i) :- t(i), strlen(i) > 3.', ["1 > 3"]],
  ["t(a,0). q(I) :- t(I,P), T = 6 / P, T > 10.", ["_ = 6 / 0"]],
])("a calculation is blamed only if it has no value: %s", (text, failed) => {
  const [{ closest }] = ask("why", text, { queries: ["q(a)"] }).results;
  expect(closest![0].matches.flatMap((match) => match.failed)).toEqual(failed);
});

test("a Soufflé functor that gives another value is told so", () => {
  const text = ".decl t, q(n: number) t(2). q(n + 1) :- t(n).";
  const [{ closest }] = ask("why", text, { queries: ["q(2)"] }).results;
  expect(closest![0].matches[0].text).toBe("n 2 + 1 is not 2, given t(2)");
});

test("the matches that come nearest to a bound are first", () => {
  const { closest } = ask("why", "t(a,3). t(b,19). t(c,-40). t(d,20). t(e,12). t(f,1). ?- t(X,N), N > 20.");
  expect(closest![0].matches.slice(0, 3).map(({ failed }) => failed[0])).toEqual(["20 > 20", "19 > 20", "12 > 20"]);
});
