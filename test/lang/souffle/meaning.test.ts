import { describe, expect, test } from "vitest";
import { Random } from "../../../src/base/random.js";
import { show, Worlds, type Atom, type Rule, type Tuple } from "../../support/naive.js";
import { ask, errorsOf, seeds, sizes } from "../../support/run.js";

const answers = (text: string) => ask("query", text).answers.join(" ");

/** Each with its level of precedence. */
const OPERATORS: [string, number, (a: bigint, b: bigint) => bigint | undefined][] = [
  ["lor", 0, (a, b) => BigInt(a !== 0n || b !== 0n)],
  ["land", 2, (a, b) => BigInt(a !== 0n && b !== 0n)],
  ["bor", 3, (a, b) => a | b],
  ["bxor", 4, (a, b) => a ^ b],
  ["band", 5, (a, b) => a & b],
  ["bshl", 6, (a, b) => a << (b & 31n)],
  ["bshr", 6, (a, b) => a >> (b & 31n)],
  ["bshru", 6, (a, b) => BigInt.asUintN(32, a) >> (b & 31n)],
  ["+", 7, (a, b) => a + b],
  ["-", 7, (a, b) => a - b],
  ["*", 8, (a, b) => a * b],
  ["/", 8, (a, b) => (b === 0n || (a === -(2n ** 31n) && b === -1n) ? undefined : a / b)],
  ["%", 8, (a, b) => (b === 0n || (a === -(2n ** 31n) && b === -1n) ? undefined : a % b)],
];

test.each(["number", "unsigned"])("random arithmetic on the type %s wraps at 32 bits", (type) => {
  const wrap = (value: bigint) => (type === "number" ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value));
  const numbers = [0n, 1n, 2n, 7n, 33n, -1n, -7n, 65_537n, 2n ** 31n - 1n, 2n ** 31n].map(wrap);
  for (const seed of seeds(100, 15)) {
    const random = new Random(seed);
    const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
    const expression = (depth: number, least: number): [string, (x: bigint) => bigint | undefined] => {
      const constant = pick(numbers);
      if (depth === 0) return random.below(2) ? ["x", (x) => x] : [String(constant), () => constant];
      const [sign, level, work] = pick(OPERATORS);
      const [[left, a], [right, b]] = [expression(depth - 1, level), expression(random.below(depth), level + 1)];
      const value = (x: bigint) => (a(x) === undefined || b(x) === undefined ? undefined : work(a(x)!, b(x)!));
      const text = `${left} ${sign} ${right}`;
      return [level < least ? `(${text})` : text, (x) => (value(x) === undefined ? undefined : wrap(value(x)!))];
    };
    const [written, value] = expression(3, 0);
    const text = `.decl n(x:${type}) .decl r(x:${type}, y:${type}) .output r
      ${numbers.map((x) => `n(${x}).`).join(" ")} r(x, ${written}) :- n(x).`;
    const expected = numbers.flatMap((x) => (value(x) === undefined ? [] : `r(${x},${value(x)})`));
    expect(ask("query", text).answers.toSorted(), text).toEqual(expected.toSorted());
  }
});

test("random nests of negation, conjunction and disjunction hold where their formula does", () => {
  const domain = [0, 1, 2, 3, 4, 5, 6, 7];
  for (const seed of seeds(100, 15)) {
    const random = new Random(seed);
    const formula = (depth: number): [string, (x: number) => boolean] => {
      const [kind, k] = [depth === 0 ? random.below(3) : 3 + random.below(3), random.below(3)];
      if (kind === 0) return [`bit(x, ${k})`, (x) => Boolean((x >> k) & 1)];
      if (kind === 1) return [`(x + 1) <= ${3 * k}`, (x) => x + 1 <= 3 * k];
      if (kind === 2) return [String(k > 0), () => k > 0];
      const [[left, a], [right, b]] = [formula(depth - 1), formula(random.below(depth))];
      if (kind === 3) return [`!${left}`, (x) => !a(x)];
      return kind === 4 ? [`(${left}, ${right})`, (x) => a(x) && b(x)] : [`(${left}; ${right})`, (x) => a(x) || b(x)];
    };
    const [written, holds] = formula(4);
    const text = `.decl n, r(x:number) .decl bit(x:number, k:number) .output r
      n(range(0, 8)). bit(x, k) :- n(x), n(k), (x bshr k) band 1 = 1. r(x) :- n(x), ${written}.`;
    expect(ask("query", text).answers, text).toEqual(domain.filter(holds).map((x) => `r(${x})`));
  }
});

