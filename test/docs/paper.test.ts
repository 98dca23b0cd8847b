import { expect, test } from "vitest";
import { longTest, normal } from "../support/run.js";
import { readersShell, textOf } from "./pages.js";

/** By the first number in the table of examples. These are the paper's answers, with the corrections that the page lists. */
const EXPECTED: Record<number, unknown> = {
  1: { "s(a3)": 1, "s(a4)": 2, "r(a4,a3)": 2, "r(a3,a3)": 2 },
  2: ["r(a3,a3) r(a4,a3)", "r(a3,a3) s(a4)", "s(a3)"],
  3: ["o"],
  5: ["r(a,c)"],
  6: "10",
  7: { "p(a)": 1 },
  8: ["p(a)", "q(a,b) r(a,c)"],
  9: ["p(e)"],
  10: ["r(a,d)"],
  12: ["s(a3)", "s(a4)"],
  13: { "s(a3)": 1, "s(a4)": 1 },
  14: ["s(a3) s(a4)"],
  15: ["r(a4,a3)", "s(a3)", "s(a4)"],
  16: ["p(a) p(c) r(a,c)", "p(a) r(a,a)"],
  17: ["author(john,tkde) author(john,tods)"],
  18: { "author(john,tkde)": 2, "author(john,tods)": 2, "journal(tods,32,xml)": 2 },
  19: ["s(a3)"],
  20: [
    "r(a3,a3)[1] r(a4,a3)[1]",
    "r(a3,a3)[1] r(a4,a3)[2]",
    "r(a3,a3)[1] s(a4)[1]",
    "r(a3,a3)[2] r(a4,a3)[1]",
    "r(a3,a3)[2] r(a4,a3)[2]",
    "r(a3,a3)[2] s(a4)[1]",
    "s(a3)[1]",
  ],
  21: { "r(a3,a3)[1]": 2 },
};

const commands = new Map(
  Array.from(textOf("docs/paper.md").matchAll(/^\| (\d+)[^|]*\| `(whydl [^`]+)`/gm), ([, example, command]) => [
    example,
    `cd examples/paper && ${command}`,
  ]),
);

longTest.for(Object.entries(EXPECTED))(
  "example %s has the paper's answer, by ASP and natively",
  ([example, expected]) => {
    const { stdout } = readersShell().run(`${commands.get(example)} --check --format json 2>/dev/null`);
    const { results, sets, count, answers } = JSON.parse(stdout);
    const sizes = results?.[0].causes.map(({ id, size }: { id: string; size: number }) => [id, size]);
    expect(count ?? answers ?? (sets ? normal(sets) : Object.fromEntries(sizes))).toEqual(expected);
  },
);

test("example 11 is a program with the Ab and End predicates", () => {
  const { stdout } = readersShell().run(commands.get("11")!);
  expect(stdout).toMatch(/\bab_s\(/);
  expect(stdout).toMatch(/\bend_s\(/);
});
