import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { ask, errorsOf, seeds } from "../support/run.js";

type Row = Record<string, string | number | null>;

const tableOf = (rows: number, make: (at: number) => Row) => Array.from({ length: rows }, (_, at) => make(at));
const rulesIn = (t: Row[], options = {}) => ask("discover", { tables: { t } }, options).rules;
const textsIn = (t: Row[], options = {}) =>
  rulesIn(t, options)
    .map(({ rule }) => rule)
    .sort();

test("planted rules are found in spite of errors, and no accidental or implied one", () => {
  for (const seed of seeds(5)) {
    const random = new Random(seed);
    const rows = tableOf(600, (id) => {
      const [zip, item, size] = [random.below(40), random.below(8), random.below(5)];
      const mistyped = (value: string) => (random.below(40) === 0 ? `${value}x` : value);
      return {
        id,
        zip,
        city: mistyped(`c${zip >> 2}`),
        item,
        size,
        price: mistyped(`p${(item + size + (item >> 2) * size) % 3}`),
        nearlyConstant: random.below(50) === 0 ? "no" : "yes",
        noise: random.below(6),
      };
    });
    expect(textsIn(rows), `seed ${seed}`).toEqual([
      "#fd t: item, size -> price.",
      "#fd t: zip -> city.",
      "#key t: id.",
    ]);
    expect(textsIn(rows, { maxLeft: 1 }), `seed ${seed}`).toEqual(["#fd t: zip -> city.", "#key t: id."]);
    expect(textsIn(rows, { maxError: 0 }), `seed ${seed}`).toEqual(["#key t: id."]);
  }
});

test("each rule can be read back, and its smallest repair has the size that `causes` finds", () => {
  const kinds = new Set<string>();
  for (const seed of seeds(40)) {
    const random = new Random(seed);
    const spoilt = (value: number) => (random.below(15) > 0 ? value : [null, random.below(4)][random.below(2)]);
    const t = tableOf(20 + random.below(20), (at) => {
      const group = random.below(5);
      return {
        id: random.below(25) ? at : 0,
        "post code": spoilt(group),
        not: spoilt(group >> 1),
        'Größe "x"': spoilt(group),
      };
    });
    for (const { rule, smallest } of rulesIn(t)) {
      const [found] = ask("causes", { text: rule, tables: { t } }).results;
      expect(smallest, `seed ${seed}: ${rule}`).toBe(found.smallest ?? 0);
      if (smallest > 0) kinds.add(rule.split(" ")[0]);
    }
  }
  expect(kinds).toEqual(new Set(["#fd", "#key"]));
});

test("a key is not repeated with a column's synonym", () => {
  const rows = tableOf(200, (at) => ({
    shop: at % 20,
    name: `shop ${at % 20}`,
    week: Math.floor(at / 20),
    sold: at % 3,
  }));
  expect(textsIn(rows).filter((rule) => rule.startsWith("#key"))).toEqual(["#key t: shop, week."]);
});

test("the best rule comes first, and there must be a table", () => {
  const rows = tableOf(100, (at) => ({ a: at % 10, loose: at < 8 ? at + 5 : (at % 10) % 3, firm: at % 2 }));
  expect(
    rulesIn(rows)
      .map(({ rule }) => rule)
      .slice(0, 2),
  ).toEqual(["#fd t: a -> firm.", "#fd t: a -> loose."]);
  expect(errorsOf(() => ask("discover", "% nothing"))[0].message).toContain("needs a table");
});
