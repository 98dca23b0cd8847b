/** Minimal contingency sets: what else must go before a cause is counterfactual. Each is a repair without that cause. */
import { mapped } from "../base/collections/iterables.js";
import type { Context } from "../base/context.js";
import { explained, refuseDiagnosisProblem } from "./pipeline/goals.js";
import { resolveItem } from "./pipeline/ids.js";
import { listTask, type Listing } from "./pipeline/listing.js";
import type { Loaded } from "./pipeline/load.js";
import { MINIMUM, refuseIf, TUPLE, VIOLATIONS, type Options } from "./pipeline/options.js";
import { openSpace, problemFor } from "./pipeline/spaces.js";
import { repairsWith } from "./repairs.js";

function listContingencies(spec: Loaded, options: Options, context: Context): Listing {
  refuseDiagnosisProblem(spec, "contingencies");
  const goals = explained(spec, options, context);
  const problem = problemFor(spec, goals.rules, "sets", options, context);
  const cause = resolveItem(spec, options.tuple!, problem.plan.unit);
  const named = openSpace(spec, goals, problem, context);
  const minimum = Boolean(options.minimum) || options.semantics === "cardinality";
  return {
    ...named,
    cause,
    minimum,
    sets: mapped(repairsWith(named.space, cause, minimum, options), (repair) =>
      repair.filter((item) => item !== cause),
    ),
  };
}

export const contingencySets = listTask(
  listContingencies,
  { tuple: TUPLE, violations: VIOLATIONS, minimum: MINIMUM },
  ({ tuple }) => refuseIf(tuple === undefined, "contingencies needs --tuple", "name the cause, as in --tuple 'r(a,b)'"),
);
