/** The cells of the rows that a result names, for `--values`. */
import type { Result } from "../../base/types.js";
import type { Database } from "../../model/database.js";

/** The fields of results that hold ids. Elsewhere a text that looks like one is an answer, a value or a message. */
const ID_FIELDS = new Set([
  "id",
  "cell",
  "contingency",
  "set",
  "sets",
  "exogenousConflict",
  "counterexample",
  "remaining",
  "examples",
]);

function* idsIn(value: unknown, holdsIds: boolean): Generator<string> {
  if (typeof value === "string" && holdsIds) yield value;
  else if (Array.isArray(value)) for (const member of value) yield* idsIn(member, holdsIds);
  else if (typeof value === "object" && value !== null)
    for (const [field, member] of Object.entries(value)) yield* idsIn(member, ID_FIELDS.has(field));
}

/** A cell's id leads to its whole row. A component of a diagnosis is no row, and is left out. */
export function rowsNamedIn(result: unknown, db: Database): NonNullable<Result["rows"]> {
  const facts = new Map<string, number>();
  db.relationOf.forEach(({ tableRows }, tuple) => db.rowOf[tuple] >= tableRows && facts.set(db.id(tuple), tuple));
  const tupleOf = (id: string): number | undefined => {
    const mark = id.indexOf("#");
    const relation = db.relations.get(id.slice(0, mark));
    return facts.get(id) ?? relation?.tuples[relation.rowWithId(id.slice(mark + 1).normalize("NFC")) ?? -1];
  };
  const rows = [...new Set(idsIn(result, false))].flatMap((id) => {
    const tuple = tupleOf(id) ?? tupleOf(id.replace(/\[\d+\]$/, ""));
    if (tuple === undefined) return [];
    const relation = db.relationOf[tuple];
    const cells = relation.shown(db.rowOf[tuple]).map((text, column) => [relation.columnName(column), text || null]);
    return [[id, Object.fromEntries(cells)]];
  });
  return Object.fromEntries(rows);
}
