import type { Context } from "../../base/context.js";
import type { Rule, Spec } from "../../model/rules.js";
import { chooseViews } from "../choose-views.js";
import { Grounder, type GrounderOptions } from "../ground/grounder.js";
import type { Totals } from "./cases.js";
import type { Grounding } from "./accumulators.js";

/** Whether the head tells the matches apart, as in an aggregate of SQL without DISTINCT. */
function namesItsRows({ head, atoms, aggregates }: Rule): boolean {
  return aggregates.length === 0 && atoms.every(({ row }) => row !== undefined && head.args.includes(row));
}

/** The tables by our own joins, with the literals of a circuit. With `insertions`, candidates take part. */
export function groundingIn(
  options: GrounderOptions & { insertions: boolean },
  spec: Spec,
  { tables }: Totals,
  context: Context,
): Grounding {
  const { circuit, insertions } = options;
  const planning = { unit: "tuple", insertions, byAsp: false, listsConflicts: false } as const;
  return {
    or: (literals) => (literals.length === 1 ? literals[0] : circuit.or(literals)),
    rows: (table, onRow) => {
      const plan = chooseViews(spec, [tables[table].rule], planning, context);
      const grounder = new Grounder(plan, options, context);
      const hasOneWay = plan.goals.length === 1 && namesItsRows(plan.goals[0]);
      for (const goal of plan.goals) grounder.matches(goal, (row, holds) => onRow(row, holds, hasOneWay));
    },
  };
}
