/** The tasks whose result is a list of sets: repairs, contingencies, conflicts and diagnoses. */
import type { Loaded } from "./pipeline/load.js";
import type { Item } from "../spec/data/database.js";
import { NULL } from "../spec/data/values.js";
import { refusal } from "../base/diagnostics/problems.js";
import { didYouMean } from "../base/diagnostics/suggest.js";
import { asDenialConstraints, declaredComponents, diagnosisSpace, type Component } from "../engines/diagnosis.js";
import { usesAsp, type Problem } from "../engines/problem.js";
import { mapped } from "../base/collections/iterables.js";
import type { Context } from "../base/context.js";
import { Space } from "../engines/space.js";
import type { ContingenciesOptions, DiagnoseOptions, SolveOptions } from "../base/types.js";
import {
  casesOf,
  exogenousConflict,
  explained,
  parseAtom,
  problemFor,
  refuseDiagnosisProblem,
  repaired,
  resolveItem,
  type Subject,
} from "./subject.js";

export type SetCommand = "repairs" | "contingencies" | "conflicts" | "diagnose";

/** A space with the names of its items. */
export interface Setting {
  space: Space;
  subject: Subject;
  /** Absent in general diagnosis. */
  problem?: Problem;
  /** Whether items are declared components rather than tuples or cells. */
  ofComponents: boolean;
  id(item: Item): string;
  exogenousConflict?: string[];
}

export interface Listing extends Setting {
  /** Lazy; the items of a set are in no particular order. */
  sets: Iterable<Item[]>;
  /** The item that was taken out of each repair, to leave a contingency set. */
  cause?: Item;
  minimum: boolean;
}

export function openSetting(spec: Loaded, subject: Subject, problem: Problem, context: Context): Setting {
  const { plan } = problem;
  const cases = casesOf(problem, context);
  if (cases.length > 1) {
    throw refusal(
      `the query has ${cases.length} answers, and this command explains one`,
      `choose it, as in --query '${subject.nameOf(cases[0].answer)}'`,
      spec.query!.rule.span,
    );
  }
  const space = cases[0]?.space() ?? Space.CONSISTENT;
  const reason = space.unrepairable ? exogenousConflict(plan, cases[0].answer, context) : undefined;
  context.stage("solve");
  return {
    space,
    subject,
    problem,
    ofComponents: false,
    id: (item) => spec.db.id(item, plan.unit),
    exogenousConflict: reason,
  };
}

export function listRepairs(spec: Loaded, options: SolveOptions, context: Context): Listing {
  refuseDiagnosisProblem(spec, "repairs");
  const subject = repaired(spec, options, context);
  const setting = openSetting(spec, subject, problemFor(spec, subject.goals, options, context), context);
  const minimum = options.semantics === "cardinality";
  return { ...setting, minimum, sets: setting.space.repairs(minimum) };
}

/** Under the cardinality semantics, only the repairs that are smallest of all count. */
function* repairsWith(space: Space, item: Item, minimum: boolean, { semantics }: SolveOptions): Generator<Item[]> {
  const home = semantics === "cardinality" ? space.locate(item) : undefined;
  if (home) {
    const { part } = home.placed;
    part.optimise(Infinity);
    part.refine([home.vertex], part.bounds.optimumUpper);
    if (part.bounds.upper[home.vertex] > part.bounds.optimumUpper) return;
  }
  yield* space.repairs(minimum, item);
}

export function listContingencies(spec: Loaded, options: ContingenciesOptions, context: Context): Listing {
  refuseDiagnosisProblem(spec, "contingencies");
  const subject = explained(spec, options);
  const problem = problemFor(spec, subject.goals, options, context);
  const cause = resolveItem(spec, options.tuple, problem.plan.unit);
  const setting = openSetting(spec, subject, problem, context);
  const minimum = Boolean(options.minimum) || options.semantics === "cardinality";
  return {
    ...setting,
    cause,
    minimum,
    sets: mapped(repairsWith(setting.space, cause, minimum, options), (repair) =>
      repair.filter((item) => item !== cause),
    ),
  };
}

function resolveComponent(spec: Loaded, components: Component[], id: string): Item {
  const { values } = spec.db;
  const valueOf = (node: { kind: string; text?: string }): number =>
    node.kind === "null" ? NULL : values.of(node.text ?? "");
  const [node] = parseAtom(`ab(${id})`)?.args ?? [];
  const spelling =
    node?.kind === "atom"
      ? values.showAtom(node.name.text, node.args.map(valueOf))
      : values.show(node ? valueOf(node) : values.of(id));
  const item = components.findIndex((component) => component.id === spelling);
  if (item < 0)
    throw refusal(
      `there is no component ${id}`,
      didYouMean(
        id,
        components.map((component) => component.id),
        "the components are",
      ),
    );
  return item;
}

/** A file without `ab` is diagnosed through its repairs, which are the same sets (Proposition 10). */
function diagnosisSetting(
  spec: Loaded,
  command: "conflicts" | "diagnose",
  options: DiagnoseOptions,
  context: Context,
): [Setting, Item | undefined] {
  const { theory } = spec;
  const { semantics = "subset", engine = "auto", containing } = options;
  const subject = repaired(spec, options, context);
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
  const goals = theory ? !usesAsp(engine) && asDenialConstraints(spec, subject.goals) : subject.goals;
  if (goals) {
    const problem = problemFor(command === "conflicts" ? { ...spec, priorities: [] } : spec, goals, options, context);
    const lists = command === "conflicts";
    return [openSetting(spec, subject, { ...problem, conflictsSuffice: lists, needsPairs: lists }, context), member];
  }
  if (spec.priorities.length > 0)
    context.problems.warn(
      spec.priorities[0].span,
      "priorities have no effect on a specification with ab or disjunction",
    );
  const space = diagnosisSpace(
    spec,
    subject.goals,
    components,
    engine === "native" || (engine === "auto" && command === "conflicts"),
    context,
  );
  context.stage("solve");
  return [
    {
      space,
      subject,
      ofComponents: components !== undefined,
      id: (item) => (components ? components[item].id : spec.db.id(item)),
    },
    member,
  ];
}

export function listConflicts(spec: Loaded, options: SolveOptions, context: Context): Listing {
  const [setting] = diagnosisSetting(spec, "conflicts", options, context);
  return { ...setting, minimum: false, sets: setting.space.conflicts() };
}

export function listDiagnoses(spec: Loaded, options: DiagnoseOptions, context: Context): Listing {
  const [setting, member] = diagnosisSetting(spec, "diagnose", options, context);
  const minimum = Boolean(options.minimum) || options.semantics === "cardinality";
  return {
    ...setting,
    minimum,
    sets: member === undefined ? setting.space.repairs(minimum) : repairsWith(setting.space, member, minimum, options),
  };
}
