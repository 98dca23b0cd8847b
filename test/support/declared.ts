import { Context } from "../../src/base/context.js";
import type { Diagnostic } from "../../src/base/diagnostics/error.js";
import type { Random } from "../../src/base/random.js";
import type { Input } from "../../src/lang/files.js";
import { prepare } from "../../src/tasks/pipeline/task.js";
import { validateTask, validation } from "../../src/tasks/validate/validate.js";
import { transaction } from "../../src/present/write/transaction.js";
import { listRepairs } from "../../src/tasks/repairs.js";
import { smallestRepair } from "../../src/tasks/smallest-repair.js";

export const pick = <Thing>(random: Random, things: readonly Thing[]) => things[random.below(things.length)];

/**
 * One reading under `declared`. `violations` has for each violated constraint the first cells of up to five of its rows,
 * and `script` deletes a smallest repair.
 */
export function judged(input: Input, pushdownRows = Infinity, check = false) {
  const warnings: Diagnostic[] = [];
  const context = new Context({ shortcuts: { pushdownRows }, onWarning: (warning) => warnings.push(warning) });
  try {
    const spec = prepare("validate", validateTask, { declared: true, ...input }, {}, context);
    const { db } = spec;
    const { result, examples } = validation(spec, { check }, context);
    const violations: Record<string, number[]> = {};
    result.constraints.forEach(({ name, violated }, at) => {
      const rows = examples[at].map((tuple) => Number(db.relationOf[tuple].shown(db.rowOf[tuple])[0]));
      if (violated) violations[name] = [...new Set([...(violations[name] ?? []), ...rows])].sort((a, b) => a - b);
    });
    const repair = smallestRepair(listRepairs(spec, {}, context).space, context).best?.items;
    const isDeletion = repair?.every((tuple) => !db.isCandidate(tuple));
    const script = isDeletion ? transaction(spec, { items: repair!, unit: "tuple" }, context).join("\n") : "";
    return { result, violations, script, warnings: warnings.map(({ message }) => message) };
  } finally {
    context.close();
  }
}
