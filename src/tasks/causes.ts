import type { Loaded } from "./pipeline/load.js";
import { groupBy } from "../base/collections/group-by.js";
import type { Item, Unit } from "../spec/data/database.js";
import type { Value } from "../spec/data/values.js";
import { failure, refusal } from "../base/diagnostics/problems.js";
import { criterionOf, type Problem } from "../engines/problem.js";
import type { Context, StopReason } from "../base/context.js";
import { LIMITS } from "../base/limits.js";
import type { Space } from "../engines/space.js";
import type { Cause, CausesOptions, CausesResult, Explanation } from "../base/types.js";
import { contingencyOf, Ranker, type Ranked, type Target, type Wanted } from "./ranking.js";
import {
  casesOf,
  exogenousConflict,
  explained,
  problemFor,
  refuseDiagnosisProblem,
  resolveId,
  resolveItem,
  type Subject,
} from "./subject.js";

/** One answer's explanation, with what the terminal and the report need besides the public fields. */
export interface Explained {
  explanation: Explanation;
  answer: Value[];
  space?: Space;
  ranked: Ranked[];
}

export interface CausesOutcome {
  result: CausesResult;
  details: Explained[];
  subject: Subject;
  problem: Problem;
  /** What the listed causes are. */
  unit: Unit;
  /** What `--tuple` names. */
  asked?: Item[];
}

/** The largest size whose responsibility is strictly above the fraction. */
function ceilingAbove(text: string): number {
  const fraction = /^(\d+)\s*\/\s*(\d+)$/.exec(text.trim());
  const decimal = /^(\d*)(?:\.(\d+))?$/.exec(text.trim());
  const [numerator, denominator] = fraction
    ? [BigInt(fraction[1]), BigInt(fraction[2])]
    : decimal?.[0]
      ? [BigInt(decimal[1] + (decimal[2] ?? "")), 10n ** BigInt(decimal[2]?.length ?? 0)]
      : [1n, 0n];
  if (numerator > denominator || denominator === 0n)
    throw refusal(`--above takes a responsibility between 0 and 1, not ${text}`, "write it like 1/3");
  return numerator === 0n ? Infinity : Number((denominator - 1n) / numerator);
}

function wantedBy(options: CausesOptions): Wanted {
  const { above, top = Infinity, semantics, approximate, responsibility } = options;
  const mostResponsible = Boolean(options.mostResponsible) || semantics === "cardinality";
  const ceiling = above === undefined ? Infinity : ceilingAbove(above);
  const needsSizes = responsibility !== false || mostResponsible || ceiling < Infinity || top < Infinity;
  return { ceiling, mostResponsible, top, depth: approximate ? "bounds" : needsSizes ? "size" : "cause" };
}

/** Under the null semantics a tuple stands for all its cells. */
function askedItems(spec: Loaded, id: string, unit: Unit, byTuple: boolean): Item[] {
  const { tuple, column } = resolveId(spec, id);
  if (unit === "cell" && column === undefined)
    return spec.db.relationOf[tuple].uses.map((_, index) => spec.db.cell(tuple, index));
  return [resolveItem(spec, id, byTuple ? "tuple" : unit)];
}

function targetsIn(space: Space, asked: Item[] | undefined, tupleOf?: (cell: Item) => number): Target[] {
  const targets: Target[] = [];
  for (const item of asked ?? []) {
    const location = space.locate(item);
    if (location) targets.push({ item, places: [location] });
  }
  for (const placed of asked ? [] : space.parts) {
    placed.items.forEach((leader, vertex) => {
      const places = [{ placed, vertex }];
      for (const item of space.twins.members(leader)) targets.push({ item, places });
    });
  }
  targets.sort((a, b) => a.item - b.item);
  if (!tupleOf) return targets;
  return Array.from(
    groupBy(targets, ({ item }) => tupleOf(item)),
    ([item, cells]) => ({ item, places: cells.map((cell) => ({ ...cell.places[0], cell: cell.item })) }),
  );
}

export function findCauses(spec: Loaded, options: CausesOptions, context: Context): CausesOutcome {
  refuseDiagnosisProblem(spec, "causes");
  const { db } = spec;
  const subject = explained(spec, options);
  const wanted = wantedBy(options);
  const problem: Problem = {
    ...problemFor(spec, subject.goals, options, context),
    oncePerTuple: options.oncePerTuple,
    needsConflicts: wanted.depth === "bounds",
    conflictsSuffice: wanted.depth !== "size" && !criterionOf(options.semantics ?? "subset"),
    needsFallback: true,
  };
  const { plan } = problem;
  const byTuple = options.by === "tuple" && plan.unit === "cell";
  const unit = byTuple ? "tuple" : plan.unit;
  const asked = options.tuple === undefined ? undefined : askedItems(spec, options.tuple, plan.unit, byTuple);
  const withContingency = options.responsibility !== false && (options.contingency || asked !== undefined);
  const publish = (ranked: Ranked): Cause => {
    const { item, size, lower } = ranked;
    const id = db.id(item, unit);
    if (options.responsibility === false) return { id };
    const cause: Cause = { id, size, responsibility: 1 / size, exact: size === lower };
    if (size !== lower) cause.sizeAtLeast = lower;
    if (withContingency) cause.contingency = contingencyOf(ranked, context).map((member) => db.id(member, plan.unit));
    return cause;
  };

  const details: Explained[] = [];
  let stopped: StopReason | undefined;
  let certain = true;
  let contingencyIds = 0;
  const guarded = (work: () => void): void => void (stopped = context.untilStopped(work) ?? stopped);
  for (const { answer, space: open } of casesOf(problem, context)) {
    guarded(() => {
      const space = open();
      if (!space.violated) return;
      const ranker = new Ranker(
        space,
        targetsIn(space, asked, byTuple ? (cell) => db.tupleOf(cell, "cell") : undefined),
        wanted,
        context,
      );
      context.stage("solve");
      guarded(() => ranker.run());
      context.stage("collect");
      const ranking = ranker.result(stopped !== undefined);
      certain &&= ranking.certain;
      if (
        withContingency &&
        (contingencyIds += ranking.causes.reduce((sum, { size }) => sum + size, 0)) > LIMITS.contingencyIds
      ) {
        throw failure(
          "limit",
          `these contingency sets would hold over ${LIMITS.contingencyIds.toLocaleString("en")} ids`,
          "narrow the list with --top or --tuple",
        );
      }
      const reason = space.unrepairable ? exogenousConflict(plan, answer, context) : undefined;
      const causes = ranking.causes.map(publish);
      const explanation = {
        query: subject.nameOf(answer),
        holds: true,
        smallest: ranking.smallest,
        exogenousConflict: reason,
        causes,
      };
      details.push({ explanation, answer, space, ranked: ranking.causes });
      context.count("causes", ranking.causes.length);
    });
    context.release();
  }
  const head = subject.goals[0].head.args;
  if (details.length === 0 && !stopped && head.every((term) => typeof term === "number")) {
    details.push({ answer: head, ranked: [], explanation: { query: subject.nameOf(head), holds: false, causes: [] } });
  }
  return {
    result: { complete: certain && !stopped, stopped, results: details.map(({ explanation }) => explanation) },
    details,
    subject,
    problem,
    unit,
    asked,
  };
}
