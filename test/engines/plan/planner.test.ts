import { describe, expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { run } from "../../../src/entry/commands.js";
import { ask, folderWith, longTest, whydl } from "../../support/run.js";

const underViews = (rows: number) => `
  ${Array.from({ length: rows }, (_, at) => `order(c,${at}). ticket(c,${at}). visit(c,${at}).`).join(" ")}
  buyer(C) :- order(C,T), T >= 0.  caller(C) :- ticket(C,T), T >= 0.  guest(C) :- visit(C,T), T >= 0.
  q :- buyer(C), caller(C), guest(C).  ?- q.`;

describe("views that would multiply the witnesses are kept", () => {
  test("600 facts under three views", () => {
    expect(ask("causes", underViews(200), { top: 1 }).results[0].causes).toMatchObject([
      { id: "order(c,0)", size: 200, exact: true },
    ]);
  });

  test.each(["native", "asp"] as const)("ten facts under views that repeat, with %s", (engine) => {
    const facts = Array.from({ length: 10 }, (_, at) => `s(${at}).`).join(" ");
    expect(ask("count", `${facts} v :- s(_). w :- v, v, v. :- w, w, v.`, { engine }).count).toBe("1");
  });
});

longTest("the same rules are planned differently for other data, and --stats says how", () => {
  const folder = folderWith({ "few.dl": underViews(2), "many.dl": underViews(200) });
  const choices = (file: string) => whydl(["causes", file, "--stats"], folder).stderr;
  expect(choices("few.dl")).toContain("views unfolded");
  expect(choices("many.dl")).not.toContain("views unfolded");
});

longTest("no stage goes long without a look at the clock, however long the chain of views", () => {
  const looks = (views: number) => {
    const text = `v0(a). ${Array.from({ length: views }, (_, at) => `v${at + 1}(X) :- v${at}(X).`).join("\n")} ?- v${views}(a).`;
    const stages = new Set<string>();
    run("causes", { text }, {}, new Context({ onProgress: (describe) => stages.add(describe().split(":")[0]) }));
    return [...stages];
  };
  expect(looks(5000)).toEqual(expect.arrayContaining(["read", "check", "plan"]));
});
