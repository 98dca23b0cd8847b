import { describe, expect, test } from "vitest";
import { parseRational } from "../../src/base/rational.js";
import { Values } from "../../src/model/values.js";
import { ask, normal, sizes } from "../support/run.js";

describe.each(["native", "asp", "diagnosis"] as const)("%s", (engine) => {
  const conflicts = (text: string, tables = {}) => normal(ask("conflicts", { text, tables }, { engine }).sets);

  test("numbers are exact at any size", () => {
    expect(conflicts("n(4294967297). n(9007199254740993). m(1). m(9007199254740992). :- n(X), m(X).")).toEqual([]);
    expect(conflicts("n(9007199254740993). m(9007199254740992). :- n(X), m(Y), X > Y.")).toEqual([
      "m(9007199254740992) n(9007199254740993)",
    ]);
    expect(conflicts('n(1.50). n("1.5"). n(-0.0). n(-2). n(-10). :- n(X), X >= -2, X != 0.')).toEqual([
      "n(-2)",
      "n(1.5)",
    ]);
    expect(conflicts("n(-0.10000000000000000001). n(-0.09999999999999999999). :- n(X), X < -0.1.")).toEqual([
      "n(-0.10000000000000000001)",
    ]);
  });

  test("text orders by code point, and never against a number", () => {
    expect(conflicts('n("😀"). n("ｚ"). n(z). n(7). n(007). :- n(X), X > "ｚ".')).toEqual(['n("😀")']);
    expect(conflicts("n(7). n(007). :- n(X), X < 8.")).toEqual(["n(7)"]);
  });

  test("null satisfies nothing", () => {
    expect(
      conflicts(
        'r(null). s(null). s("null"). x(a). #exogenous x. :- r(X), s(X). :- r(X), X != a. :- r(X), not x(X). :- s("null").',
      ),
    ).toEqual(['s("null")']);
    expect(conflicts("r(null). v(X,X) :- r(X). :- v(A,A).")).toEqual([]);
    expect(conflicts("r(null). :- r(X).")).toEqual(["r(null)"]);
  });

  test("a text column keeps its spellings, also through a view", () => {
    const t = [{ code: "1.50" }, { code: "1.5" }, { code: "10" }];
    expect(conflicts("#text t: code. v(C) :- t{code: C}. :- v(1.50).", { t })).toEqual(["t#1"]);
    expect(conflicts("#text t: code. :- t{code: C}, C < 2, C > 1.50.", { t })).toEqual(["t#3"]);
  });

  test("text that looks like syntax stays text, and names never collide with the encoding", () => {
    const nasty = [
      'a"). del(1). %',
      "\\",
      "line\nbreak",
      "#script (lua)",
      "\u0000",
      "~0~",
      "%*",
      "null",
      "é,(",
      "\ud800",
    ];
    const text =
      "del(1). endogenous(1). größe(1). T(1). q(W) :- cell(W), del(T), endogenous(T), größe(T2), T(Größe), T2 = Größe. ?- q(X).";
    const { results } = ask("causes", { text, tables: { cell: nasty.map((value) => [`<${value}>`]) } }, { engine });
    expect(results.map(({ causes }) => causes.length)).toEqual(nasty.map(() => 5));
    expect(results.map(({ query }) => query)).toEqual(
      expect.arrayContaining(['q("<a\\"). del(1). %>")', 'q("<\\u0000>")', 'q("<~0~>")', 'q("<line\\nbreak>")']),
    );
  });

  test("a leaf of a star needs all other leaves gone, which the paper's recipe misses", () => {
    const star = "v(c). v(1). v(2). v(3). e(c,1). e(c,2). e(c,3). #exogenous e/2. :- v(X), e(X,Y), v(Y).";
    expect(sizes(star, { engine })).toEqual({ "v(c)": 1, "v(1)": 3, "v(2)": 3, "v(3)": 3 });
  });

  test("with no repair, the exogenous conflict is named, even behind a view", () => {
    const text = "p(a). p(b). r(a). #exogenous p(a). #exogenous r. v(X) :- r(X). :- p(X), v(X). ?- p(X).";
    const reason = { exogenousConflict: ["p(a)", "r(a)"] };
    expect(ask("repairs", text, { engine })).toEqual({ complete: true, sets: [], ...reason });
    expect(ask("answers", text, { engine })).toEqual({ complete: true, answers: [], ...reason });
  });
});

test("ids are taken in any spacing and quoting", () => {
  const input = { text: 'r(a, "b c", 1.5). :- r(X,Y,Z), t(X).', tables: { t: [["a"]] } };
  expect(sizes(input, { tuple: ' r( "a" , "b c", 1.50 ) ' })).toEqual({ 'r(a,"b c",1.5)': 1 });
  expect(sizes(input, { tuple: "t # 1 [ 1 ]", semantics: "null" })).toEqual({ "t#1[1]": 1 });
});

test("fractions are numbers, and order exactly among decimals", () => {
  const values = new Values();
  const ordered = ["-1/3", "0.3333333333333333333", "1/3", "0.3333333333333333334", "2/3", "1"].map((spelling) =>
    values.ofRational(parseRational(spelling)),
  );
  expect(ordered.toReversed().sort((a, b) => values.compare(a, b))).toEqual(ordered);
  expect([ordered[5], values.rational(values.of("1/3"))]).toEqual([values.of("1.0"), undefined]);
});