test.each([
  ["native", 40, 8],
  ["asp", 6, 1],
] as const)("%s: causes through recursion, negation and aggregates match exhaustive search", (engine, long, quick) => {
  const program = `.decl e(x:number, y:number) .decl d(x:number, n:number) .decl q(x:number, s:number)
    d(0, 0) :- true. d(y, n + 1) :- d(x, n), (e(x, y) ; e(y, x), !e(x, x)), n < 2.
    q(x, s) :- d(x, 2), s = sum y : e(_, y), count : e(x, _) < 2.`;
  const step = (edge: Atom, not: Atom[]): Rule => ({
    head: ["d", "Y", "M"],
    body: [["d", "X", "N"], edge],
    not,
    assignments: [["M", ["N", "+", 1]]],
    tests: [["N", "<", 2]],
  });
  const rules: Rule[] = [
    { head: ["d", 0, 0], body: [] },
    step(["e", "X", "Y"], []),
    step(["e", "Y", "X"], [["e", "X", "X"]]),
    {
      head: ["q", "X", "S"],
      body: [["d", "X", 2]],
      assignments: [["S", { name: "sum", terms: ["B", "A"], atom: ["e", "A", "B"] }]],
      tests: [[{ name: "count", terms: ["A"], atom: ["e", "X", "A"] }, "<", 2]],
      level: 1,
    },
  ];
  for (const seed of seeds(long, quick)) {
    const random = new Random(seed);
    const atoms = Array.from({ length: 6 }, (): Atom => ["e", random.below(4), random.below(4)]);
    const tuples = [...new Map(atoms.map((atom) => [show(atom), atom]))].map(([id, atom]): Tuple => ({
      id,
      atom,
      exogenous: false,
    }));
    const worlds = new Worlds(tuples, rules);
    const text = `${program} ${atoms.map((atom) => `${show(atom)}.`).join(" ")}`;
    const expected = worlds.answers(0, "q");
    expect(ask("query", text, { engine, query: "q(X, S)" }).answers.toSorted(), text).toEqual(expected.toSorted());
    const query = expected[0] ?? "q(0,3)";
    expect(sizes(text, { engine, query }), text).toEqual(worlds.sizesIn(worlds.flips(query)));
  }
});

describe("values", () => {
  test.each([
    ["number", "2 ^ 3 ^ 2", "512"],
    ["number", "-2 ^ 2", "-4"],
    ["number", "2 ^ -1", "0"],
    ["number", "bnot 5 + lnot 0", "-5"],
    ["number", "max(1, 0b11, 0xA) - min(010, 20)", "0"],
    ["number", "1.2.3.4", "16909060"],
    ["number", 'strlen("né")', "3"],
    ["number", 'to_number("-12px") + to_number("0x10")', "4"],
    ["number", "to_number(-2.9)", "-2"],
    ["unsigned", "as(-1, unsigned) / 2", "2147483647"],
    ["float", "1 / 3", "0.33333334"],
    ["float", "16777216 + 1", "16777216"],
    ["float", "to_float(1) / 100000000", "0.00000001"],
    ["symbol", 'cat("1", "0") + to_string(-5)', '"10-5"'],
    ["symbol", "to_string(0.1)", '"0.100000"'],
    ["symbol", 'cat(substr("abcd", 1, 2), substr("ab", 5, 1), substr("xyz", 1, -1))', "bcyz"],
    ["symbol", 'max("10", "9")', '"9"'],
    ["symbol", '"a\\tb\\""', '"a\\tb\\""'],
  ])("%s: %s is %s", (type, expression, value) => {
    expect(answers(`.decl r(x:${type}) .output r r(${expression}).`)).toBe(`r(${value})`);
  });

  test("symbols that look like numbers, dates or amounts are compared as text", () => {
    const text = `.decl s, r(x:symbol) .output r s("1"). s("1.0"). s("10"). s("$3"). s("2024-1-5"). s("2024-01-06"). s("9").
      r(x) :- s(x), x > "1", x <= "2024-01-06".`;
    expect(answers(text)).toBe('r("1.0") r("10") r("2024-01-06")');
    expect(ask("query", text, { query: 's("1.0")' }).answers).toEqual(['s("1.0")']);
  });

  test("match takes the whole symbol, and a faulty pattern fails either way", () => {
    const rules = (test: string) =>
      answers(`.decl s, r(x:symbol) .output r s("ab"). s("a"). s("7"). r(x) :- s(x), ${test}.`);
    expect(rules('match("a|[[:digit:]]", x)')).toBe('r("7") r(a)');
    expect(rules('!match("a.*", x) ; s(x), contains("b", x)')).toBe('r("7") r(ab)');
    expect(rules('(match("a)(", x) ; !match("a)(", x))')).toBe("");
  });
});

