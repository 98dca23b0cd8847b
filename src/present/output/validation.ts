/** The result of `validate`, for people and for CI servers. */
import { citationOf, shortPlace } from "../../base/diagnostics/source.js";
import type { ConstraintSummary, ValidateOptions, ValidateResult } from "../../base/types.js";
import { fixedPlan } from "../../engines/plan/plan.js";
import type { Database } from "../../model/database.js";
import { fileAndLine } from "../../tasks/explain/proofs.js";
import { validation, type Validation } from "../../tasks/validate/validate.js";
import { csvRows, type CsvCell } from "../text/csv.js";
import { junitLines, type TestCase } from "./junit.js";
import type { Show } from "./printer.js";
import { cellsOf, itemTable } from "../text/rows.js";
import { clip, counted, heading, number, table, wrap, type Screen } from "../text/text.js";

function sizeSentence({ valid, smallest, unrepairable }: ValidateResult, allow: number): string {
  if (unrepairable) return " No repair exists.";
  if (!smallest) return "";
  const { atLeast, atMost } = smallest;
  const size =
    atLeast === atMost ? number(atLeast) : valid ? `at most ${number(atMost!)}` : `at least ${number(atLeast)}`;
  return ` A smallest repair has size ${size}, and the allowance is ${number(allow)}.`;
}

function verdictOf(result: ValidateResult, allow: number): string {
  const { valid, constraints, unchecked } = result;
  const rest = unchecked ? `, and ${number(unchecked.length)} more not checked` : "";
  const count = constraints.filter(({ violated }) => violated).length;
  const all = counted(constraints.length, "constraint");
  if (valid && count === 0) return `Valid: ${all} checked, none violated${rest}.`;
  const isOpen = constraints.some(({ violated }) => violated === undefined);
  const share = `${isOpen ? "at least " : ""}${number(count)} of ${all} violated`;
  return `${valid === undefined ? "Undecided" : valid ? "Tolerated" : "Not valid"}: ${share}${rest}.${sizeSentence(result, allow)}`;
}

function* tableLines(outcome: Validation, db: Database, allow: number, screen: Screen): Generator<string> {
  const { result, constraints, blamed } = outcome;
  yield* heading(verdictOf(result, allow), screen);
  const body = result.constraints.map(({ violated, rows, exact }, at) => [
    violated === undefined ? "unknown" : violated ? "violated" : "holds",
    violated ? `${number(rows)}${exact ? "" : "+"}` : "",
    shortPlace(constraints[at].span),
    citationOf(constraints[at].span),
  ]);
  const unchecked = (result.unchecked ?? []).map(({ name, table, reason }) => [
    "unchecked",
    "",
    "--declared",
    `"${name}" ${table}: ${reason}`,
  ]);
  yield* ["", ...table(["result", "rows", "place", "constraint"], [...body, ...unchecked], screen, 3)];
  if (blamed.length === 0) return;
  const short = new Map(result.constraints.map(({ name }, at) => [name, constraints[at].span.label ?? body[at][2]]));
  const rows = blamed.map((item, at) => {
    const [first, ...others] = result.blamed[at].constraints;
    return { item, lead: [clip(short.get(first)!, 30) + (others.length > 0 ? ` +${others.length}` : "")] };
  });
  const violated = constraints.flatMap(({ rules }, at) => (result.constraints[at].violated ? rules : []));
  yield* ["", ...heading("Most to blame:", screen)];
  yield* itemTable(fixedPlan(db, violated, []), "tuple", ["against"], rows, screen);
  yield* ["", ...wrap("causes --violations --tuple ID tells a row's story.", screen)];
}

function rowLine(db: Database, tuple: number): string {
  const relation = db.relationOf[tuple];
  if (db.rowOf[tuple] >= relation.tableRows) return db.id(tuple);
  const cells = cellsOf(db, tuple).map((cell, column) => `${relation.columnName(column)}: ${clip(cell, 80) || "null"}`);
  return `${db.id(tuple)}  ${cells.join(", ")}`;
}

/** A tolerated violation is a skipped test, and so is an unchecked constraint. A stopped run always has an error, so that no server takes it for a pass. */
function testCases({ result, constraints, examples }: Validation, db: Database, allow: number): TestCase[] {
  const problemOf = ({ violated, rows, exact, statement }: ConstraintSummary, at: number): TestCase["problem"] => {
    if (violated === false && (!result.stopped || result.valid === false)) return undefined;
    if (!violated) return { kind: "error", message: "The run was stopped.", details: [statement] };
    const message = `Violated, by ${exact ? "" : "at least "}${counted(rows, "row")}.${sizeSentence(result, allow)}`;
    const details = [statement, ...examples[at].map((tuple) => rowLine(db, tuple))];
    return { kind: result.valid ? "skipped" : result.valid === false ? "failure" : "error", message, details };
  };
  const checked = result.constraints.map((summary, at): TestCase => {
    return { name: summary.name, ...fileAndLine(constraints[at].span), problem: problemOf(summary, at) };
  });
  const unchecked = (result.unchecked ?? []).map(({ name, table, reason }): TestCase => ({
    name,
    file: "--declared",
    problem: { kind: "skipped", message: `Not checked: ${reason}.`, details: [table] },
  }));
  return [...checked, ...unchecked];
}

function csvOf({ constraints, unchecked = [] }: ValidateResult): Iterable<CsvCell[]> {
  const others = unchecked.map(({ name, table, reason }) => ({
    name,
    place: "--declared",
    statement: `${table}: not checked: ${reason}`,
  }));
  return csvRows(["name", "place", "statement", "violated", "rows", "exact"], [...constraints, ...others]);
}

export const showValidation: Show<ValidateOptions> = (spec, options, printer, context) => {
  const outcome = validation(spec, options, context);
  const [{ result }, { db }, { allow = 0 }] = [outcome, spec, options];
  if (printer.flags.format === "junit") {
    printer.print(junitLines("whydl validate", testCases(outcome, db, allow)));
    return result;
  }
  const formats = { table: () => tableLines(outcome, db, allow, printer.screen), csv: () => csvOf(result) };
  return printer.result(result, formats);
};
