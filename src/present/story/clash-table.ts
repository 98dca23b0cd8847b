/** A list of rows that violate constraints: the cells that clash are marked, and each row says why. */
import type { Context } from "../../base/context.js";
import type { Database, Unit } from "../../model/database.js";
import { itemTable, type ItemRow, type Marks } from "../text/rows.js";
import { counted, paint, some, wrap, type Screen } from "../text/text.js";
import { bestEffort } from "../../tasks/explain/best-effort.js";
import { findInvolvements, type Involvement, type Subject } from "../../tasks/explain/involvements.js";
import type { WrittenRule } from "../../tasks/explain/roles.js";
import { columnWords, involvementWords, PARTNERS } from "./words.js";

const REASONS_OF_EACH = 3;

export const NOT_LOOKED_UP = "Which rules and cells are involved could not be looked up within this run's limits.";

/** `cause` is the column of a cell that is itself a cause. It is marked even if it is only joined. */
export function marksOf(involvements: Involvement[], cause?: number): Marks {
  const marks: Marks = new Map();
  for (const { role, suspect, vote, matches } of involvements) {
    for (const column of cause === undefined ? role.clashing : [cause]) {
      if (marks.has(column) && (marks.get(column)!.suspect || !suspect)) continue;
      const isCompared = suspect && role.clashing.includes(column);
      marks.set(column, {
        suspect,
        rival: !isCompared
          ? undefined
          : vote
            ? role.relation.spell(column, vote.rival.value)
            : matches?.rivalOf(column),
      });
    }
  }
  return marks;
}

export function marksLegend(marks: Marks[]): string {
  const has = (suspect: boolean): boolean =>
    marks.some((own) => [...own.values()].some((mark) => mark.suspect === suspect));
  if (!has(false)) return has(true) ? "[ ] marks a cell that clashes." : "";
  return `${has(true) ? "[ ] marks a cell that clashes; ( ) one" : "( ) marks a cell"} that clashes, but has the most rows on its side.`;
}

/** A row that is suspect somewhere is listed for that, and not for the rows that it outvotes elsewhere. */
export function decisive(involvements: Involvement[]): Involvement[] {
  return involvements[0]?.suspect ? involvements.filter(({ suspect }) => suspect) : involvements;
}

export function reasons(db: Database, relevant: Involvement[], cited = new Set<WrittenRule>()): string[] {
  const told = relevant.slice(0, relevant[0]?.suspect ? REASONS_OF_EACH : 1);
  const lines = told.map((one) => `${involvementWords(db, one)} (${one.role.statement.name})`);
  for (const { role } of told) cited.add(role.statement);
  const rest = relevant.slice(told.length);
  const columns = new Set(
    rest.flatMap(({ role }) => role.clashing.map((column) => columnWords(role.relation, column))),
  );
  const where = columns.size > 0 ? `, in ${some([...columns], PARTNERS.more)}` : "";
  return rest.length > 0 ? [...lines, `and ${counted(rest.length, "more clash", "more clashes")}${where}`] : lines;
}

/** Like `itemTable`. `below` gives further lines for the row at a position. */
export function* clashTable(
  subject: Subject,
  unit: Unit,
  header: string[],
  rows: ItemRow[],
  screen: Screen,
  context: Context,
  below: (at: number) => string[] = () => [],
): Generator<string> {
  const { plan } = subject;
  const { db } = plan;
  const items = rows.map(({ item }) => item);
  const involvementsOf = bestEffort(context, (own) => findInvolvements(subject, items, unit, own));
  const found = items.map((item) => decisive(involvementsOf?.(item) ?? []));
  const marked = rows.map((row, at) => ({
    ...row,
    marks: marksOf(found[at], unit === "cell" ? db.columnOf(row.item) : undefined),
  }));
  const lines = itemTable(plan, unit, header, marked, screen);
  const cited = new Set<WrittenRule>();
  yield lines[0];
  for (const at of rows.keys()) {
    yield lines[at + 1];
    for (const reason of reasons(db, found[at], cited)) yield* wrap(reason, screen, "    ", "      ");
    yield* below(at);
  }
  // The id of an inline fact is all that is shown of it, and has no marks.
  const withCells = marked.filter(({ item }) => unit === "cell" || db.relationOf[db.tupleOf(item, unit)].table);
  const notes = [
    involvementsOf ? marksLegend(withCells.map(({ marks }) => marks)) : NOT_LOOKED_UP,
    ...[...cited].flatMap(({ name, text }) => (text ? [`${name}  ${text}`] : [])),
  ].flatMap((note) => wrap(note, screen, "", "    "));
  if (notes.length > 0) yield* ["", ...notes.map((line) => paint(line, "dim", screen))];
}
