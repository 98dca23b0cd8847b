/** Weights in the engines that find repairs one at a time, against exhaustive search. */
import { describe, expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { Context, Stopped } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { run } from "../../src/entry/commands.js";
import type { SetsResult } from "../../src/base/types.js";
import { RECURSIONS, render } from "../support/instances.js";
import { members, minimal, show, Worlds, type Rule, type Tuple } from "../support/naive.js";
import { ask, errorsOf, normal, seeds, sizes, warningsOf } from "../support/run.js";

function graph(seed: number) {
  const random = new Random(seed);
  const pairs = new Set(["0 1", "1 3", "0 2", "2 3", ...range(4).map(() => `${random.below(4)} ${random.below(4)}`)]);
  const tuples = [...pairs].map((pair): Tuple => {
    const atom: Tuple["atom"] = ["r", ...pair.split(" ").map(Number)];
    return { id: show(atom), atom, exogenous: false, weight: 1 + random.below(seed % 2 ? 4 : 50_000_000) };
  });
  const rules: Rule[] = [...RECURSIONS[seed % RECURSIONS.length], { head: ["violations"], body: [["p", 0, 3]] }];
  const text = [...tuples.map(({ id, weight }) => `${id}. #weight ${id} = ${weight}.`), ...rules.map(render)];
  return { text: text.join("\n"), worlds: new Worlds(tuples, rules), bit: random.below(tuples.length) };
}

test.each([
  ["cuts", "native", { expansionWork: 0 }],
  ["implicit hitting sets", "native", { expansionWork: 0, flows: false, simplifyCircuits: false }],
  ["clingo", "asp", {}],
  ["clingo's diagnoses", "diagnosis", {}],
] as const)("recursion is weighed by %s", (_, engine, shortcuts) => {
  for (const { text, worlds, bit } of seeds(8).map(graph)) {
    const repairs = worlds.repairs("violations", "subset");
    const holding = repairs.filter((repair) => (repair >> bit) & 1);
    const found = (options: object) =>
      normal(ask("diagnose", text, { engine, minimum: true, ...options }, shortcuts).sets);
    expect(sizes(text, { engine }, shortcuts), text).toEqual(worlds.sizesIn(repairs));
    expect(found({}), text).toEqual(normal(worlds.lightest(repairs).map(worlds.ids)));
    expect(found({ containing: worlds.items[bit].id }), text).toEqual(normal(worlds.lightest(holding).map(worlds.ids)));
  }
});

const [INPUTS, GATES] = [2, 6];
const LOGIC = `
  table(nand,0,0,1). table(nand,0,1,1). table(nand,1,0,1). table(nand,1,1,0).
  table(xor,0,0,0). table(xor,0,1,1). table(xor,1,0,1). table(xor,1,1,0).
  #component G :- gate(G,_,_,_,_).
  #weight gate(_,_,_,_,W) = W.
  val(W,V) :- seen(W,V).
  val(G,0) | val(G,1) :- gate(G,_,_,_,_).
  val(G,V) :- gate(G,K,A,B,_), table(K,X,Y,V), val(A,X), val(B,Y), not ab(G).
  :- val(W,0), val(W,1).`;

/** Wires are numbers, and a gate is named after its output, so that components look like the numbers of tuples. */
function circuit(seed: number) {
  const random = new Random(seed);
  const gates = range(GATES).map((at) => ({
    wire: INPUTS + at,
    kind: random.below(2) ? "xor" : "nand",
    pins: range(2).map(() => random.below(INPUTS + at)),
    weight: 1 + random.below(5),
  }));
  const seen = [0, 1, 5, 6, 7].map((wire) => [wire, random.below(2)]);
  const explains = (flipped: number) => {
    const values = seen.slice(0, INPUTS).map(([, value]) => value);
    gates.forEach(({ kind, pins: [a, b] }, at) =>
      values.push((kind === "xor" ? values[a] ^ values[b] : 1 - (values[a] & values[b])) ^ ((flipped >> at) & 1)),
    );
    return seen.every(([wire, value]) => values[wire] === value);
  };
  const facts = [
    ...gates.map(({ wire, kind, pins, weight }) => `gate(${wire},${kind},${pins.join()},${weight}).`),
    ...seen.map((pair) => `seen(${pair.join()}).`),
  ];
  const weigh = (mask: number) => members(mask).reduce((sum, at) => sum + gates[at].weight, 0);
  const lightest = (masks: number[]) =>
    normal(
      masks
        .filter((mask) => weigh(mask) === Math.min(...masks.map(weigh)))
        .map((mask) => members(mask).map((at) => INPUTS + at)),
    );
  return { text: facts.join(" ") + LOGIC, diagnoses: minimal(range(2 ** GATES).filter(explains)), lightest, weigh };
}

describe.each(["asp", "native"] as const)("%s", (engine) => {
  const minimum = (text: string, options = {}) =>
    normal(ask("diagnose", text, { engine, minimum: true, ...options }).sets);

  test("a component weighs what its tuple does", () => {
    for (const seed of seeds(15)) {
      const { text, diagnoses, lightest } = circuit(seed);
      const at = seed % GATES;
      const holding = diagnoses.filter((mask) => (mask >> at) & 1);
      const containing = String(INPUTS + at);
      expect(minimum(text), text).toEqual(lightest(diagnoses));
      expect(minimum(text, { containing }), text).toEqual(lightest(holding));
      expect(minimum(text, { containing, minimum: false, semantics: "cardinality" }), text).toEqual(
        lightest(diagnoses).filter((set) => set.split(" ").includes(containing)),
      );
    }
  });

  test("so does a tuple that is a component itself", () => {
    const facts = "s(a). r(1). r(2). #weight s(a) = 3.";
    expect(minimum(`${facts} v(X) :- s(X), not ab(s(X)). ab(r(Y)) :- v(_), r(Y).`)).toEqual(["r(1) r(2)"]);
    expect(minimum(`${facts} l(X) | m(X) :- s(X). :- l(_), r(_). :- m(_), r(_).`)).toEqual(["r(1) r(2)"]);
  });
});

/** Runs out of time at a set call of clingo, once solving has begun. */
class Impatient extends Context {
  constructor(private calls: number) {
    super();
  }
  override count(what: string) {
    if (what === "clingo calls" && this.stats.at(-1)?.stage === "solve" && this.calls-- <= 0)
      throw new Stopped("timeout");
  }
}

test("a stopped search for the lightest diagnosis gives a minimal one, with true bounds", () => {
  let reported = 0;
  for (const seed of seeds(6)) {
    const { text, diagnoses, weigh } = circuit(seed);
    for (const calls of [3, 4, 5]) {
      const { best } = run("diagnose", { text }, { minimum: true }, new Impatient(calls)) as SetsResult;
      if (!best) continue;
      const mask = best.set.reduce((sum, id) => sum + (1 << (Number(id) - INPUTS)), 0);
      expect([diagnoses.includes(mask), best.size], text).toEqual([true, weigh(mask)]);
      expect(best.sizeAtLeast, text).toBeLessThanOrEqual(Math.min(...diagnoses.map(weigh)));
      reported++;
    }
  }
  expect(reported).toBeGreaterThan(0);
});

test("cells whose weights overflow a folded formula are refused", () => {
  const text = `t(a,a,a). s(a). #exogenous s/1. #weight t(a,a,a) = 900000000. :- p(a).
    p(X) :- t(X,_,_), s(X). p(X) :- t(_,X,_), s(X). p(X) :- t(_,_,X), s(X). p(X) :- p(Y), s(Y), s(X).`;
  expect(errorsOf(() => sizes(text, { semantics: "null" }, { expansionWork: 0 }))).toMatchObject([
    { hint: "scale them down" },
  ]);
});

test("--check compares cut lists of diagnoses by weight", () => {
  const text = `part(a,2). part(b,1). part(c,1). #component C :- part(C,_). #weight part(_,W) = W.
    ab(a) | ab(b) :- part(a,_). ab(a) | ab(c) :- part(a,_).`;
  expect(ask("diagnose", text, { minimum: true, limit: 1, check: true }).sets).toHaveLength(1);
});

test("weights that reach no component, or too many, are reported", () => {
  expect(warningsOf("s(a). #weight s(a) = 2. #component c. ab(c) :- s(a).", "diagnose")).toMatchObject([
    { message: "#weight has no effect on these components" },
  ]);
  const heavy = "s(a). n(1). n(2). #weight s(a) = 600000000.\n#component c(N) :- s(_), n(N). ab(c(1)) :- s(a).";
  expect(errorsOf(() => ask("diagnose", heavy))).toMatchObject([{ line: 2, hint: "scale them down" }]);
});
