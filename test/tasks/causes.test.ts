import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.js";
import { instance } from "../support/instances.js";
import { members, smallest } from "../support/naive.js";
import { ask, LONG, normal, seeds } from "../support/run.js";

const sizesOf = (causes: { id: string; size?: number }[]) =>
  Object.fromEntries(causes.map(({ id, size }) => [id, size]));

describe.each(ENGINES)("%s", (_, engine, shortcuts) => {
  const count = engine === "native" ? 120 : 50;

  test.each([false, true])("responsibilities follow the counterfactual definition (recursive: %s)", (recursive) => {
    let causesSeen = 0;
    for (const seed of seeds(count, 6)) {
      const { input, worlds, label } = instance(seed, { recursive });
      const results = ask("causes", input, { engine, contingency: true }, shortcuts).results.filter(
        ({ holds }) => holds,
      );
      expect(results.map(({ query }) => query).sort(), label).toEqual(worlds.answers(0, "q").sort());
      for (const { query, causes, exogenousConflict } of results) {
        expect(sizesOf(causes), label).toEqual(worlds.counterfactualSizes(query));
        expect(exogenousConflict !== undefined, label).toBe(worlds.consistent(query).length === 0);
        for (const { id, size, exact, contingency } of causes) {
          const evidence = [
            worlds.after(worlds.maskOf(contingency!)).has(query),
            worlds.after(worlds.maskOf([id, ...contingency!])).has(query),
          ];
          expect([exact, contingency!.length + 1, ...evidence], label).toEqual([true, size, true, false]);
          causesSeen++;
        }
      }
    }
    if (LONG) expect(causesSeen).toBeGreaterThan(count);
  });

  test.each([false, true])("filters and bounds agree with the full ranking (recursive: %s)", (recursive) => {
    for (const seed of seeds(count / 2, Math.ceil(count / 20))) {
      const { input, worlds, label, random } = instance(seed, { recursive, constraints: true });
      const expected = worlds.counterfactualSizes("violations");
      const ranking = worlds.items
        .map(({ id }) => [id, expected[id]] as const)
        .filter(([, size]) => size)
        .sort((a, b) => a[1] - b[1]);
      const causes = (options: object) =>
        ask("causes", input, { engine, violations: true, ...options }, shortcuts).results[0].causes;
      const pairs = (options: object) => causes(options).map(({ id, size }) => [id, size]);
      const [k, tuple] = [1 + random.below(5), worlds.items[random.below(worlds.items.length)].id];
      expect(pairs({}), label).toEqual(ranking);
      expect(pairs({ top: k }), label).toEqual(ranking.slice(0, k));
      expect(pairs({ above: `1/${k}` }), label).toEqual(ranking.filter(([, size]) => size < k));
      expect(pairs({ mostResponsible: true }), label).toEqual(ranking.filter(([, size]) => size === ranking[0][1]));
      expect(pairs({ tuple }), label).toEqual(ranking.filter(([id]) => id === tuple));
      expect(causes({ responsibility: false }), label).toEqual(
        worlds.items.filter(({ id }) => expected[id]).map(({ id }) => ({ id })),
      );

      const rank = Math.max(0, ...worlds.conflicts("violations").map((conflict) => members(conflict).length));
      const bounded = causes({ approximate: true });
      expect(bounded.length, label).toBe(ranking.length);
      for (const { id, size, sizeAtLeast = size } of bounded) {
        expect([sizeAtLeast! <= expected[id], expected[id] <= size!, size! <= rank * sizeAtLeast!], label).toEqual([
          true,
          true,
          true,
        ]);
      }
    }
  });

  test("null-based causes, by cell and by tuple", () => {
    for (const seed of seeds(count / 2, Math.ceil(count / 20))) {
      const { input, worlds, label } = instance(seed, { cells: true, recursive: seed % 4 === 0, constraints: true });
      const repairs = worlds.repairs("violations", "null");
      const tupleOf = (bit: number) => worlds.items[bit].tuple.id;
      const touched = (mask: number) => new Set(members(mask).map(tupleOf)).size;
      for (const by of ["cell", "tuple"] as const) {
        for (const oncePerTuple of [false, true]) {
          const [{ causes }] = ask(
            "causes",
            input,
            { engine, semantics: "null", violations: true, by, oncePerTuple },
            shortcuts,
          ).results;
          expect(sizesOf(causes), label).toEqual(
            worlds.sizesIn(repairs, by === "tuple" ? tupleOf : undefined, oncePerTuple ? touched : undefined),
          );
        }
      }
    }
  });

  test("contingency sets are the minimal ones of Definition 1", () => {
    for (const seed of seeds(count / 2, Math.ceil(count / 20))) {
      const { input, worlds, label, random } = instance(seed, { recursive: seed % 3 === 0, constraints: true });
      const bit = random.below(worlds.items.length);
      const ends = (gamma: number) => !worlds.after(gamma | (1 << bit)).has("violations");
      const isMinimal = (gamma: number) => members(gamma).every((other) => !ends(gamma & ~(1 << other)));
      const sets = worlds.masks.filter(
        (gamma) => worlds.after(gamma).has("violations") && ends(gamma) && isMinimal(gamma),
      );
      for (const minimum of [false, true]) {
        const found = ask(
          "contingencies",
          input,
          { engine, violations: true, tuple: worlds.items[bit].id, minimum },
          shortcuts,
        );
        expect(normal(found.sets), label).toEqual(normal((minimum ? smallest(sets) : sets).map(worlds.ids)));
      }
    }
  });
});
