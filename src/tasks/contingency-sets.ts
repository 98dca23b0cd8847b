/** Minimal contingency sets: what else must go before a cause is counterfactual. Each is a repair without that cause. */
import { mapped } from "../base/collections/iterables.js";
import type { Context } from "../base/context.js";
import { refuseUnderConstraints, refuseUnlessConsistent, UNDER_CONSTRAINTS_OPTION } from "./causes.js";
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
  if (options.underConstraints) refuseUnlessConsistent(spec, context);
  const cause = resolveItem(spec, options.tuple!, options.semantics === "null" ? "cell" : "tuple");
  // Under constraints a twin of the cause may be in its contingency set, so the two are kept apart.
  const problem = problemFor(
    spec,
    goals.rules,
    options.underConstraints ? { judge: new Set([cause]) } : "sets",
    options,
    context,
  );
  const named = openSpace(spec, goals, problem, context);
  const space =
    problem.constraints && named.space.violated
      ? openSpace(spec, goals, { ...problem, cause }, context).space
      : named.space;
  const minimum = Boolean(options.minimum) || options.semantics === "cardinality";
  return {
    ...named,
    cause,
    checkedInFull: problem.constraints !== undefined,
    minimum,
    sets: mapped(repairsWith(space, cause, minimum, options), (repair) => repair.filter((item) => item !== cause)),
  };
}

export const contingencySets = listTask(
  listContingencies,
  { tuple: TUPLE, violations: VIOLATIONS, minimum: MINIMUM, underConstraints: UNDER_CONSTRAINTS_OPTION },
  (options) => {
    refuseIf(options.tuple === undefined, "contingencies needs --tuple", "name the cause, as in --tuple 'r(a,b)'");
    refuseUnderConstraints(options);
  },
);
