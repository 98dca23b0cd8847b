/** The ASP programs as text for stock clingo. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { EmitOptions, Program } from "../base/types.js";
import { prioritiesFor, writeAnswers } from "../engines/asp/spaces.js";
import {
  writeConflicts,
  writeRepairs,
  writeUnderConstraints,
  type Priorities,
} from "../engines/asp/translate/programs.js";
import { isDisjunctive } from "../engines/asp/translate/rules.js";
import { aspString } from "../engines/asp/translate/terms.js";
import { termOf, writeTheory } from "../engines/asp/translate/theory.js";
import { Writer } from "../engines/asp/translate/writer.js";
import { writeUpdates } from "../engines/asp/updates.js";
import { declaredComponents } from "../engines/diagnosis.js";
import { PriorityResolver } from "../engines/eval/priority-pairs.js";
import { nativeSpaces } from "../engines/native/spaces.js";
import { criterionOf, type Problem } from "../engines/problem.js";
import { Space } from "../engines/space.js";
import type { Value } from "../model/values.js";
import { ONCE_PER_TUPLE, refuseUnderConstraints, refuseUnlessConsistent, UNDER_CONSTRAINTS_OPTION } from "./causes.js";
import { refuseConflictSemantics } from "./conflicts.js";
import { explained, refuseDiagnosisProblem, repaired } from "./pipeline/goals.js";
import type { Loaded } from "./pipeline/load.js";
import { option, refuseIf, RUNNING, VIOLATIONS } from "./pipeline/options.js";
import { problemFor } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";
import { queryOf } from "./query.js";
import { namedAtoms, namesAtoms, REQUEST, updateProblem } from "./update/request.js";

const MINIMAL = "--heuristic=Domain --enum-mode=domRec";
const OPTIMAL = "--opt-mode=optN --opt-strategy=usc --quiet=1";

/** The pairs that the priorities relate go into the program as facts. */
function priorities(problem: Problem, context: Context): Priorities | undefined {
  if (!criterionOf(problem.semantics)) return undefined;
  const space = nativeSpaces(problem, context)[0]?.space() ?? Space.CONSISTENT;
  const conflicts = [...space.conflicts()];
  return prioritiesFor(problem, () => conflicts, new PriorityResolver(problem.spec, context).resolve(conflicts));
}

function show(writer: Writer, name: string, condition: string): void {
  writer.section("Show");
  writer.add("#defined id/2.", "#show.", `#show ${name}(Id) : ${condition}, id(I,Id).`);
}

function showChanges(writer: Writer, deletion: string): void {
  show(writer, deletion, "del(I)");
  if (writer.db.firstCandidate < writer.db.size)
    writer.add("#defined ins/1.", "#show inserted(Id) : ins(I), id(I,Id).");
}

/** Where no rule can test minimality, clingo's heuristic lists just the minimal sets of the shown changes. */
function preferNoChange(writer: Writer): void {
  writer.section("Try each item as unchanged first");
  writer.add(
    "#heuristic del(I) : endogenous(I). [1, false]",
    "#heuristic ins(I) : candidate(I). [1, false]",
    "#show del/1. #show ins/1.",
  );
}

function emitTheory(spec: Loaded, options: EmitOptions, context: Context): string {
  const { semantics = "subset" } = options;
  if (semantics !== "subset" && semantics !== "cardinality")
    throw refusal(`the ${semantics} semantics is not defined for ab or disjunction`, "use subset or cardinality");
  const writer = new Writer(spec.db, "tuple", context);
  const [what, flags] = semantics === "subset" ? ["minimal", MINIMAL] : ["minimum", `${OPTIMAL} --project`];
  writer.add(`% One answer set for each ${what} diagnosis.`, `% Run: clingo FILE 0 ${flags}`);
  const components = spec.theory!.components.length > 0 ? declaredComponents(spec, context) : [];
  writeTheory(writer, spec, repaired(spec, options, context).rules, components, context);
  if (semantics === "subset")
    writer.add("", "% Try each component as normal first.", "#heuristic ab(C) : component(C). [1, false]");
  else writer.include("c-repairs");
  for (const component of components) writer.add(`id(${termOf(component, writer)},${aspString(component.id)}).`);
  show(writer, "abnormal", "ab(I)");
  writer.add("#show ab/1.");
  return writer.finish(true);
}

function emitUpdates(spec: Loaded, options: EmitOptions, context: Context): string {
  const writer = new Writer(spec.db, "tuple", context);
  const isSubset = options.least === "subset";
  writer.add(
    `% One ${isSubset ? "" : "optimal "}answer set for each ${isSubset ? "minimal" : "best"} update.`,
    `% Run: clingo FILE 0 ${isSubset ? `${MINIMAL} --opt-mode=ignore` : OPTIMAL}`,
  );
  writeUpdates(writer, updateProblem(spec, namedAtoms(spec, options), { ...options, engine: "asp" }, context));
  if (isSubset) preferNoChange(writer);
  showChanges(writer, "deleted");
  writer.add("#show side_effect(F) : side_effect(F).");
  return writer.finish(true);
}

