/** The emitted programs, run by the system's clingo exactly as their second line says. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { instance } from "../support/instances.js";
import { CONSTRUCTS, ruleInstance } from "../support/rule-instances.js";
import { ask, normal, seeds } from "../support/run.js";

const installed = spawnSync("clingo", ["--version"]).status === 0;

function clingo(program: string, ...more: string[]) {
  const flags = /^% Run: clingo FILE (.*)/m.exec(program)![1].split(" ");
  const { stdout, stderr } = spawnSync("clingo", [...flags, ...more], { input: program, encoding: "utf8" });
  expect(stderr).not.toMatch(/error/i);
  const models = [...stdout.matchAll(/^Answer: .*\n(.*)/gm)].map(([, line]) => line);
  return { models, optimum: Number(/^Optimization\s*: (\d+)\n(?!Answer|OPT)/m.exec(stdout)?.[1]) };
}

const shown = (model: string, name = "\\w+") =>
  Array.from(model.matchAll(new RegExp(`\\b${name}\\("(.*?)"\\)(?= |$)`, "g")), ([, id]) => id);

// CI installs clingo, so there these tests are never skipped.
describe.skipIf(!installed && !process.env.CI)("stock clingo", () => {
  test.each([
    ["s-repairs", "subset"],
    ["c-repairs", "cardinality"],
    ["diagnosis", "subset"],
    ["repairs", "null"],
    ["repairs", "global"],
    ["repairs", "pareto"],
    ["diagnosis", "completion"],
  ] as const)("gives one answer set for each repair of %s (%s)", (program, semantics) => {
    for (const seed of seeds(25, 2)) {
      const { input, worlds, prefers, label } = instance(seed, {
        constraints: true,
        recursive: seed % 3 === 0,
        cells: semantics === "null",
        priorities: true,
      });
      const { models } = clingo(ask("emit", input, { program, semantics }));
      expect(normal(models.map((model) => shown(model))), label).toEqual(
        normal(worlds.repairs("violations", semantics, prefers).map(worlds.ids)),
      );
    }
  });

  test("finds conflicts, causes and responsibilities", () => {
    for (const seed of seeds(25, 2)) {
      const { input, worlds, label } = instance(seed, { constraints: true, recursive: seed % 3 === 0 });
      const conflicts = clingo(ask("emit", input, { program: "conflicts" })).models.map((model) => shown(model));
      expect(normal(conflicts), label).toEqual(normal(worlds.conflicts("violations").map(worlds.ids)));
      const program = ask("emit", input, { program: "causes", violations: true });
      const sizes: Record<string, number> = {};
      for (const model of clingo(program).models)
        sizes[shown(model, "cause")[0]] = Math.min(sizes[shown(model, "cause")[0]] ?? Infinity, shown(model).length);
      expect(sizes, label).toEqual(worlds.counterfactualSizes("violations"));
      for (const [id, size] of Object.entries(sizes).slice(-1))
        expect(clingo(program, "-c", `tuple="${id}"`).optimum, label).toBe(size);
    }
  });

  test.each(["subset", "cardinality", "global"] as const)("finds the consistent answers (%s)", (semantics) => {
    for (const seed of seeds(25, 2)) {
      const { input, label } = instance(seed, { constraints: true, recursive: seed % 3 === 0, priorities: true });
      const last = clingo(ask("emit", input, { program: "answers", semantics })).models.at(-1) ?? "";
      const answers = last.replaceAll("answer", "q").replaceAll('"', "").split(" ").filter(Boolean);
      expect(answers.sort(), label).toEqual(ask("answers", input, { semantics }).answers.sort());
    }
  });

  test.each(["subset", "cardinality"] as const)("runs programs with every construct (%s)", (semantics) => {
    for (const seed of seeds(25, 2)) {
      const { input, ground, worlds, label } = ruleInstance(seed, CONSTRUCTS);
      const setsOf = (options: object) => {
        const program = ask("emit", input, { semantics, ...options });
        return normal(clingo(program).models.map((model) => shown(model)));
      };
      expect(setsOf({}), label).toEqual(normal(worlds.repairs("violations", semantics).map(worlds.ids)));
      if (semantics === "cardinality" || worlds.flips(ground).length === 0) continue;
      const flips = setsOf({ program: "causes", query: ground });
      expect([...new Set(flips)], label + ground).toEqual(normal(worlds.flips(ground).map(worlds.ids)));
    }
  });

  test.each(["subset", "cardinality"] as const)("diagnoses a circuit (%s)", (semantics) => {
    const text = readFileSync("examples/circuit.dl", "utf8").replace(
      "observed(select, 0).",
      "observed(select, 0). observed(from_b, 1).",
    );
    const { models } = clingo(ask("emit", text, { semantics }));
    expect(normal(models.map((model) => shown(model, "abnormal")))).toEqual(["merge pass_b"]);
  });
});
