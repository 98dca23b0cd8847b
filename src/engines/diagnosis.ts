/** Diagnosis in its own right: specifications with `#component`, `ab` or disjunction. */
import { groupBy } from "../base/collections/group-by.js";
import type { Context } from "../base/context.js";
import { failure } from "../base/diagnostics/problems.js";
import { LIMITS } from "../base/limits.js";
import { Hypergraph } from "../algorithms/hypergraph/hypergraph.js";
import { minimalWithin } from "../algorithms/hitting-set/list/shrink.js";
import { Optimiser } from "../algorithms/hitting-set/optimise/optimiser.js";
import type { ClingoSession, SolverLiteral } from "../solvers/clingo.js";
import type { Item } from "../model/database.js";
import { VIOLATION, type Atom, type ComponentTerm, type Rule, type Spec } from "../model/rules.js";
import { literalsByItem } from "./asp/conflicts.js";
import { OBJECTIVE } from "./clingo/encodings.js";
import { AspFinder, minimalModels } from "./clingo/finder.js";
import { groundFinder } from "./clingo/hypergraph.js";
import { termOf, writeTheory, type Component } from "./asp/translate/theory.js";
import { Writer } from "./asp/translate/writer.js";
import { FinderPart } from "./finder-part.js";
import { Evaluator } from "./eval/evaluator.js";
import type { ConflictSource } from "./part.js";
import { ImplicitFinder, type ConflictOracle } from "./parts/implicit-finder.js";
import { Space } from "./space.js";

/** The declared components, in input order. Their positions are their items. */
export function declaredComponents(spec: Spec, context: Context): Component[] {
  const { db } = spec;
  const { values } = db;
  const evaluator = new Evaluator(db, spec.rules, context);
  const components = new Map<string, Component>();
  for (const rule of spec.theory!.components) {
    const functor = rule.head.predicate.name;
    let matched = false;
    evaluator.heads(rule, ([...args], rows) => {
      const id = functor ? values.showAtom(functor, args) : values.show(args[0]);
      const weights = rule.atoms.map((atom, at) =>
        atom.predicate.relation ? db.weightOf(evaluator.tuple(atom, rows[at])) : 1,
      );
      components.set(id, { id, functor, args, weight: Math.max(components.get(id)?.weight ?? 1, ...weights) });
      matched = true;
    });
    if (!matched) context.problems.warn(rule.span, "this declares no component", "its conditions match nothing");
  }
  const total = [...components.values()].reduce((sum, { weight }) => sum + weight, 0);
  if (total > LIMITS.weight)
    throw failure(
      "limit",
      `the components' weights add up to over ${LIMITS.weight.toLocaleString("en")}, which is the limit`,
      "scale them down",
      spec.theory!.components[0].span,
    );
  if (db.weights && total === components.size)
    context.problems.warn(
      spec.theory!.components[0].span,
      "#weight has no effect on these components",
      "a component weighs as much as the heaviest stored tuple that its #component matches",
    );
  const byFunctor = groupBy(components.values(), ({ functor }) => functor);
  const exists = ({ functor = "", args }: ComponentTerm): boolean =>
    (byFunctor.get(functor) ?? []).some(
      (known) =>
        known.args.length === args.length &&
        args.every((term, at) => typeof term === "string" || term === known.args[at]),
    );
  for (const { normal, abnormal, span } of spec.theory!.clauses) {
    if (![...normal, ...abnormal].every(exists))
      context.problems.warn(
        span,
        "this ab names no declared component, so it is always false",
        "check it against #component",
      );
  }
  return [...components.values()];
}

/**
 * Section 6.2's disjunctive positive specifications, where each `ab` names a tuple of its own body, are denial
 * constraints in which only those atoms can be deleted. As such they get all the machinery for repairs.
 */
export function asDenialConstraints(spec: Spec, constraints: Rule[]): Rule[] | undefined {
  const { clauses, components } = spec.theory!;
  const names = (atom: Atom, { relation, args }: ComponentTerm): boolean =>
    atom.predicate.relation === relation && atom.args.every((term, at) => term === args[at]);
  const all = [...clauses, ...constraints.map((rule) => ({ ...rule, heads: [], normal: [], abnormal: [] }))];
  const fits = all.every(
    ({ heads, atoms, negated, normal, abnormal }) =>
      heads.length + abnormal.length + negated.length === 0 &&
      atoms.every(({ predicate }) => predicate.relation) &&
      normal.every((term) => atoms.some((atom) => names(atom, term))),
  );
  if (!fits || components.length > 0) return undefined;
  return all.map(({ normal, ...body }) => ({
    ...body,
    head: VIOLATION,
    atoms: body.atoms.map((atom) => (normal.some((term) => names(atom, term)) ? atom : { ...atom, guard: [] })),
  }));
}

/** Assumes all other components normal; if that is inconsistent, shrinks the solver's core to a minimal conflict. */
function consistencyOracle(session: ClingoSession, abnormal: SolverLiteral[]): ConflictOracle {
  const coreAmong = (normal: number[]): number[] | undefined => {
    const { model, core } = session.any(normal.map((v) => -abnormal[v]));
    const blamed = new Set(core);
    return model ? undefined : normal.filter((v) => blamed.has(-abnormal[v]));
  };
  return (removed) => {
    const free = new Set(removed);
    return minimalWithin(
      [...abnormal.keys()].filter((v) => !free.has(v)),
      coreAmong,
    );
  };
}

/** `byDuality` finds diagnoses as hitting sets of conflicts, and asks clingo only whether a candidate is consistent. */
export function diagnosisSpace(
  spec: Spec,
  constraints: Rule[],
  components: Component[] | undefined,
  byDuality: boolean,
  context: Context,
): Space {
  context.stage("ground");
  const writer = new Writer(spec.db, "tuple", context);
  writeTheory(writer, spec, constraints, components ?? [], context);
  if (!byDuality) writer.include(...OBJECTIVE);
  const session = writer.ground();
  const itemOfTerm = new Map(components?.map((component, item) => [termOf(component, writer), item]));
  const { items, literals } = literalsByItem(session, "del", (term): Item =>
    components ? itemOfTerm.get(term)! : writer.itemOf(term),
  );
  if (!session.any([]).model) return Space.UNREPAIRABLE;
  if (session.any(literals.map((literal) => -literal)).model) return Space.CONSISTENT;

  const weights = Int32Array.from(items, (item) => (components ? components[item].weight : spec.db.weightOf(item)));
  const conflictAvoiding = consistencyOracle(session, literals);
  // The minimal conflicts are in turn the minimal hitting sets of the minimal diagnoses.
  const conflicts: ConflictSource = {
    conflictAvoiding,
    conflicts: () => groundFinder(Hypergraph.of(weights, minimalModels(session, literals)), context).repairs({}),
  };
  const implicit = byDuality
    ? new ImplicitFinder(weights, conflictAvoiding, new Optimiser(context), context)
    : undefined;
  const finder = implicit ?? new AspFinder(session, { deleted: literals, weights, minimal: false });
  return new Space(new Map([[new FinderPart(weights, finder, { conflicts: implicit ?? conflicts }), items]]));
}
