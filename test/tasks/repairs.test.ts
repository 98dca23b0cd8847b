import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.js";
import { instance } from "../support/instances.js";
import { smallest } from "../support/naive.js";
import { ask, LONG, normal, seeds } from "../support/run.js";

const SEMANTICS = ["subset", "cardinality", "null", "global", "pareto", "completion"] as const;

describe.each(ENGINES)("%s", (_, engine, shortcuts) => {
  test.each(SEMANTICS)(
    "%s repairs, their causes, verdicts and consistent answers match exhaustive search",
    (semantics) => {
      const preferred = SEMANTICS.indexOf(semantics) > 2;
      let severalRepairs = 0;
      for (const seed of engine === "native" ? seeds(60, 4) : seeds(24, 2)) {
        const { input, worlds, prefers, label, random } = instance(seed + 1000 * SEMANTICS.indexOf(semantics), {
          constraints: true,
          recursive: seed % 4 === 3,
          cells: semantics === "null",
          priorities: preferred,
        });
        const options = { engine, semantics };
        const repairs = worlds.repairs("violations", semantics, prefers);
        severalRepairs += Number(repairs.length > 1);
        expect(normal(ask("repairs", input, options, shortcuts).sets), label).toEqual(normal(repairs.map(worlds.ids)));
        expect(ask("count", input, options, shortcuts).count, label).toBe(String(repairs.length));
        const { causes } = ask("causes", input, { ...options, violations: true }, shortcuts).results[0];
        expect(Object.fromEntries(causes.map(({ id, size }) => [id, size])), label).toEqual(worlds.sizesIn(repairs));
        if (semantics === "subset" || semantics === "null") {
          expect(normal(ask("conflicts", input, options, shortcuts).sets), label).toEqual(
            normal(worlds.conflicts("violations").map(worlds.ids)),
          );
        }

        const bit = random.below(worlds.items.length);
        const holding = repairs.filter((repair) => (repair >> bit) & 1);
        const minimum = seed % 2 === 0;
        const diagnoses = ask(
          "diagnose",
          input,
          { ...options, containing: worlds.items[bit].id, minimum },
          shortcuts,
        ).sets;
        expect(normal(diagnoses), label).toEqual(normal((minimum ? smallest(holding) : holding).map(worlds.ids)));

        const plain = worlds.repairs("violations", "subset");
        const any = (masks: number[]) => masks[random.below(masks.length)] ?? 0;
        for (const mask of [any(plain), any(plain), any(plain) ^ (1 << bit)]) {
          expect(
            ask("verify", input, { ...options, remove: worlds.ids(mask) }, shortcuts).valid,
            `${label}${worlds.ids(mask)}`,
          ).toBe(repairs.includes(mask));
        }

        // Under the null semantics a repair can create answers that hold null; whydl does not count those.
        const counts = (answer: string) => semantics !== "null" || !answer.includes("null");
        for (const possible of [false, true]) {
          const holds = (answer: string) =>
            repairs.length > 0 && repairs[possible ? "some" : "every"]((repair) => worlds.after(repair).has(answer));
          expect(
            ask("answers", input, { ...options, possible }, shortcuts)
              .answers.filter(counts)
              .sort(),
            label,
          ).toEqual(worlds.answers(0, "q").filter(holds).filter(counts).sort());
        }
      }
      if (LONG) expect(severalRepairs).toBeGreaterThan(2);
    },
  );
});
