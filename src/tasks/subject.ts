/** Decides what a command is about (the query, the constraints or a diagnosis problem), and names its items. */
import { parse } from "../../grammar/parse.js";
import type { AtomNode } from "../../grammar/syntax.js";
import type { Loaded } from "./pipeline/load.js";
import { VIOLATION, type Rule } from "../spec/model.js";
import type { Item, Unit } from "../spec/data/database.js";
import type { Value } from "../spec/data/values.js";
import { WhydlError } from "../base/diagnostics/error.js";
import { Problems, refusal } from "../base/diagnostics/problems.js";
import { Source } from "../base/diagnostics/source.js";
import { didYouMean } from "../base/diagnostics/suggest.js";
import { aspCases } from "../engines/asp/spaces.js";
import { nativeCases } from "../engines/native/spaces.js";
import { criterionOf, usesAsp, type Case, type Problem } from "../engines/problem.js";
import { findDerivation, tuplesIn } from "../engines/native/join/derivation.js";
import { planFor, type Plan } from "../engines/plan/plan.js";
import type { Context } from "../base/context.js";
import type { SolveOptions } from "../base/types.js";

export interface Subject {
  goals: Rule[];
  /** Whether the goals come from the query. */
  isQuery: boolean;
  nameOf(answer: Value[]): string;
}

export function refuseDiagnosisProblem({ theory }: Loaded, command: string): void {
  if (theory)
    throw refusal(
      `${command} has no meaning for a specification with ab, #component or disjunction`,
      "use diagnose or conflicts",
      theory.span,
    );
}

/** What `causes` and `contingencies` explain: the query, or else the violation of the constraints. */
export function explained(spec: Loaded, options: { violations?: boolean; query?: string }): Subject {
  const { query, constraints, db } = spec;
  if (options.violations && options.query !== undefined)
    throw refusal("--violations and --query ask for different things", "give one of them");
  if (query && !options.violations)
    return { goals: [query.rule], isQuery: true, nameOf: (answer) => db.values.showAtom(query.name, answer) };
  if (constraints.length > 0) return { goals: constraints, isQuery: false, nameOf: () => "violations" };
  if (options.violations)
    throw refusal(
      "--violations needs constraints, and there are none",
      "add one, or drop the flag to explain the query",
    );
  throw refusal(
    "there is no query and no constraint",
    'add  ?- q.  or  :- r(X), s(X).  to a .dl file, or give --query or --fd "a -> b"',
  );
}

/** What repairs must falsify: the constraints, or else the query, with all its answers. */
export function repaired(spec: Loaded, options: { query?: string }, context: Context): Subject {
  const hasConstraints = spec.constraints.length > 0 || spec.theory?.clauses.some(({ heads }) => heads.length === 0);
  if (spec.query && !hasConstraints)
    return { goals: [{ ...spec.query.rule, head: VIOLATION }], isQuery: true, nameOf: () => spec.query!.name };
  if (options.query !== undefined)
    context.problems.warn(
      undefined,
      "--query has no effect here: this command uses the constraints when there are any",
    );
  return spec.theory
    ? { goals: spec.constraints, isQuery: false, nameOf: () => "violations" }
    : explained(spec, { violations: Boolean(hasConstraints) });
}

export function problemFor(
  spec: Loaded,
  goals: Rule[],
  { semantics = "subset", engine = "auto" }: SolveOptions,
  context: Context,
): Problem {
  const [priority] = spec.priorities;
  if (priority && !criterionOf(semantics)) {
    context.problems.warn(
      priority.span,
      `priorities have no effect under the ${semantics} semantics`,
      "add --semantics global, pareto or completion",
    );
  } else if (!priority && criterionOf(semantics)) {
    context.problems.warn(
      undefined,
      `there are no priorities, so the ${semantics} semantics is the subset semantics`,
      "state them with #prefer or #blame",
    );
  }
  return { spec, plan: planFor(spec, goals, semantics === "null" ? "cell" : "tuple", context), engine, semantics };
}

export function casesOf(problem: Problem, context: Context): Case[] {
  const { values } = problem.spec.db;
  return (usesAsp(problem.engine) ? aspCases : nativeCases)(problem, context).sort((a, b) =>
    values.compareLists(a.answer, b.answer),
  );
}

/** The tuples of a violation that no repair can touch. */
export function exogenousConflict(plan: Plan, answer: Value[], context: Context): string[] {
  return tuplesIn(findDerivation(plan, answer, () => true, context) ?? []).map((tuple) => plan.db.id(tuple));
}

/** The atom that `text` spells, if it spells one. */
export function parseAtom(text: string): AtomNode | undefined {
  const problems = new Problems(() => undefined);
  const [statement, ...others] = parse(new Source("id", `${text}.`), problems);
  const isAtom =
    !problems.any &&
    others.length === 0 &&
    statement?.kind === "rule" &&
    statement.heads.length === 1 &&
    statement.body.length === 0;
  return isAtom ? statement.heads[0] : undefined;
}

export interface Reference {
  tuple: number;
  column?: number;
}

export function resolveId(spec: Loaded, id: string): Reference {
  const { db, catalog } = spec;
  const [, name, column] = /^(.*?)\s*(?:\[\s*(\d+)\s*\])?$/s.exec(id.trim().normalize("NFC"))!;
  const unknown = (hint: string): WhydlError => refusal(`there is no tuple ${id}`, hint);
  const row = /^([^("]*?)\s*#\s*(\d+)$/.exec(name);
  const atom = row ? undefined : parseAtom(name);
  if (!row && !atom) throw unknown('an id looks like r(a,b), city("São Paulo") or staff#3; quote it for the shell');
  const predicate = row?.[1] ?? atom!.name.text;
  const relation = db.relations.get(predicate);
  if (!relation)
    throw unknown(
      catalog.entries.has(predicate)
        ? `${predicate} is a view; only stored tuples have ids`
        : didYouMean(predicate, [...db.relations.keys()], "the relations are"),
    );
  let index: number | undefined =
    row && Number(row[2]) >= 1 && Number(row[2]) <= relation.tableRows ? Number(row[2]) - 1 : undefined;
  try {
    if (atom) index = relation.factRow(catalog.ground(catalog.entries.get(predicate)!, atom));
  } catch (error) {
    throw error instanceof WhydlError
      ? unknown(error.diagnostics.map(({ message, hint }) => `${message}; ${hint}`).join())
      : error;
  }
  if (index === undefined) {
    const facts = relation.tuples.slice(relation.tableRows, relation.tableRows + 1000).map((tuple) => db.id(tuple));
    throw unknown(
      relation.table
        ? `the rows of ${predicate} are ${predicate}#1 to ${predicate}#${relation.tableRows}`
        : didYouMean(name, facts, "its facts are"),
    );
  }
  if (column !== undefined && (Number(column) < 1 || Number(column) > relation.arity))
    throw refusal(`there is no cell ${id}`, `${predicate} has the columns 1 to ${relation.arity}`);
  return { tuple: relation.tuples[index], column: column === undefined ? undefined : Number(column) - 1 };
}

export function resolveItem(spec: Loaded, id: string, unit: Unit): Item {
  const { tuple, column } = resolveId(spec, id);
  if (unit === "tuple" && column !== undefined)
    throw refusal(`${id} is a cell, but this asks about tuples`, "drop the column, or use --semantics null");
  if (unit === "cell" && column === undefined)
    throw refusal(`${id} is a tuple, but the null semantics changes cells`, `name a cell, as in ${id}[1]`);
  return column === undefined ? tuple : spec.db.cell(tuple, column);
}
