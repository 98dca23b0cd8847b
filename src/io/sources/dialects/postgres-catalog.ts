/** Questions to PostgreSQL's catalog, each put once for many tables. Planning one costs more than answering it. */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import { groupBy } from "../../../base/collections/group-by.js";
import type { Connection } from "../connection.js";
import { familyOf, type ListedTable } from "../schema.js";

/** In a question, these stand for the table's oid, and for an array of it and those of the tables below. */
export const [TABLE, FAMILY] = ["whydl_table", "whydl_family"];

/** Gives the rows of the answer for one table. */
export type AskCatalog = (question: string) => string[][];

/** One for each table. */
export function askingTogether(connection: Connection, tables: ListedTable[]): AskCatalog[] {
  const subjects = tables.map(
    (table, at) => `(${at}, ${table.oid}::oid, '{${familyOf(table).map(({ oid }) => oid)}}'::oid[])`,
  );
  const answers = new Map<string, Map<number, string[][]>>();
  const answerTo = (question: string): Map<number, string[][]> => {
    // The planner overrates a recursive query, and would compile it.
    const rows = connection.list(
      `SET LOCAL jit = off; SELECT whydl_place, answer.*
       FROM (VALUES ${subjects.join(", ")}) subject(whydl_place, ${TABLE}, ${FAMILY}), LATERAL (${question}) answer;
       SET LOCAL jit TO DEFAULT`,
    );
    return groupBy(rows, ([place]) => Number(place));
  };
  return tables.map(
    (_, at) => (question) =>
      (getOrInsert(answers, question, () => answerTo(question)).get(at) ?? []).map((row) => row.slice(1)),
  );
}
