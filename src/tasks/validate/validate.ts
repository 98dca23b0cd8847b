/** Whether the data satisfies its constraints, or is a small enough repair away from that. */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { placeOf, quoteOf, type Span } from "../../base/diagnostics/source.js";
import type { Engine, ValidateOptions, ValidateResult } from "../../base/types.js";
import { aspQuery } from "../../engines/asp/spaces.js";
import { fixedPlan } from "../../engines/plan/plan.js";
import { planProblem } from "../../engines/planner.js";
import { usesAsp } from "../../engines/problem.js";
import { Space } from "../../engines/space.js";
import type { Rule } from "../../model/rules.js";
import { checked, compareValues, type Both } from "../pipeline/cross-check.js";
import { refuseDiagnosisProblem } from "../pipeline/goals.js";
import type { Loaded } from "../pipeline/load.js";
import { BY_ENGINE, LIMITING, option, refuseIf } from "../pipeline/options.js";
import { spacesOf } from "../pipeline/spaces.js";
import type { Task } from "../pipeline/task.js";
import { examplesOf, mostBlamed } from "./blame.js";
import { asDependencies, tallyGroups } from "./groups.js";
import { Matches } from "./matches.js";
import { ViolationTally } from "./tally.js";
import { sizeAgainst, type RepairSize } from "./tolerance.js";

const SHOWN = { blamed: 10, examples: 5 };

/** A constraint as it was written, and what is known of it so far. */
interface Constraint {
  span: Span;
  rules: Rule[];
  violated?: boolean;
  tally: ViolationTally;
}

/** The result, with the tuples behind its ids. */
export interface Validation {
  result: ValidateResult;
  blamed: number[];
  /** Both are parallel to the result's constraints. */
  constraints: Constraint[];
  examples: number[][];
}

/** Under an ASP engine clingo gives the verdict. The rows are always counted natively. */
function examine(constraint: Constraint, spec: Loaded, engine: Engine, context: Context): void {
  const { rules, tally } = constraint;
  const plan = fixedPlan(spec.db, rules, spec.rules);
  if (usesAsp(engine)) constraint.violated = aspQuery(plan, context).length > 0;
  const dependencies = context.shortcuts.groupDependencies && asDependencies(plan.goals);
  context.count(dependencies ? "constraints grouped" : "constraints joined");
  if (dependencies) {
    tallyGroups(dependencies, spec.db, tally, context);
    constraint.violated ??= tally.tuples.length > 0;
    return;
  }
  const matches = new Matches(plan, context);
  if ((constraint.violated ??= matches.exist())) matches.count(tally);
  else tally.isExact = true;
}

function repairSize(constraints: Constraint[], spec: Loaded, options: ValidateOptions, context: Context): RepairSize {
  const { allow = 0, engine = "auto" } = options;
  const atLeast = constraints.reduce((most, { tally }) => Math.max(most, tally.leastRepair), 1);
  if (atLeast > allow && !usesAsp(engine)) return { atLeast, atMost: Infinity };
  // A constraint that holds takes part too, since a change can violate it.
  const [found] = spacesOf(planProblem(spec, spec.constraints, "sets", { engine }, context), context);
  const space = found?.space() ?? Space.CONSISTENT;
  context.stage("solve");
  return sizeAgainst(allow, space, context);
}

function publishSize({ atLeast, atMost }: RepairSize): Pick<ValidateResult, "smallest" | "unrepairable"> {
  if (atLeast === Infinity) return { unrepairable: true };
  return { smallest: atMost === Infinity ? { atLeast } : { atLeast, atMost } };
}

function judge(spec: Loaded, options: ValidateOptions, context: Context): Validation {
  const { db } = spec;
  const { allow = 0, top = SHOWN.blamed, engine = "auto" } = options;
  const constraints = Array.from(
    groupBy(spec.constraints, ({ span }) => span),
    ([span, rules]): Constraint => ({ span, rules, tally: new ViolationTally(db.size) }),
  );
  const isViolated = (): boolean => constraints.some(({ violated }) => violated);
  let size: RepairSize | undefined;
  context.stage("violations");
  const stopped = context.untilStopped(() => {
    for (const constraint of constraints) examine(constraint, spec, engine, context);
    if (allow > 0 && isViolated()) size = repairSize(constraints, spec, options, context);
  });

  context.stage("collect");
  const valid = size ? size.atMost <= allow : allow === 0 && isViolated() ? false : stopped ? undefined : true;
  const nameOf = ({ span }: Constraint): string => span.label ?? quoteOf(span);
  const tallies = constraints.map(({ tally }) => tally);
  const [blamed, examples] = [mostBlamed(tallies, top, db), tallies.map((own) => examplesOf(own, SHOWN.examples, db))];
  const sources = new Set([...db.relations.values()].flatMap(({ table }) => table?.origin?.source ?? []));
  const unchecked = [...sources].flatMap((source) => source.unchecked);
  const result: ValidateResult = {
    complete: !stopped,
    stopped,
    valid,
    ...(size && publishSize(size)),
    constraints: constraints.map((own, at) => ({
      name: nameOf(own),
      place: placeOf(own.span),
      statement: quoteOf(own.span),
      ...(own.violated !== undefined && { violated: own.violated }),
      rows: own.tally.tuples.view().filter((tuple) => !db.isVerdict(tuple)).length,
      exact: own.tally.isExact,
      examples: examples[at].map((tuple) => db.id(tuple)),
    })),
    ...(unchecked.length > 0 && { unchecked }),
    blamed: blamed.map((tuple) => ({
      id: db.id(tuple),
      constraints: constraints.filter(({ tally }) => tally.blameOf(tuple) > 0).map(nameOf),
    })),
  };
  return { result, blamed, constraints, examples };
}

function compare([{ result: asp }, { result: native }]: Both<Validation>): void {
  asp.constraints.forEach(({ place, violated }, at) =>
    compareValues(`the violation of ${place}`, [violated, native.constraints[at].violated]),
  );
  compareValues("the verdict", [asp.valid, native.valid]);
}

export function validation(spec: Loaded, options: ValidateOptions, context: Context): Validation {
  refuseDiagnosisProblem(spec, "validate");
  refuseIf(
    spec.constraints.length === 0,
    "validate needs constraints, and there are none",
    'write them in a .dl file, or give --fd "a -> b", --key, --foreign or --declared',
  );
  const outcome = checked(judge, compare)(spec, options, context);
  // One side may have passed the data before the check was stopped.
  if (outcome.result.stopped && outcome.result.valid) outcome.result.valid = undefined;
  return outcome;
}

export const validateTask: Task<ValidateOptions, ValidateResult> = {
  options: {
    allow: option("--allow <n>", "pass if a repair of at most this size exists (default: 0)", "natural"),
    top: option("--top <n>", `name so many of the rows most to blame (default: ${SHOWN.blamed})`, "whole"),
    ...LIMITING,
    ...BY_ENGINE,
  },
  solve: (spec, options, context) => validation(spec, options, context).result,
  nothing: { constraints: [], blamed: [] },
};
