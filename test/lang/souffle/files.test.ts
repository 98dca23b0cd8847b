import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isSouffle } from "../../../grammar/souffle/detect.js";
import { contentHash } from "../../../src/entry/batch/jobs.js";
import { analyse } from "../../../src/entry/lsp/analysis.js";
import type { Tables } from "../../../src/entry/lsp/tables.js";
import { ask, errorsOf, folderWith, sizes, warningsOf, whydl } from "../../support/run.js";

const FILES = {
  "reach.dl": `#include "types.dl"\n.input edge\n.output reach\nedge("a", "b").\nedge("c", "d").
reach(y) :- edge(START, y) ; reach(x), edge(x, y).\n`,
  "types.dl":
    '#pragma once\n#include "types.dl"\n#define START "a"\n.decl edge(x:symbol, y:symbol)\n.decl reach(y:symbol)\n',
  "facts/edge.facts": "a\tb\r\nb\tc\nb\tc\tmore\na\tc",
};

function inputIn(folder: string, ...files: string[]) {
  return { files: files.map((file) => join(folder, file)), facts: join(folder, "facts") };
}

test("a tuple that is stated twice, in its file or in the program, is one cause", () => {
  const input = inputIn(folderWith(FILES), "reach.dl");
  expect(sizes(input, { query: "reach(d)" })).toEqual({ "edge(c,d)": 1, "edge#1": 2, "edge#2": 2, "edge#3": 2 });
  expect(warningsOf(input)).toEqual([]);
});

test("a proof cites the lines of the program", () => {
  const [{ proof }] = ask("why", inputIn(folderWith(FILES), "reach.dl"), { query: "reach(d)" }).results;
  expect(proof!.map(({ atom, line, id }) => `${atom} ${line ?? id}`)).toEqual([
    "reach(d) 6",
    "reach(c) 6",
    "edge(c,d) edge(c,d)",
    "edge(a,c) edge#3",
  ]);
});

test("a file beside the program adds directives, and its constraints come before the outputs", () => {
  const folder = folderWith({ ...FILES, "side.dl": '#exogenous edge("c", _). #weight edge(a, c) = 4. :- reach(d).' });
  const input = inputIn(folder, "side.dl", "reach.dl");
  expect(sizes(input)).toEqual({ "edge#1": 5, "edge#2": 5, "edge#3": 5 });
  expect(ask("query", input).answers).toEqual(["reach(b)", "reach(c)", "reach(d)"]);
});

test.each([
  ["", " 1 \t+07\n\t-0\n", 'r("",0) r(" 1 ",7)'],
  ["", '"a\t1\nnull\t2\n', 'r("\\"a",1) r("null",2)'],
  ['delimiter=",", headers=true', "s,n\n[a,b],1\n", 'r("[a,b]",1)'],
  ['delimiter="::", columns="2:0"', "1::x::y\n", "r(y,1)"],
  ["rfc4180=true", '"a,""b""\nc",1\r\nd,"2"', 'r("a,\\"b\\"\\nc",1) r(d,2)'],
])("(%s) reads %j", (parameters, content, expected) => {
  const text = `.decl r(s:symbol, n:number) .input r(filename="data.txt"${parameters && ", "}${parameters}) .output r`;
  expect(ask("query", { text, facts: folderWith({ "data.txt": content }) }).answers.join(" ")).toBe(expected);
});

test.each(["a\t1\nb\n", "a\t1\nb\t1.5\n", "a\t1\nb\t2147483648\n"])("the second line of %j is refused", (content) => {
  const input = { text: ".decl r(s:symbol, n:number) .input r .output r", facts: folderWith({ "r.facts": content }) };
  expect(errorsOf(() => ask("query", input))).toMatchObject([{ line: 2, file: expect.stringContaining("r.facts") }]);
});

test("lines that end in a lone CR are not taken for one line", () => {
  const input = { text: ".decl r(s:symbol) .input r .output r", facts: folderWith({ "r.facts": "a\rb\r" }) };
  expect(errorsOf(() => ask("query", input))[0].message).toContain("lone CR");
});

test("macros take arguments, paste and quote, under conditions", () => {
  const text = `#define TWICE(x) ((x) * 2)
    #define PAIR(name, v) \\
      .decl name##s(k:symbol, n:number) .output name##s name##s(#name, TWICE(TWICE(v))).
    #define x x
    #if defined(TWICE) && RAM_DOMAIN_SIZE == 32 && !defined OTHER
    PAIR(cat, 1 + 1)
    #elif 1
    #error unreachable
    #else
    #include "absent.dl"
    #endif
    #undef TWICE
    #ifndef TWICE
    cats("TWICE", x) :- x = 1.
    #endif`;
  expect(ask("query", text).answers).toEqual(['cats("TWICE",1)', "cats(cat,8)"]);
});

test.each([
  ["% .decl a(x:number)\np(1).", false],
  ['/* .decl a(x:number) */ p(".decl b(").', false],
  ["%*\n.decl a(x:number)\n*%", false],
  ["p.decl(1).", false],
  ['#include "other.lp".', false],
  ['#include "other.dl"', true],
  [".comp A { .decl a() }", true],
])("%j is Soufflé: %s", (text, expected) => expect(isSouffle(text)).toBe(expected));

test("the editor marks nothing, even where a run would refuse", () => {
  expect(analyse(".type L = [a:number]\n.decl a(x:L)\n.input a", undefined, {} as Tables).problems).toEqual([]);
});

test("a batch's hash covers included files and fact files", () => {
  const folder = folderWith(FILES);
  const hashes = ["none", "types.dl", "facts/edge.facts"].map((file) => {
    writeFileSync(join(folder, file), "// changed");
    return contentHash(join(folder, "reach.dl"), join(folder, "facts"));
  });
  expect(new Set(hashes).size).toBe(3);
});

test("a repair is written as a program that runs, and no input is overwritten", () => {
  const folder = folderWith({ ...FILES, "side.dl": ":- reach(d). :- edge(b, c). #weight edge(a, _) = 2." });
  const run = (...args: string[]) => whydl([...args, "--facts", "facts"], folder);
  expect(run("repairs", "reach.dl", "side.dl", "--write", "out").status).toBe(0);
  expect(readFileSync(join(folder, "out/edge.facts"), "utf8")).toBe("a\tb\r\na\tc");
  expect(whydl(["validate", "reach.dl", "side.dl"], join(folder, "out")).status).toBe(0);
  expect(run("report", "reach.dl", "--out", "types.dl").stderr).toContain("is an input");
  expect(run("batch", "reach.dl", "--out", "facts/edge.facts").stderr).toContain("is an input");
  expect(JSON.parse(run("batch", "reach.dl", "--task", "query").stdout).result.answers).toHaveLength(3);
});
