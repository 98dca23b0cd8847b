import { expect, test } from "vitest";
import { ask, errorsOf, sizes, warningsOf } from "../support/run.js";

const said = ({ message, hint }: { message: string; hint?: string }) => `${message}; ${hint}`;

test.each([
  ["author(John, tkde).\n:- author(X,Y).", "1:8", '"John"'],
  ["r(a,b).\n:- r(X).", "2:4", "r has 1 argument here, but 2"],
  ["r(a).\n:- r(X), X != Other.", "2:15", "Other in a comparison is unsafe"],
  ["r(a).\nq(Nmae) :- r(Name).\n?- q(X).", "2:3", "did you mean Name?"],
  ["r(a)\n:- r(X)\n?- r(a).", "2:8", "missing full stop"],
  ["r(a)\ns(b).\n:- r(X).", "1:5", "missing full stop"],
  ["r(a).\nreachable :- r(X).\n?- reachabel.", "3:4", "did you mean reachable?"],
  ["#relation e(name, dept).\ne(a,b).\n#fd e: name -> dpet.", "3:16", "did you mean dept?"],
  ["r(a,b).\n#fd r: 1.", "2:9", "expected '->'"],
  ["p(a). r(b).\nq :- p(X), not r(Y).\n?- q.", "2:18", "Y in a negation is unsafe"],
  ["r(1).\n:- r(X), X + a > 1.", "2:14", "a is no number"],
  ["r(1,2). s(1).\n#foreign r: 1, 2 -> s: 1.", "2:1", "as many columns"],
  ["p(a). #exogenous p.\nq(X) :- p(X), not q(X).\n?- q(a).", "2:1", "its own negation"],
  ['r("a).\n:- r(X).', "1:3", "never closed"],
  ["r(a). /* r(b).", "1:7", "never closed"],
  ["r(a).\n#exogenus r.", "2:1", "did you mean #exogenous?"],
  ["r(a).\n:- r(X); r(Y).", "2:8", "separate conditions with ','"],
  ["r(new york).", "1:7", "quote a value"],
  ["r(f(a)).\n:- r(X).", "1:3", "cannot be another atom"],
  ["r(a).\n?- r(X).\n?- r(a).", "3:1", "already a query"],
  ["r(a).\nab(a, b).", "2:1", "reserved"],
  ["r(a). v(X) :- r(X).\n#exogenous v.\n?- v(a).", "2:12", "is a view"],
  ['#input t from "missing.csv".\nq :- t{a: X}.\n?- q.', "1:15", "there is no such file"],
  [`r(${"f(".repeat(5000)}a.`, "1:34", "nest deeper"],
])("%j is refused at %s", (text, place, words) => {
  const errors = errorsOf(() => ask("causes", text));
  expect(errors.map(({ line, column }) => `${line}:${column}`)).toEqual([place]);
  expect(said(errors[0])).toContain(words);
  expect(errors[0].sourceLine).toBe(text.split("\n")[errors[0].line! - 1]);
});

test("all errors of a file are reported at once, in order", () => {
  const errors = errorsOf(() => ask("causes", "r(a,b).\nr(Bob,c).\ns(a) t(b).\n:- r(X).\nq(Y) :- s(X).\n:- r(X,,Y)."));
  expect(errors.map(({ line }) => line)).toEqual([2, 3, 4, 5, 6]);
});

test.each([
  ["r(a,b). s(b).\nq :- r(x,y), s(y). ?- q.", "a variable starts with a capital letter: X"],
  ["r(a). staff(a).\n:- r(X), staf(X).", "did you mean staff?"],
  ['r("Paris").\n:- r(paris).', 'the data has "Paris"'],
  ['r("Paris").\n:- r(X), X = "PARIS".', "another letter case"],
  ["author(john, a).\n:- author(John, a).", "for the constant, write john"],
  ["r(1). r(n_a).\n:- r(X), X < 5.", "false between a number and text"],
  ["r(null).\n:- r(null).", "null matches nothing"],
  ["r(a). :- r(X).\n#exogenous r(b).", "matches no tuple"],
])("%j draws a warning", (text, words) => {
  const [warning] = warningsOf(text);
  expect(warning.line).toBe(2);
  expect(said(warning)).toContain(words);
});

test("a sound specification draws none", () => {
  expect(
    warningsOf("r(a4,a3). s(a4). s(a3). q :- s(X), r(X,Y), s(Y), X != Y, not x(X). x(z). #exogenous x. ?- q."),
  ).toEqual([]);
});

test("comments, curly quotes, decomposed accents and capitalised predicates change nothing", () => {
  expect(sizes("/* a\n b */ City(“Sa\u0303o”). // c\rbig('São'). % d\r\n:- City(X), big(X).")).toEqual({
    'City("São")': 1,
    'big("São")': 1,
  });
});

test.each([
  ["causes", { by: "tuple" }, "null semantics"],
  ["causes", { approximate: true, semantics: "global" }, "no polynomial guarantee"],
  ["causes", { responsibility: false, contingency: true }, "computes no sizes"],
  ["causes", { above: "3" }, "between 0 and 1"],
  ["causes", { engine: "natve" }, "did you mean native?"],
  ["causes", { tuple: "r(b)" }, "there is no tuple r(b)"],
  ["causes", { tuple: "r(a)[1]" }, "is a cell"],
  ["conflicts", { semantics: "pareto" }, "no meaning"],
  ["repairs", { possible: true }, "has no option possible"],
  ["answers", {}, "needs a query"],
  ["emit", { program: "c-repairs", semantics: "global" }, "not the global repairs"],
] as const)("%s with %j is refused with the reason", (command, options, words) => {
  expect(said(errorsOf(() => ask(command, "r(a). :- r(X).", options as object))[0])).toContain(words);
});
