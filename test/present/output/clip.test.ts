import { expect, test } from "vitest";
import { Random } from "../../../src/base/random.js";
import { distinctLabels, excerpt, firstDifference, widthOf } from "../../../src/present/text/clip.js";
import { table } from "../../../src/present/text/text.js";
import { seeds } from "../../support/run.js";

/** Long texts that differ in one letter each. */
function lookAlikes(seed: number) {
  const random = new Random(seed);
  const letters = Array.from({ length: 5 + random.below(90) }, () => [..."aab 語😀"][random.below(6)]);
  return Array.from({ length: 8 }, () => letters.with(random.below(letters.length), "x").join(""));
}

test("an excerpt fits, keeps its focus, and splits no character", () => {
  for (const seed of seeds(60)) {
    const [text] = lookAlikes(seed);
    const width = 8 + (seed % 30);
    const short = excerpt(text, width, text.indexOf("x"));
    expect([short.includes("x"), widthOf(short) <= width, /\p{Cs}/u.test(short)], short).toEqual([true, true, false]);
  }
  expect(firstDifference("a😀", "a😁")).toBe(1);
});

test("different texts get different labels", () => {
  for (const seed of seeds(40)) {
    const texts = lookAlikes(seed);
    expect(new Set(distinctLabels(texts, 12)).size).toBe(new Set(texts).size);
  }
  const ids = ["north", "south"].map((side) => `member(regional_engineering_department_${side},staff)`);
  expect(distinctLabels(ids, 22)).toEqual([expect.stringContaining("north"), expect.stringContaining("south")]);
});

test("a narrow table keeps ids apart, and a marked cell keeps its brackets and its difference", () => {
  const screen = { width: 30, colour: false };
  const long = "a very long beginning that they share, and then ";
  const ids = table(["tuple"], [[`${long}one`], [`${long}two`]], screen);
  expect(ids.slice(1)).toEqual([expect.stringMatching(/^a very.*one$/), expect.stringMatching(/^a very.*two$/)]);
  const body = [["t#1", { text: `${long}onx`, suspect: true, rival: `${long}one` }]];
  const [, plain] = table(["id", "v"], body, screen, 1);
  expect([plain, widthOf(plain) <= 30]).toEqual([expect.stringMatching(/^t#1 {2}\[….* onx\]$/), true]);
  expect(table(["id", "v"], body, { ...screen, colour: true }, 1)[1]).toBe(`t#1  \x1b[31m${plain.slice(5)}\x1b[0m`);
});
