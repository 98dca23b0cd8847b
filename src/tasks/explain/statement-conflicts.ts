/** Which statements the minimal conflicts are matches of. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Span } from "../../base/diagnostics/source.js";
import { Evaluator } from "../../engines/eval/evaluator.js";
import { changeableItems } from "../../engines/provenance/witnesses.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Space } from "../../engines/space.js";

export interface StatementConflicts {
  statement: Span;
  conflicts: number;
  items: number;
}

/** For a flat plan: how many minimal conflicts each statement yields. One conflict can stem from several. */
export function conflictsByStatement(
  plan: Plan,
  space: Space,
  context: Context,
): { total: number; statements: StatementConflicts[] } {
  const { twins } = space;
  const copies = (leaders: number[]): number => leaders.reduce((product, leader) => product * twins.count(leader), 1);
  const minimal = new SequenceSet();
  let total = 0;
  for (const [part, items] of space.items) {
    for (const conflict of part.conflicts()) {
      minimal.add(conflict.map((v) => items[v]));
      total += copies(conflict.map((v) => items[v]));
    }
  }
  const evaluator = new Evaluator(plan.db, plan.fixed, context, { rowsOf: twins.rowsOf });
  const statements = Array.from(
    groupBy(plan.goals, ({ span }) => span),
    ([statement, rules]) => {
      const found = new Set<number>();
      for (const rule of rules)
        evaluator.heads(rule, (_, rows) =>
          found.add(minimal.find([...new Set(changeableItems(plan, evaluator, rule, rows, []))].sort(ascending))),
        );
      found.delete(-1);
      const conflicts = Array.from(found, (number) => minimal.get(number));
      const items = [...new Set(conflicts.flat())].reduce((sum, leader) => sum + twins.count(leader), 0);
      return { statement, conflicts: conflicts.reduce((sum, conflict) => sum + copies(conflict), 0), items };
    },
  );
  return { total, statements };
}
