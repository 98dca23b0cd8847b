/** Small random specifications, both as text for the product and as data for the naive reasoner. */
import { Random } from "../../src/base/random.js";
import { compare, show, Worlds, type Atom, type Expression, type Rule, type Tuple, type Value } from "./naive.js";

export interface Shape {
  recursive?: boolean;
  priorities?: boolean;
  cells?: boolean;
  /** Constraints as well as the query. Otherwise there is only the query. */
  constraints?: boolean;
}

const rule = (head: Atom, ...body: Atom[]): Rule => ({ head, body });
export const RECURSIONS: Rule[][] = [
  [rule(["p", "X", "Y"], ["r", "X", "Y"]), rule(["p", "X", "Z"], ["p", "X", "Y"], ["r", "Y", "Z"])],
  [rule(["p", "X", "Y"], ["r", "X", "Y"]), rule(["p", "X", "Z"], ["r", "X", "Y"], ["p", "Y", "Z"])],
  [
    rule(["p", "X", "Y"], ["r", "X", "Y"]),
    rule(["p", "X", "Y"], ["t", "X", "Y"]),
    rule(["p", "X", "Z"], ["p", "X", "Y"], ["p", "Y", "Z"]),
  ],
  [rule(["p", "X", "X"], ["s", "X"]), rule(["p", "X", "Y"], ["r", "X", "A"], ["p", "A", "B"], ["r", "Y", "B"])],
  [
    rule(["p", "X", "Y"], ["r", "X", "Y"]),
    rule(["p", "Y", "X"], ["p", "X", "Y"]),
    rule(["p", "X", "Z"], ["p", "X", "Y"], ["t", "Y", "Z"]),
  ],
];

function written(expression: Expression): string {
  if (expression === null || typeof expression !== "object") return String(expression);
  if (Array.isArray(expression)) return `(${written(expression[0])} ${expression[1]} ${written(expression[2])})`;
  return `#${expression.name}{${expression.terms.join(", ")} : ${show(expression.atom)}}`;
}

export function render({ head, body, not = [], tests = [], assignments = [] }: Rule) {
  const literals = [
    ...body.map(show),
    ...assignments.map(([variable, value]) => `${variable} = ${written(value)}`),
    ...not.map((atom) => `not ${show(atom)}`),
    ...tests.map(([left, operator, right]) => `${written(left)} ${operator} ${written(right)}`),
  ];
  return `${head[0] === "violations" ? "" : show(head)} :- ${literals.join(", ")}.`;
}

