/** Small random specifications with negation, arithmetic, aggregates, foreign keys, candidates and weights. */
import { Random } from "../../src/base/random.js";
import { RECURSIONS, render } from "./instances.js";
import {
  show,
  Worlds,
  type Aggregate,
  type Atom,
  type Expression,
  type Rule,
  type Tuple,
  type Value,
} from "./naive.js";

export const CONSTRUCTS = ["negation", "arithmetic", "aggregates", "foreign keys", "candidates", "weights"] as const;
export type Construct = (typeof CONSTRUCTS)[number];

/** Doubles hold all their sums exactly. The last one is past clingo's integers. */
const DOMAINS: Value[][] = [
  [1, 2, 3],
  [1, 2],
  [0.5, 1, 2],
  [-1, 0, 2],
  [1, 2, "a"],
  [1e9, 2e9, 3e9],
];
const ARITIES: Record<string, number> = { r: 2, s: 1, t: 2, x: 1, v: 2, p: 2 };

export function ruleInstance(seed: number, constructs: readonly Construct[]) {
  const random = new Random(seed);
  const pick = <T>(choices: readonly T[]) => choices[random.below(choices.length)];
  const chance = (odds: number) => random.below(odds) === 0;
  const times = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
  const uses = (construct: Construct, odds = 1) => constructs.includes(construct) && chance(odds);
  const domain = pick(DOMAINS);
  const value = () => (chance(20) ? null : pick(domain));

  const seen = new Set<string>();
  const fresh = (name: string, count: number, make = value) =>
    times(count, (): Atom => [name, ...times(ARITIES[name], make)]).filter(
      (atom) => seen.size < seen.add(show(atom)).size,
    );
  const facts = [...fresh("r", 3), ...fresh("s", 2), ...fresh("x", 1)].map((atom): Tuple => ({
    id: show(atom),
    atom,
    exogenous: atom[0] === "x" || (!atom.includes(null) && chance(10)),
  }));
  const rows = times(2 + random.below(2), () => times(2, value));
  const table = rows.map((row, at): Tuple => ({ id: `t#${at + 1}`, atom: ["t", ...row], exogenous: false }));
  const candidates = (uses("candidates") ? ["r", "s"].flatMap((name) => fresh(name, 1, () => pick(domain))) : []).map(
    (atom): Tuple => ({ id: `+${show(atom)}`, atom, exogenous: false, candidate: true }),
  );
  const tuples = [...table, ...facts, ...candidates];
  const weightRules = times(
    uses("weights") ? 3 : 0,
    () => [pick(["r", "s", "t"]), pick(domain), 2 + random.below(3)] as const,
  );
  for (const tuple of tuples)
    tuple.weight = Math.max(
      1,
      ...weightRules.map(([name, first, weight]) => (tuple.atom[0] === name && tuple.atom[1] === first ? weight : 1)),
    );

  const randomRule = (name: string, arity: number, level: number, predicates: string[]): Rule => {
    const atom = (term: () => Value, predicate = pick(predicates)): Atom => [
      predicate,
      ...times(ARITIES[predicate], term),
    ];
    const body = times(pick([1, 1, 2, 2]), () => atom(() => (chance(12) ? pick(domain) : pick(["X", "Y", "Z", "W"]))));
    const variables = body.flatMap((own) => own.slice(1)).filter((term) => /^[A-Z]/.test(String(term)));
    const bound = () => (variables.length === 0 || chance(5) ? pick(domain) : pick(variables));
    const number = () => (chance(2) ? bound() : pick(domain.filter((own) => typeof own === "number")));
    const operand = () => [number()].map((own) => (own === "a" ? 1 : own))[0];
    const aggregate = (): Aggregate => {
      const [predicate, ...args] = atom(() => (chance(2) ? bound() : pick(["B", "_"])));
      args[random.below(args.length)] = "A";
      const terms = args.includes("B") && chance(2) ? ["A", "B"] : ["A"];
      return { name: pick(["count", "count", "sum", "sum", "min", "max"]), terms, atom: [predicate, ...args] };
    };
    const operator = () => pick(["!=", "<", "<=", ">", ">=", "="]);
    const assignments: [string, Expression][] = [];
    const tests: [Expression, string, Expression][] = [];
    if (uses("aggregates", 4)) assignments.push(["S", aggregate()]);
    if (uses("aggregates", 3)) tests.push([aggregate(), operator(), chance(3) ? random.below(3) : bound()]);
    variables.push(...assignments.map(([variable]) => variable));
    if (uses("arithmetic", 4)) assignments.push(["N", [operand(), pick(["+", "-"]), operand()]]);
    variables.push(...assignments.map(([variable]) => variable));
    if (uses("arithmetic", 2)) tests.push([[operand(), pick(["+", "-", "*", "/"]), operand()], operator(), bound()]);
    if (chance(5)) tests.push([bound(), operator(), bound()]);
    const not = times(Number(uses("negation", 2)), () => atom(() => (chance(5) ? "_" : bound())));
    return { head: [name, ...times(arity, bound)], body, assignments, tests, not, level };
  };
  const stored = ["r", "r", "s", "t", "t", "x"];
  const isRecursive = chance(4);
  const usable = [...stored, "v", "v", ...(isRecursive ? ["p", "p"] : [])];
  const arity = random.below(2);
  const dependency = (name: string): Rule => ({
    head: ["violations"],
    body: [
      [name, "K", "A"],
      [name, "K", "B"],
    ],
    tests: [["A", "!=", "B"]],
  });
  const rules = [
    ...(isRecursive ? pick(RECURSIONS) : []),
    ...times(1 + random.below(2), () => randomRule("v", 2, 1, stored)),
    ...times(1 + random.below(2), () => randomRule("q", arity, 2, usable)),
    ...times(1 + random.below(2), () =>
      chance(4) ? dependency(pick(["r", "t"])) : randomRule("violations", 0, 2, usable),
    ),
  ];
  const foreignKeys = times(uses("foreign keys") ? 1 + random.below(2) : 0, () =>
    times(2, () => pick(["r", "s", "t"])).map((name) => ({ name, column: random.below(ARITIES[name]) })),
  );
  const references = foreignKeys.map((sides): Rule => {
    const [child, parent] = sides.map(({ name, column }): Atom => [
      name,
      ...times(ARITIES[name], () => "_").with(column, "K"),
    ]);
    return { head: ["violations"], body: [child], not: [parent] };
  });

  const text = [
    ...facts.map(({ id, exogenous, atom }) => `${id}.${exogenous && atom[0] !== "x" ? ` #exogenous ${id}.` : ""}`),
    "#exogenous x/1.",
    ...candidates.map(({ atom }) => `#candidate ${show(atom)}.`),
    ...weightRules.map(
      ([name, first, weight]) => `#weight ${show([name, first, "_"].slice(0, ARITIES[name] + 1) as Atom)} = ${weight}.`,
    ),
    ...foreignKeys.map(
      (sides) => `#foreign ${sides.map(({ name, column }) => `${name}: ${column + 1}`).join(" -> ")}.`,
    ),
    ...rules.map(render),
  ].join("\n");
  const [inputOf, query] = [(own: string) => ({ text: own, tables: { t: rows } }), show(arity ? ["q", "A"] : ["q"])];
  return {
    input: inputOf(`${text}\n?- ${query}.`),
    /** One answer, which may be true or false. */
    ground: show(["q", ...times(arity, () => pick(domain))]),
    worlds: new Worlds(tuples, [...rules, ...references]),
    random,
    label: `seed ${seed}, t = ${JSON.stringify(rows)}\n${text}\n?- ${query}.\n`,
  };
}
