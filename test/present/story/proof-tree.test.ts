import { expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { proofLines } from "../../../src/present/story/proof-tree.js";
import { load } from "../../../src/tasks/pipeline/load.js";
import { runWhy } from "../../../src/tasks/why.js";
import type { Input } from "../../../src/lang/files.js";
import { LONG } from "../../support/run.js";

function proofOf(input: Input) {
  const context = new Context();
  const [proof] = runWhy(load(input, undefined, context), {}, context).proofs;
  return (everything: boolean) => [...proofLines(proof, { width: 60, colour: false }, everything)];
}

test("a shared subproof is told once", () => {
  const lines = proofOf({ text: "r(1).\na :- r(X), X < 2.\nb :- a.\nq :- a, b.\n?- q." })(false);
  expect(lines.slice(0, 6).map((line) => line.replace(/ +\S+:/, " line "))).toEqual([
    "q line 4",
    "├─ a line 2",
    "│  ├─ r(1)",
    "│  └─ 1 < 2",
    "└─ b line 3",
    expect.stringMatching(/^ {3}└─ a +see above$/),
  ]);
});

test("a deep proof neither overflows nor floods the screen, and in full has each step once", () => {
  const length = LONG ? 100_000 : 8000;
  const e = Array.from({ length }, (_, at) => [at, at + 1]);
  const lines = proofOf({ text: `p(0). p(Y) :- p(X), e(X,Y). ?- p(${length}).`, tables: { e } });
  expect(lines(false).length).toBeLessThan(90);
  expect(lines(false).join(" ")).toContain("more derived atoms");
  const all = lines(true);
  expect([all.filter((line) => line.includes("e#")).length, all.some((line) => line.length > 60)]).toEqual([
    length,
    false,
  ]);
});