export function writeProgram(spec: Loaded, given: EmitOptions, context: Context, rulesOnly = false): string {
  if (namesAtoms(given)) return emitUpdates(spec, given, context);
  const program: Program = given.program ?? (spec.theory ? "diagnosis" : "repairs");
  if (spec.theory && program === "diagnosis") return emitTheory(spec, given, context);
  refuseDiagnosisProblem(spec, `the ${program} program`);
  const semantics = given.semantics ?? (program === "c-repairs" ? "cardinality" : "subset");
  const options = { ...given, semantics };
  const smallest = semantics === "cardinality" || program === "c-repairs";
  const writer = new Writer(spec.db, semantics === "null" ? "cell" : "tuple", context, rulesOnly);

  if (program === "answers") {
    const arity = queryOf(spec, "answers").rule.head.args.length;
    const problem = problemFor(spec, spec.constraints, "answers", options, context);
    const byHeuristic = !smallest && problem.plan.isGeneral && !isDisjunctive(problem.plan);
    writer.add(
      byHeuristic
        ? "% One answer set for each repair. The consistent answers are in all of them, and the possible answers in some."
        : "% The consistent answers are the atoms of the last line printed; with brave, the possible answers.",
      `% Run: clingo FILE 0 ${byHeuristic ? MINIMAL : "--enum-mode=cautious"}${smallest ? ` ${OPTIMAL}` : ""}`,
    );
    writeAnswers(writer, problem, priorities(problem, context), arity);
    if (byHeuristic) preferNoChange(writer);
    return writer.finish();
  }
  const goals = program === "causes" ? explained(spec, options, context) : repaired(spec, options, context);
  const answer = goals.rules[0].head.args;
  if (answer.some((term) => typeof term === "string"))
    throw refusal(
      "the causes program explains one answer, but the query has variables",
      "choose one with --query",
      spec.query!.rule.span,
    );
  if (options.underConstraints) refuseUnlessConsistent(spec, context);
  const problem = problemFor(spec, goals.rules, program === "conflicts" ? "conflicts" : "sets", options, context);
  const goal = { plan: problem.plan, answer: answer as Value[] };
  if (program === "conflicts") {
    writer.add("% Run: clingo FILE 0");
    writeConflicts(writer, goal, true);
    show(writer, "conflict", "in(I)");
    return writer.finish(true);
  }
  const byHeuristic = !smallest && !problem.constraints && problem.plan.isGeneral && !isDisjunctive(problem.plan);
  const listsCauses = program === "causes" && !byHeuristic;
  const each = listsCauses ? "cause and contingency set" : program === "diagnosis" ? "diagnosis" : "repair";
  writer.add(
    `% One ${smallest ? "optimal " : ""}answer set for each ${each}, under the ${semantics} semantics.`,
    ...(program === "causes" && byHeuristic
      ? ["% Each of its changes is a cause, and the others are a contingency set."]
      : []),
    `% Run: clingo FILE 0${smallest ? ` ${OPTIMAL}` : byHeuristic ? ` ${MINIMAL}` : ""}`,
  );
  if (problem.constraints) writeUnderConstraints(writer, goal, problem.constraints);
  else
    writeRepairs(writer, goal, {
      byDiagnosis: program === "diagnosis",
      priorities: priorities(problem, context),
      testMinimality: true,
    });
  if (smallest) writer.include("c-repairs");
  if (byHeuristic) preferNoChange(writer);
  if (!listsCauses)
    showChanges(writer, program === "diagnosis" ? "abnormal" : semantics === "null" ? "nulled" : "deleted");
  else {
    writer.include("causes");
    writer.add(
      "",
      "% counted(I, K): changing I counts as K.",
      options.oncePerTuple ? "counted(cell(T,C),T) :- change(cell(T,C))." : "counted(I,I) :- change(I).",
    );
  }
  return writer.finish(true);
}

const PROGRAMS: Program[] = ["repairs", "s-repairs", "c-repairs", "diagnosis", "causes", "conflicts", "answers"];

function refuse(options: EmitOptions): void {
  const { semantics = "subset", program } = options;
  if (program === "conflicts") refuseConflictSemantics(options);
  refuseUnderConstraints(options);
  refuseIf(options.least && !namesAtoms(options), "--least orders updates", "add --delete or --insert");
  refuseIf(
    namesAtoms(options) && (program ?? options.semantics ?? options.query),
    "--delete and --insert ask for the program of an update",
    "drop --program, --semantics and --query",
  );
  refuseIf(
    (program === "s-repairs" && semantics !== "subset" && semantics !== "null") ||
      (program === "c-repairs" && criterionOf(semantics)),
    `${program} are not the ${semantics} repairs`,
    "use --program repairs",
  );
  refuseIf(
    program !== "causes" && (options.violations || options.oncePerTuple || options.underConstraints),
    "--violations, --once-per-tuple and --under-constraints belong to the causes program",
    "add --program causes",
  );
}

export const emitTask: Task<EmitOptions, string> = {
  reads: "all rows",
  options: {
    ...RUNNING,
    program: option("--program <name>", PROGRAMS.join(", "), PROGRAMS),
    violations: VIOLATIONS,
    oncePerTuple: ONCE_PER_TUPLE,
    underConstraints: UNDER_CONSTRAINTS_OPTION,
    ...REQUEST,
  },
  refuse,
  solve: writeProgram,
};
