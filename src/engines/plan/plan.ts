/** The form in which both back ends receive a query or a set of constraints. */
import { changeable } from "../../lang/check/negation.js";
import type { Database, Unit } from "../../model/database.js";
import { NULL, type Value } from "../../model/values.js";
import type { Atom, Body, Predicate, Rule, Spec } from "../../model/rules.js";
import { neededRules } from "../../model/strata.js";
import { underChanges } from "../../model/under-changes.js";
import { withCandidates } from "./candidates.js";
import { guardCells, guardTuples } from "./guards.js";
import { linearise, pushConstants } from "./specialise.js";
import { withoutEqualities } from "../../model/substitute.js";
import { unfold } from "./unfold.js";

export interface Plan {
  db: Database;
  unit: Unit;
  /** Each head holds an answer's values; for constraints it is empty. */
  goals: Rule[];
  /** Views that repairs can change. */
  views: Rule[];
  /** Views over exogenous tuples only, which hold alike in every repair. */
  fixed: Rule[];
  /** Whether the goals had their views replaced by the views' definitions. */
  isUnfolded: boolean;
  /**
   * Whether a change may bring a match about, through negation, an aggregate or an insertion. Then there is no conflict
   * hypergraph, and a set of changes can be needlessly large although no single one can be undone.
   */
  isGeneral: boolean;
}

export interface PlanOptions {
  unit: Unit;
  /** Views are unfolded if that adds at most so many rules. */
  mostRules: number;
  /** By default, candidates take part where the plan is general without them, since only there can they help. */
  insertions?: boolean;
  /** Called between the passes over the rules, so that a long specification can be stopped. */
  check?: () => void;
}

/** In a flat plan, each match of a goal is a witness. */
export function isFlat({ views, isGeneral }: Plan): boolean {
  return views.length === 0 && !isGeneral;
}

export function changingViewsOf({ views }: Pick<Plan, "views">): Set<Predicate> {
  return new Set(views.map(({ head }) => head.predicate));
}

function simplified(rules: Rule[]): Rule[] {
  return rules.flatMap((rule) => withoutEqualities(rule) ?? []);
}

/** For the data as it is: nothing can change. `rewrite` treats the transitive closures. */
export function fixedPlan(db: Database, goals: Rule[], rules: Rule[], rewrite = linearise): Plan {
  const unguarded = (rule: Rule): Rule => {
    const plain = (atoms: Atom[]): Atom[] => atoms.map((atom) => ({ ...atom, guard: undefined }));
    const isNew = ({ predicate }: Atom): boolean => db.holdsCandidates(predicate.relation);
    const never = rule.atoms.some(isNew) ? [NULL] : [];
    return {
      ...rule,
      atoms: plain(rule.atoms),
      negated: plain(rule.negated.filter((atom) => !isNew(atom))),
      nonNull: [...rule.nonNull, ...never],
    };
  };
  const [asked, fixed] = [goals, neededRules(rules, goals)].map((own) => simplified(own.map(unguarded)));
  return {
    db,
    unit: "tuple",
    goals: asked,
    views: [],
    fixed: pushConstants(rewrite(fixed), asked),
    isUnfolded: false,
    isGeneral: false,
  };
}

/** The plan's goals on the data as given. */
export function unchanged({ db, goals, views, fixed }: Plan): Plan {
  return fixedPlan(db, goals, [...fixed, ...views]);
}

/** The one answer that all the goals' heads spell out, if they have no variable. */
export function groundAnswer({ goals }: Plan): Value[] | undefined {
  const first = goals.at(0)?.head.args;
  const isFirst = ({ head }: Rule): boolean =>
    head.args.every((term, at) => typeof term === "number" && term === first![at]);
  return goals.every(isFirst) ? (first as Value[] | undefined) : undefined;
}

function readsChanging(body: Body, canChange: (predicate: Predicate) => boolean): boolean {
  const tested = [...body.negated, ...body.aggregates.map(({ elements }) => elements)];
  return tested.some(({ predicate }) => canChange(predicate));
}

export function planFor(spec: Spec, asked: Rule[], options: PlanOptions): Plan {
  const { unit, mostRules, insertions, check } = options;
  const [own, defined] = [asked, spec.rules].map((rules) => rules.map(underChanges));
  const stated = { goals: simplified(own), views: simplified(neededRules(defined, own)) };
  const { goals, views: all } = insertions === false ? stated : withCandidates(stated);
  check?.();
  const rules = pushConstants(linearise(all), goals);
  check?.();
  const changing = changeable({ ...spec, rules }, goals);
  const canChange = (predicate: Predicate): boolean => changing.has(predicate);
  const inserts = [...changing.keys()].some(({ relation }) => spec.db.holdsCandidates(relation));
  const isMonotone = ![...goals, ...rules].some((body) => readsChanging(body, canChange));
  if (inserts && isMonotone && !insertions) return planFor(spec, asked, { ...options, insertions: false });

  const views = rules.filter(({ head }) => canChange(head.predicate));
  const unfolded = (own: Rule[]): Rule[] | undefined =>
    unfold(own, views, (predicate) => canChange(predicate) && !predicate.relation && !predicate.staysView, mostRules);
  check?.();
  const flat = unfolded(goals);
  check?.();
  // What is negated or aggregated stays a view, but its own rules are unfolded too.
  const left = flat && neededRules(views, flat);
  const guarded = (unit === "cell" ? guardCells : guardTuples)(
    left ? { goals: flat, views: neededRules(unfolded(left) ?? left, flat) } : { goals, views },
    canChange,
  );
  const fixed = rules.filter(({ head }) => !canChange(head.predicate));
  return { db: spec.db, unit, ...guarded, fixed, isUnfolded: flat !== undefined, isGeneral: inserts || !isMonotone };
}
