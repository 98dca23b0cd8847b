import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ask, errorsOf, folderWith, longTest, whydl } from "../support/run.js";

const STAFF = `name,zip,city\n${[..."abcdef"].map((name) => `${name},1,Berlin\n`).join("")}g,1,Berlni\n`;
const RULES = `#input staff from "staff.csv".
  "one city a zip" #fd staff: zip -> city.
  banned(N) :- staff{name: N}, N = g.
  "nobody is banned"
    :- banned(_).`;

test("a name changes no result", () => {
  const text = (name: (n: number) => string) =>
    `r(1,2). r(1,3). s(2). ${name(1)} #key r: 1. ${name(2)} #foreign r: 2 -> s: 1. ${name(3)} :- s(X), X > 1.`;
  const [named, plain] = [text((n) => `"name ${n}"`), text(() => "")];
  expect(ask("causes", named)).toEqual(ask("causes", plain));
  expect(ask("causes", named).results[0].causes).toHaveLength(3);
});

longTest("every output that speaks of a constraint calls it by its name", () => {
  const folder = folderWith({ "staff.csv": STAFF, "rules.dl": RULES });
  const printed = (...args: string[]) => whydl([...args, "rules.dl"], folder).stdout;
  printed("report");
  const page = readFileSync(join(folder, "report.html"), "utf8");
  const input = { files: [join(folder, "rules.dl")] };
  for (const text of [printed("causes", "--tuple", "staff#7"), printed("conflicts"), ask("emit", input), page])
    for (const name of ["one city a zip", "nobody is banned"]) expect(text).toContain(name);
  expect(JSON.stringify(ask("fix", input))).toContain("one city a zip");
  expect(ask("verify", 'r(1). s(2). "known" #foreign r: 1 -> s: 1.').reason).toContain("known");
});

test("a line break in a name cannot end a comment of the emitted program", () => {
  expect(ask("emit", 'r(1). "a\\nb." :- r(1).')).toContain('"a b." :- r(1).');
});

test.for([
  ['r(1). "a" :- r(1).\n"a" :- r(2).', 'there is already a constraint named "a", at <text>:1', 2],
  ['r(1).\n"a" ?- r(1).', "only a constraint can have a name", 2],
  ['r(1).\n"a" #text r: 1.', "only a constraint can have a name", 2],
  ['r(1).\n" " :- r(1).', "this name is empty", 2],
] as const)("%j is refused", ([text, message, line]) => {
  expect(errorsOf(() => ask("causes", text))).toMatchObject([{ message, line }]);
});

test("a name in another spelling gets ours as a hint", () => {
  expect(errorsOf(() => ask("causes", 'r(1). "a": :- r(1).'))[0].hint).toContain("right before its constraint");
});

test("a file without an extension that starts with a name is known as rules", () => {
  const folder = folderWith({ "staff.csv": STAFF, checks: '"one city" #fd staff: zip -> city.' });
  const files = ["staff.csv", "checks"].map((name) => join(folder, name));
  expect(ask("validate", { files }).constraints).toMatchObject([{ name: "one city", violated: true }]);
});
