/** Minimal diagnoses: the sets of components that, if abnormal, make the observations consistent. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { DiagnoseOptions } from "../base/types.js";
import { asDenialConstraints, declaredComponents, diagnosisSpace } from "../engines/diagnosis.js";
import { usesAsp } from "../engines/problem.js";
import type { Item } from "../model/database.js";
import { repaired } from "./pipeline/goals.js";
import { resolveComponent, resolveItem } from "./pipeline/ids.js";
import { listTask, type Listing } from "./pipeline/listing.js";
import type { Loaded } from "./pipeline/load.js";
import { MINIMUM, option } from "./pipeline/options.js";
import { openSpace, problemFor, type NamedSpace } from "./pipeline/spaces.js";
import { repairsOf, repairsWith } from "./repairs.js";

/** A file without `ab` is diagnosed through its repairs, which are the same sets (Proposition 10). */
export function openDiagnoses(
  spec: Loaded,
  command: "conflicts" | "diagnose",
  options: DiagnoseOptions,
  context: Context,
): [NamedSpace, Item | undefined] {
  const { theory } = spec;
  const { semantics = "subset", engine = "auto", containing } = options;
  const goals = repaired(spec, options, context);
  if (theory && semantics !== "subset" && semantics !== "cardinality") {
    throw refusal(
      `the ${semantics} semantics is defined for database repairs, not for ab or disjunction`,
      "use subset or cardinality",
      theory.span,
    );
  }
  const components = theory?.components.length ? declaredComponents(spec, context) : undefined;
  const member =
    containing === undefined
      ? undefined
      : components
        ? resolveComponent(spec, components, containing)
        : resolveItem(spec, containing, semantics === "null" ? "cell" : "tuple");
  const denials = theory ? !usesAsp(engine) && asDenialConstraints(spec, goals.rules) : goals.rules;
  if (denials) {
    const problem =
      command === "conflicts"
        ? problemFor({ ...spec, priorities: [] }, denials, "conflicts", options, context)
        : problemFor(spec, denials, "sets", options, context);
    return [openSpace(spec, goals, problem, context), member];
  }
  if (spec.priorities.length > 0)
    context.problems.warn(
      spec.priorities[0].span,
      "priorities have no effect on a specification with ab or disjunction",
    );
  const space = diagnosisSpace(
    spec,
    goals.rules,
    components,
    engine === "native" || (engine === "auto" && command === "conflicts"),
    context,
  );
  context.stage("solve");
  return [
    {
      space,
      goals,
      id: (item) => (components ? components[item].id : spec.db.id(item)),
      weightOf: (item) => (components ? components[item].weight : spec.db.weightOf(item)),
    },
    member,
  ];
}

function listDiagnoses(spec: Loaded, options: DiagnoseOptions, context: Context): Listing {
  const [named, member] = openDiagnoses(spec, "diagnose", options, context);
  const minimum = Boolean(options.minimum) || options.semantics === "cardinality";
  return {
    ...named,
    minimum,
    isOptimum: minimum && member === undefined,
    sets: member === undefined ? repairsOf(named.space, minimum) : repairsWith(named.space, member, minimum, options),
  };
}

export const diagnoses = listTask(listDiagnoses, {
  minimum: MINIMUM,
  containing: option("--containing <id>", "only minimal diagnoses that hold this component", "text"),
});
