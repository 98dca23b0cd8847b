import type { Context } from "../../base/context.js";
import type { Spec } from "../../model/rules.js";
import { chooseViews } from "../choose-views.js";
import { Grounder, type GrounderOptions } from "../ground/grounder.js";
import type { Totals } from "./cases.js";
import type { Grounding } from "./groups.js";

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
      for (const goal of plan.goals) grounder.matches(goal, onRow);
    },
  };
}
