import { expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { ask, normal } from "../support/run.js";

const RULES = `#component G :- link(G,_,_).
  on(1). on(Z) :- on(X), link(G,X,Y), fuse(Y,Z), not ab(G). :- on(3).`;
const rulesIn = (text: string) =>
  ask("emit", text)
    .split("\n")
    .filter((line) => /^view_.*:-/.test(line));

test("a recursive rule reads its fixed atoms from one join", () => {
  const text = `link(a,1,x). link(b,2,y). link(c,1,null). fuse(x,2). fuse(y,3). fuse(null,3). ${RULES}`;
  expect(rulesIn(text)).toEqual(
    expect.arrayContaining([
      "view_joined_1(G,X,Y,Z) :- db_link(_,G,X,Y), db_fuse(_,Y,Z), Y != null.",
      "view_on(Z) :- view_joined_1(G,X,Y,Z), view_on(X), not ab(G).",
    ]),
  );
  expect(normal(ask("diagnose", text).sets)).toEqual(["a", "b"]);
});

test("a join that the recursion may not need is not made if it is large", () => {
  const unreached = range(40).map((at) => `link(g${at},9,hub). fuse(hub,n${at}).`);
  const text = `link(a,1,x). link(c,1,null). fuse(x,3). fuse(null,3). ${unreached.join(" ")} ${RULES}`;
  expect(rulesIn(text).filter((rule) => rule.includes("db_link") && rule.includes("db_fuse"))).toEqual([]);
  expect(normal(ask("diagnose", text).sets)).toEqual(["a"]);
});
