/** From `--delete` and `--insert` to the problem that the engines solve. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { UpdateOptions, UpdateOrder, UpdateRequest } from "../../base/types.js";
import { chooseViews } from "../../engines/choose-views.js";
import { nativeQuery } from "../../engines/native/query.js";
import { fixedPlan, type Plan } from "../../engines/plan/plan.js";
import { usesAsp } from "../../engines/problem.js";
import type { UpdateProblem, ViewFact } from "../../engines/updates.js";
import { headOf, isVariable, ruleOf, variablesFor, VIOLATION, type Rule } from "../../model/rules.js";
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

export function namedAtoms(spec: Loaded, request: UpdateRequest): NamedAtom[] {
  refuseDiagnosisProblem(spec, "update");
  return spec.namedFacts!.map(({ name, rule }, at) => {
    const { head, atoms, span } = rule;
    if (atoms.length !== 1 || atoms[0].predicate.name !== name || head.args.some(isVariable))
      throw refusal(
        "an update names whole facts, each one atom with no variable",
        "query lists the facts that hold",
        span,
      );
    const wanted = at >= (request.delete?.length ?? 0);
    const [{ predicate, args }] = atoms;
    // The head keeps the constants as they were written, and the atom has them as they were read.
    const values = args.map((term, column) => (isVariable(term) ? head.args[column] : term)) as Value[];
    const [fact, all] = [values, variablesFor(predicate)].map((own) => ({ predicate, args: own }));
    return {
      name,
      values,
      wanted,
      demand: wanted ? ruleOf(VIOLATION, [], span, { negated: [fact] }) : ruleOf(VIOLATION, [fact], span),
      everyFact: ruleOf(headOf(name, all.args), [all], span),
    };
  });
}

/** A misspelt fact is false, so it would seem that there is nothing to do. */
function warnOfFalseAtoms({ db, rules }: Loaded, named: NamedAtom[], context: Context): void {
  for (const { name, values, wanted, demand } of named)
    if (!wanted && nativeQuery(fixedPlan(db, [demand], rules), context).length === 0)
      context.problems.warn(
        demand.span,
        `${db.values.showAtom(name, values)} is false already`,
        "query lists the facts that hold",
      );
}

export function updateProblem(
  spec: Loaded,
  named: NamedAtom[],
  options: UpdateOptions,
  context: Context,
): UpdateProblem {
  context.stage("plan");
  warnOfFalseAtoms(spec, named, context);
  const byAsp = usesAsp(options.engine);
  const planOf = (goals: Rule[]): Plan =>
    chooseViews(spec, goals, { unit: "tuple", insertions: true, byAsp, listsConflicts: false }, context);
  return {
    demands: planOf([...spec.constraints, ...named.map(({ demand }) => demand)]),
    spec,
    watched: [...new Map(named.map(({ name, everyFact }) => [name, everyFact])).values()],
    planOf,
    named,
    first: options.least === "size" ? "size" : "side-effects",
  };
}
