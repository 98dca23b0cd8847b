import { describe, expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import type { Engine } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { CONSTRUCTS, ruleInstance, type Construct } from "../support/rule-instances.js";
import { ask, normal, seeds, sizes } from "../support/run.js";

const ROUTES: [name: string, engine: Engine, shortcuts: Partial<Shortcuts>, cases: number][] = [
  ["native", "native", {}, 30],
  ["native, with views as gates and no shortcut", "native", { ...NO_SHORTCUTS, unfoldedRules: -100 }, 10],
  ["auto, with clingo in place of diagrams", "auto", { bddWork: 0 }, 5],
  ["asp", "asp", {}, 5],
];
const MIXTURES: (readonly Construct[])[] = [
  ["negation"],
  ["arithmetic", "weights"],
  ["aggregates"],
  ["foreign keys", "weights"],
  ["candidates", "negation", "foreign keys"],
  CONSTRUCTS,
];

test("rows that go with their parents are merged into them, and nothing changes", () => {
  let merged = 0;
  for (const seed of seeds(40, 8)) {
    const random = new Random(seed);
    const rows = (count: number, ...domains: number[]) =>
      Array.from({ length: count }, (_, at) => [
        random.below(8) ? at : 0,
        ...domains.map((size) => random.below(size)),
      ]);
    const input = {
      text: `#fd a: 2 -> 3. #key b: 1. #foreign b: 2 -> a: 1. #foreign c: 2 -> b: 1. #foreign c: 3 -> a: 1.
        #weight b(_, 1) = 3. q(X) :- b(X, _), not c(_, X, _). ?- q(X).`,
      tables: { a: rows(6, 3, 2), b: rows(8, 7), c: rows(8, 9, seed % 2 ? 1 : 6) },
    };
    const results = (shortcuts: Partial<Shortcuts>) => [
      sizes(input, { violations: true }, shortcuts),
      normal(ask("repairs", input, {}, shortcuts).sets),
      ask("count", input, { semantics: "cardinality" }, shortcuts),
      ask("answers", input, {}, shortcuts),
      ask("answers", input, { possible: true }, shortcuts),
    ];
    expect(results({}), `seed ${seed}`).toEqual(results({ mergeRows: false }));
    const context = new Context();
    run("count", input, {}, context);
    merged += context.stats.reduce((sum, stage) => sum + (stage.sizes["dependants merged"] ?? 0), 0);
  }
  expect(merged).toBeGreaterThan(8);
});

describe.each(ROUTES)("%s", (_, engine, shortcuts, cases) => {
  describe.each(MIXTURES.map((constructs, at) => [constructs.join(", "), constructs, at] as const))(
    "%s",
    (_, constructs, at) => {
      const instances = () =>
        seeds(cases, Math.ceil(cases / 6)).map((seed) =>
          ruleInstance(seed + 100_000 * at + 10_000 * cases, constructs),
        );

      test("repairs, their causes, verdicts and consistent answers match exhaustive search", () => {
        for (const { input, worlds, random, label } of instances()) {
          const semantics = random.below(2) ? "subset" : "cardinality";
          const options = { engine, semantics } as const;
          const repairs = worlds.repairs("violations", semantics);
          expect(normal(ask("repairs", input, options, shortcuts).sets), label).toEqual(
            normal(repairs.map(worlds.ids)),
          );
          expect(ask("count", input, options, shortcuts).count, label).toBe(String(repairs.length));
          expect(sizes(input, { ...options, violations: true }, shortcuts), label).toEqual(worlds.sizesIn(repairs));

          const any = (masks: number[]) => masks[random.below(masks.length)] ?? 0;
          for (const mask of [any(repairs), any(worlds.consistent("violations")), any(worlds.masks)]) {
            const remove = worlds.ids(mask);
            expect(ask("verify", input, { ...options, remove }, shortcuts).valid, label + remove).toBe(
              repairs.includes(mask),
            );
          }

          for (const possible of [false, true]) {
            const holds = (answer: string) =>
              repairs[possible ? "some" : "every"]((repair) => worlds.after(repair).has(answer));
            const expected = [...new Set(repairs.flatMap((repair) => worlds.answers(repair, "q")))].filter(holds);
            expect(ask("answers", input, { ...options, possible }, shortcuts).answers.sort(), label).toEqual(
              expected.sort(),
            );
          }
        }
      });

      test("answers, their causes and contingency sets match exhaustive search, for true and false queries", () => {
        for (const { input, ground, worlds, random, label } of instances()) {
          const answers = worlds.answers(0, "q").sort();
          expect(ask("query", input, { engine }, shortcuts).answers.sort(), label).toEqual(answers);
          for (const { query: answer, holds, causes } of ask("causes", input, { engine }, shortcuts).results.filter(
            (own) => own.holds,
          )) {
            const found = Object.fromEntries(causes.map(({ id, size }) => [id, size]));
            expect([holds, found], label + answer).toEqual([true, worlds.sizesIn(worlds.flips(answer))]);
          }

          const options = { engine, query: ground };
          const flips = worlds.flips(ground);
          expect(sizes(input, options, shortcuts), label + ground).toEqual(worlds.sizesIn(flips));
          const bit = random.below(worlds.items.length);
          const contingencies = flips.filter((mask) => (mask >> bit) & 1).map((mask) => worlds.ids(mask ^ (1 << bit)));
          const { id } = worlds.items[bit];
          expect(
            normal(ask("contingencies", input, { ...options, tuple: id }, shortcuts).sets),
            `${label}${ground} ${id}`,
          ).toEqual(normal(contingencies));

          if (worlds.after(0).has("violations")) continue;
          for (const query of answers)
            if (!query.includes("null"))
              expect(
                sizes(input, { engine, query, underConstraints: true }, shortcuts),
                `${label}${query} under constraints`,
              ).toEqual(worlds.sizesUnderConstraints(query));
        }
      });
    },
  );
});
