/** Tables with several dependencies, where rows are merged and key groups are taken out before the joins. */
import { expect, test, vi } from "vitest";
import { Random } from "../../src/base/random.js";
import { KeyGroupPart } from "../../src/engines/native/parts/key-group-part.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { ask, normal, seeds } from "../support/run.js";

const STATEMENTS = [
  "#fd t: 1 -> 2.",
  "#fd t: 1 -> 3.",
  "#key t: 1.",
  "#fd t: 2 -> 3.",
  "#fd t: 1, 2 -> 3.",
  "#exogenous t(_, 3, 1).",
  ":- t(_, 0, 0).",
  "u(1). u(2). :- u(1), u(2).",
];

test("grouping gives what the plain joins give", () => {
  const listed = vi.spyOn(KeyGroupPart.prototype, "repairs");
  for (const seed of seeds(300, 20)) {
    const random = new Random(seed);
    const cell = (values: number) => (random.below(25) === 0 ? null : random.below(values));
    const t = Array.from({ length: 4 + random.below(8) }, () => [cell(3), cell(4), cell(2)]);
    const text = STATEMENTS.filter((_, at) => at === seed % 3 || random.below(6) === 0).join("\n");
    const input = { text, tables: { t } };
    const tuple = `t#${1 + random.below(t.length)}`;
    const [grouped, plain] = [{ keyGroup: 2 }, NO_SHORTCUTS].map((shortcuts) =>
      (["subset", "cardinality"] as const).map((semantics) => [
        ask("causes", input, { semantics }, shortcuts),
        ask("count", input, { semantics }, shortcuts),
        normal(ask("repairs", input, { semantics }, shortcuts).sets),
        normal(ask("contingencies", input, { semantics, tuple, minimum: seed % 2 === 0 }, shortcuts).sets),
        ask("repairs", input, { semantics, limit: 1, check: seed < 10 }, shortcuts).complete,
      ]),
    );
    expect(grouped, `seed ${seed}\n${text}\n${JSON.stringify(t)}`).toEqual(plain);
  }
  expect(listed.mock.calls.length).toBeGreaterThan(20);
});
