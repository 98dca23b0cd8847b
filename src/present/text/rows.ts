/** Tuples with their values, for people. */
import type { Plan } from "../../engines/plan/plan.js";
import type { Database, Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { ANY } from "../../model/rules.js";
import { bracketed, table, type ShownCell, type MarkedCell, type Screen } from "./text.js";

/** A table of up to so many columns usually fits, and so keeps their order. */
const NARROW_TABLE = 6;

/** A row's cells that clash, by column, the most telling first. */
export type Marks = Map<number, Omit<MarkedCell, "text">>;

export interface ItemRow {
  lead: string[];
  item: Item;
  marks?: Marks;
}

export function cellsOf(db: Database, tuple: number): string[] {
  return db.relationOf[tuple].shown(db.rowOf[tuple]);
}

export function markedCells(db: Database, tuple: number, marks?: Marks, empty = ""): ShownCell[] {
  return cellsOf(db, tuple).map((text, column) =>
    marks?.has(column) ? { text, ...marks.get(column)! } : text || empty,
  );
}

/** The first column, which usually identifies a row, then those that clash, those that rules use, and the rest. */
function columnsByInterest(relation: Relation, { goals, views }: Plan, marks: (Marks | undefined)[]): number[] {
  const all = [...relation.uses.keys()];
  if (relation.arity <= NARROW_TABLE) return all;
  const atoms = [...goals, ...views]
    .flatMap((rule) => rule.atoms)
    .filter(({ predicate }) => predicate.relation === relation);
  const marked = (suspect: boolean): number[] =>
    marks.flatMap((own) => [...(own ?? [])].flatMap(([column, mark]) => (mark.suspect === suspect ? [column] : [])));
  const used = all.filter((column) => atoms.some(({ args }) => args[column] !== ANY));
  return [...new Set([0, ...marked(true), ...marked(false), ...used, ...all])];
}

/** A line for the header and one for each row: its `lead`, its item's id and, where the id does not, its values. */
export function itemTable(
  plan: Plan,
  unit: Unit,
  header: string[],
  rows: ItemRow[],
  screen: Screen,
  indent = "",
): string[] {
  const { db } = plan;
  const tuples = rows.map(({ item }) => db.tupleOf(item, unit));
  const relations = new Set(tuples.map((tuple) => db.relationOf[tuple]));
  const [only] = relations;
  const named = (at: number, columns: number[]): string => {
    const cells = markedCells(db, tuples[at], rows[at].marks, "null");
    const text = (cell: ShownCell): string => (typeof cell === "string" ? cell : bracketed(cell.text, cell.suspect));
    return columns
      .map((column) => `${db.relationOf[tuples[at]].columnName(column)}: ${text(cells[column])}`)
      .join(", ");
  };
  const isRow = (tuple: number): boolean => db.rowOf[tuple] < db.relationOf[tuple].tableRows;
  let extra = ["values"];
  let values: (at: number) => ShownCell[];
  if (unit === "cell") {
    extra = ["column", "value"];
    values = (at) => {
      const column = db.columnOf(rows[at].item);
      return [
        db.relationOf[tuples[at]].columnName(column),
        markedCells(db, tuples[at], rows[at].marks, "null")[column],
      ];
    };
  } else if (!tuples.some(isRow)) [extra, values] = [[], () => []];
  else if (relations.size > 1)
    values = (at) => [
      isRow(tuples[at]) ? named(at, columnsByInterest(db.relationOf[tuples[at]], plan, [rows[at].marks])) : "",
    ];
  else {
    const columns = columnsByInterest(
      only,
      plan,
      rows.map(({ marks }) => marks),
    );
    extra = columns.map((column) => only.columnName(column));
    values = (at) => {
      const cells = markedCells(db, tuples[at], rows[at].marks);
      return columns.map((column) => cells[column]);
    };
  }
  const body = rows.map(({ lead, item }, at) => [...lead, db.id(item, unit), ...values(at)]);
  return table([...header, unit, ...extra], body, screen, header.length + 1, indent);
}
