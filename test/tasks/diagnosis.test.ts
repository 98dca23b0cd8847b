import { describe, expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { members, minimal, smallest } from "../support/naive.js";
import { ask, errorsOf, longTest, normal, seeds } from "../support/run.js";

const [COMPONENTS, ATOMS] = [6, 3];
const masks = (bits: number) => [...Array(2 ** bits).keys()];

/** Random clauses, with fault models: `ab` may stand positively in a body, so supersets of a diagnosis need not be one. */
function theory(seed: number) {
  const random = new Random(seed);
  const some = (bits: number, most: number) =>
    Array.from({ length: random.below(most + 1) }).reduce<number>((mask) => mask | (1 << random.below(bits)), 0);
  const clauses = Array.from({ length: 5 + random.below(6) }, () => ({
    heads: some(ATOMS, 2),
    body: some(ATOMS, 1),
    normal: some(COMPONENTS, 2) | (random.below(5) ? 1 << random.below(COMPONENTS) : 0),
    abnormal: random.below(6) ? 0 : some(COMPONENTS, 2),
  }));
  const lines = clauses.map(({ heads, body, normal, abnormal }, at) => {
    const ab = members(normal).map((c) => `ab(c${c})`);
    const head = [...members(heads).map((p) => `p(${p})`), ...(at % 2 ? ab : [])];
    const conditions = [
      "part(c0)",
      ...members(body).map((p) => `p(${p})`),
      ...members(abnormal).map((c) => `ab(c${c})`),
      ...(at % 2 ? [] : ab.map((atom) => `not ${atom}`)),
    ];
    return `${head.join(" | ")} :- ${conditions.join(", ")}.`;
  });
  const text = [...members(2 ** COMPONENTS - 1).map((c) => `part(c${c}).`), "#component C :- part(C).", ...lines].join(
    "\n",
  );
  const isDiagnosis = (ab: number) =>
    masks(ATOMS).some((model) =>
      clauses.every(
        ({ heads, body, normal, abnormal }) => heads & model || body & ~model || normal & ab || abnormal & ~ab,
      ),
    );
  return { text, diagnoses: masks(COMPONENTS).filter(isDiagnosis) };
}

const named = (sets: number[]) => normal(sets.map((set) => members(set).map((c) => `c${c}`)));

describe.each(["auto", "asp", "native"] as const)("%s", (engine) => {
  longTest("diagnoses and conflicts follow Section 2.3", () => {
    for (const seed of seeds(80, 15)) {
      const { text, diagnoses } = theory(seed);
      const least = minimal(diagnoses);
      const holding = least.filter((set) => (set >> (seed % COMPONENTS)) & 1);
      const containing = `c${seed % COMPONENTS}`;
      const found = (options: object) => normal(ask("diagnose", text, { engine, ...options }).sets);
      expect(found({}), text).toEqual(named(least));
      expect(found({ minimum: true }), text).toEqual(named(smallest(least)));
      expect(found({ containing }), text).toEqual(named(holding));
      expect(found({ containing, minimum: true }), text).toEqual(named(smallest(holding)));
      const conflicts = minimal(masks(COMPONENTS).filter((set) => diagnoses.every((diagnosis) => diagnosis & set)));
      expect(normal(ask("conflicts", text, { engine }).sets), text).toEqual(named(conflicts));
    }
  });

  test("without #component, the endogenous tuples are the components", () => {
    const diagnoses = (text: string, tables = {}) => normal(ask("diagnose", { text, tables }, { engine }).sets);
    expect(diagnoses("s(a). s(b). r(a,b). #exogenous s(b). ab(s(X)) | ab(s(Y)) :- s(X), r(X,Y), s(Y).")).toEqual([
      "s(a)",
    ]);
    expect(diagnoses("s(a). ab(t(X)) | ab(s(X)) :- s(X), t(X).", { t: [["a"], ["a"], ["b"]] })).toEqual([
      "s(a)",
      "t#1 t#2",
    ]);
    expect(diagnoses("s(a). u(a). v(X) :- u(X), not ab(u(X)). ab(s(X)) :- v(X).")).toEqual(["s(a)", "u(a)"]);
    expect(diagnoses("n(1). m(1). k(1). l(X) | r(X) :- n(X). :- l(X), m(X). :- r(X), k(X).")).toEqual([
      "k(1)",
      "m(1)",
      "n(1)",
    ]);
  });

  test("components may be compound", () => {
    const text = 'g(1). g("x y"). #component gate(G) :- g(G). #component 7. :- g(G), not ab(gate(G)), not ab(7).';
    expect(normal(ask("diagnose", text, { engine, containing: "gate( 1 )" }).sets)).toEqual(['gate("x y") gate(1)']);
  });
});

test.each(["causes", "repairs", "answers", "verify"] as const)("%s refuses a diagnosis problem", (command) => {
  expect(errorsOf(() => ask(command, "p(a).\nq(X) | r(X) :- p(X). :- q(a). ?- p(X)."))).toMatchObject([
    { line: 2, hint: "use diagnose or conflicts" },
  ]);
});
