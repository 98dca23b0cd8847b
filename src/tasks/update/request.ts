/** From `--delete` and `--insert` to the problem that the engines solve. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { UpdateOptions, UpdateOrder, UpdateRequest } from "../../base/types.js";
import { chooseViews } from "../../engines/choose-views.js";
import type { Plan } from "../../engines/plan/plan.js";
import { usesAsp } from "../../engines/problem.js";
import type { UpdateProblem, ViewFact } from "../../engines/updates.js";
import { bodyOf, headOf, isVariable, variablesFor, VIOLATION, type Rule } from "../../model/rules.js";
import type { Value } from "../../model/values.js";
import { refuseDiagnosisProblem } from "../pipeline/goals.js";
import type { Loaded } from "../pipeline/load.js";
import { option } from "../pipeline/options.js";

const ORDERS: UpdateOrder[] = ["side-effects", "size", "subset"];

export const REQUEST = {
  delete: option("--delete <atom>", "a fact of a view that is to be false (repeat it)", "texts"),
  insert: option("--insert <atom>", "a fact of a view that is to be true (repeat it)", "texts"),
  least: option("--least <what>", `${ORDERS.join(", ")} (default: side-effects)`, ORDERS),
};

export interface NamedAtom extends ViewFact {
  wanted: boolean;
  /** The constraint that matches while the atom is not as it is wanted. */
  demand: Rule;
  /** Its head is any fact of the atom's predicate. */
  everyFact: Rule;
}

export function namesAtoms(request: UpdateRequest): boolean {
  return Boolean(request.delete?.length || request.insert?.length);
}

/** The atoms were loaded as the run's queries, so their values are read like the columns that they meet. */
export function namedAtoms(spec: Loaded, request: UpdateRequest): NamedAtom[] {
  refuseDiagnosisProblem(spec, "update");
  return (spec.queries ?? [spec.query!]).map(({ name, rule }, at) => {
    const { head, atoms, span } = rule;
    if (atoms.length !== 1 || atoms[0].predicate.name !== name || head.args.some(isVariable))
      throw refusal(
        "an update names whole facts, each one atom with no variable",
        "query lists the facts that hold",
        span,
      );
    const wanted = at >= (request.delete?.length ?? 0);
    const all = { predicate: atoms[0].predicate, args: variablesFor(atoms[0].predicate) };
    return {
      name,
      values: head.args as Value[],
      wanted,
      demand: wanted ? { ...bodyOf([], span), negated: [head], head: VIOLATION } : { ...rule, head: VIOLATION },
      everyFact: { ...bodyOf([all], span), head: headOf(name, all.args) },
    };
  });
}

export function updateProblem(
  spec: Loaded,
  named: NamedAtom[],
  options: UpdateOptions,
  context: Context,
): UpdateProblem {
  context.stage("plan");
  const byAsp = usesAsp(options.engine ?? "auto");
  const planOf = (goals: Rule[]): Plan =>
    chooseViews(spec, goals, { unit: "tuple", insertions: true, byAsp, listsConflicts: false }, context);
  return {
    demands: planOf([...spec.constraints, ...named.map(({ demand }) => demand)]),
    watched: planOf([...new Map(named.map(({ name, everyFact }) => [name, everyFact])).values()]),
    named,
    first: options.least === "size" ? "size" : "side-effects",
  };
}