export function instance(seed: number, shape: Shape = {}) {
  const random = new Random(seed);
  const pick = <T>(choices: readonly T[]) => choices[random.below(choices.length)];
  const chance = (odds: number) => random.below(odds) === 0;
  const times = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
  const domain: Value[] = pick([
    ["a", "b", "c"],
    [1, 2, 3],
    [1, 2, "a"],
    ["a", "b"],
    [1, 2, 10, 9],
  ]);
  const value = () => (chance(14) ? null : pick(domain));

  const inline = (name: string, arity: number, count: number) =>
    [...new Map(times(count, (): Atom => [name, ...times(arity, value)]).map((atom) => [show(atom), atom]))].map(
      ([id, atom]) => ({ id, atom, exogenous: name === "x" || (!atom.includes(null) && chance(9)) }),
    );
  const rows = times(shape.cells ? 1 : 2 + random.below(2), () => times(2, value));
  const facts: Tuple[] = [...inline("r", 2, shape.cells ? 3 : 5), ...inline("s", 1, 2), ...inline("x", 1, 1)];
  const tuples = [
    ...rows.map((row, at): Tuple => ({ id: `t#${at + 1}`, atom: ["t", ...row], exogenous: false })),
    ...facts,
  ];

  const arities: Record<string, number> = { r: 2, s: 1, t: 2, x: 1, v: 2, p: 2 };
  const randomRule = (name: string, arity: number, predicates: string[], atoms: number): Rule => {
    const term = () => (chance(9) ? pick(domain) : chance(9) ? "_" : pick(["X", "Y", "Z", "W"]));
    const body = times(atoms, () => pick(predicates)).map((predicate): Atom => [
      predicate,
      ...times(arities[predicate], term),
    ]);
    const variables = body.flatMap((atom) => atom.slice(1)).filter((used) => /^[A-Z]/.test(String(used)));
    const bound = () => (variables.length === 0 || chance(7) ? pick(domain) : pick(variables));
    const tests = times(Number(chance(3)), (): [Value, string, Value] => [
      bound(),
      pick(["!=", "!=", "<", "<=", ">", "="]),
      bound(),
    ]);
    return {
      head: [name, ...times(arity, bound)],
      body,
      tests,
      not: times(Number(chance(8)), (): Atom => ["x", bound()]),
    };
  };
  const stored = ["r", "r", "r", "s", "t", "t"];
  const usable = shape.recursive ? ["p", "p", "s"] : [...stored, "v", pick(["x", "s"])];
  const body = (name: string, arity: number) =>
    randomRule(name, arity, usable, shape.recursive ? 1 + random.below(2) : pick([1, 2, 2, 2, 2, 3, 3]));
  const arity = shape.constraints ? random.below(3) : pick([0, 0, 1]);
  const dependency = (name: string): Rule => ({
    ...rule(["violations"], [name, "K", "A"], [name, "K", "B"]),
    tests: [["A", "!=", "B"]],
  });
  const constraint = () =>
    chance(3)
      ? dependency(pick(["r", "t"]))
      : shape.recursive && chance(2)
        ? rule(["violations"], ["p", pick(domain), pick(domain)])
        : body("violations", 0);
  const rules = [
    ...(shape.recursive
      ? pick(RECURSIONS)
      : times(1 + random.below(2), () => randomRule("v", 2, stored, 1 + random.below(2)))),
    ...(shape.recursive && !shape.constraints && chance(2)
      ? [rule(["q", ...times(arity, () => pick(domain))], ["p", pick(domain), pick(domain)])]
      : times(1 + random.below(2), () => body("q", arity))),
    ...times(shape.constraints ? 1 + random.below(3) : 0, constraint),
  ];

  // Both kinds of priority follow one linear order, so they form no cycle.
  const ranked = facts.filter(({ atom }) => !atom.includes(null)).map((tuple) => ({ tuple, rank: random.next() }));
  const pairs = ranked.flatMap((a) =>
    ranked.filter((b) => a.rank > b.rank && !chance(3)).map((b) => [a.tuple, b.tuple]),
  );
  const statements = pairs.map(([a, b]) => (chance(2) ? `#prefer ${a.id} > ${b.id}.` : `#blame ${b.id} > ${a.id}.`));
  statements.push("#prefer t(_, A) > t(_, B) :- A > B.", "#blame t(X, _) > r(X, _).");
  const prefers = (a: Tuple, b: Tuple) =>
    pairs.some(([first, second]) => first === a && second === b) ||
    (b.atom[0] === "t" &&
      ((a.atom[0] === "t" && compare(a.atom[2], ">", b.atom[2])) ||
        (a.atom[0] === "r" && compare(a.atom[1], "=", b.atom[1]))));

  const text = [
    ...facts.map(({ id, exogenous, atom }) => `${id}.${exogenous && atom[0] !== "x" ? ` #exogenous ${id}.` : ""}`),
    "#exogenous x/1.",
    ...rules.map(render),
    `?- ${show(["q", ...["A", "B"].slice(0, arity)])}.`,
    ...(shape.priorities ? statements : []),
  ].join("\n");
  return {
    input: { text, tables: { t: rows } },
    worlds: new Worlds(tuples, rules, shape.cells),
    prefers,
    random,
    label: `seed ${seed}, t = ${JSON.stringify(rows)}\n${text}\n`,
  };
}