describe("aggregates", () => {
  const FACTS = `.decl p(k:number, v:number) .decl k(k:number) .decl none(x:number) .decl r(x:number) .output r
    p(1, 5). p(2, 5). p(2, 7). k(1). k(2). k(3).\n`;
  test.each([
    ["r(sum v : p(_, v)).", "r(17)"],
    ["r(count : p(_, _)).", "r(3)"],
    ["r(count : { k(x), p(x, _) }).", "r(2)"],
    ["r(count : { k(x), p(x, v) }).", "r(3)"],
    ["r(count : { k(x), !p(x, _) }).", "r(1)"],
    ["r(n) :- k(x), n = count : p(x, _).", "r(0) r(1) r(2)"],
    ["r(sum x : none(x)). r(1 + min x : none(x)). r(2 + max x : none(x)).", "r(0)"],
    ["r(sum 2147483647 : k(_)).", "r(2147483645)"],
    ["r(x) :- x = max x : k(x).", "r(3)"],
    ["r(10 * x + m) :- k(x), m = max x : p(x, _).", "r(12) r(22) r(32)"],
    ["r(y) :- k(x), y = min z : { k(z), z > x }.", "r(2) r(3)"],
    ["r(m) :- p(y, x), m = min x : { x = y + 1 }.", "r(2) r(3)"],
    ["r(x) :- 5 = min v : p(x, v).", "r(1) r(2)"],
    ["r(max n : { k(x), n = sum 2 * v : p(x, v) }).", "r(24)"],
    ["r(n) :- k(x), n = sum y : { y = range(0, x + 1) }.", "r(1) r(3) r(6)"],
    ["r(1). r(y) :- r(x), k(x), y = min z : { k(z), z > x }.", "r(1) r(2) r(3)"],
    ["r(range(5, 0, -2)). r(range(9, 9)). r(range(7, 8, 0)). r(range(20, 10, 1)).", "r(1) r(3) r(5) r(7)"],
  ])("%s", (rule, expected) => expect(answers(FACTS + rule)).toBe(expected));
});

test("several heads, eqrel, old spellings, plans and annotations", () => {
  const text = `.type Name .number_type Size .type Any = Name | symbol .pragma "legacy"
    @[note = "x"] .decl same(?a:Any, ?b:Name) eqrel output .decl left, right(a:Name) brie .output left, right
    same("a", "b"). left(?a), right(?b) :- same(?a, ?b), ?a < ?b. .plan 0:(1)`;
  expect(answers(text)).toBe("same(a,a) same(a,b) same(b,a) same(b,b) left(a) right(b)");
});

test("components inherit, override, nest and take parameters", () => {
  const text = `.decl seed(x:number) seed(1).
    .comp Base<T> { .type Own <: T .decl a(x:Own) overridable .decl b(x:T) a(x) :- seed(x). b(x + 1) :- a(x). }
    .comp Other : Base<number> { .override a a(5). }
    .comp Pair<C> { .init one = C .decl out(x:number) .output out out(x) :- one.b(x). }
    .init p = Pair<Other> .init base = Base<number> .output base.b`;
  expect(answers(text)).toBe("p.out(6) base.b(2)");
  expect(sizes(text, { query: "p.one.b(6)" })).toEqual({ "p.one.a(5)": 1 });
});

test.each([
  [".type L = [a:number]", "Soufflé's records"],
  [".type T = A {} | B {}", "algebraic data types"],
  ["n($).", "counter"],
  [".functor f(number):number", "user-defined functors"],
  [".decl c(x:number) choice-domain x", "choice-domain"],
  ["n(x) <= n(y) :- x < y.", "subsumption"],
  ["n(ord(x)) :- s(x).", "ord of a symbol"],
  ["f(mean x : f(x)).", "mean"],
  ["n(to_number(sum x : f(x))).", "sum of floats"],
  [".input n(IO=sqlite)", "IO=sqlite"],
  ['.pragma "fact-dir" "x"', "pragma fact-dir"],
  ["n(2147483648).", "does not fit"],
  ["n(1 / 0).", "has no value"],
  ["f(1 / 0).", "infinite"],
  ["f(x / 0) :- f(x).", "infinite"],
  ["s(substr(x, 0, 1)) :- s(x).", "cuts a character"],
  ["s(cat(x, x)) :- s(x).", "over 20,000 characters"],
  ["n(x) :- s(x).", "has the type symbol"],
  ["n(x) :- n(x + 1).", "ungrounded"],
  ["n(1) :- m(1).", "has no .decl"],
  ["n(1, 2).", "arity"],
  ["n(1) :- !n(2).", "its own negation"],
  ["n(y) :- n(x), y = count : { e(z, _), z > x }.", "recursion of its own rule"],
  ["n(count : { e(x, x + 1), e(_, 2) ; e(1, 1) }).", "no alternatives"],
  ["n(x) :- 1 = count : e(x, _).", "only this count"],
  ["n(1) :- n(2) n(3).", "expected '.'"],
  ["#exogenous n.", "second file"],
  ["#if 1 + 1\n#endif", "#if is not read"],
  [".comp A : A {} .init a = A", "contains itself"],
  [`n(${"(".repeat(64)}1).`, "limit"],
])("%s is refused by name and place", (line, words) => {
  const text = `.decl n(x:number) .decl s(x:symbol) .decl f(x:float) .decl e(x:number, y:number) .output n, s, f s("é"). f(1).\n${line}`;
  const [error] = errorsOf(() => ask("query", text));
  expect([error.line, `${error.message} ${error.hint}`]).toEqual([2, expect.stringContaining(words)]);
});
