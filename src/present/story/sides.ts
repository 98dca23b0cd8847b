/** A vote as a small table: each value, how many rows say it, and which. */
import type { Database } from "../../model/database.js";
import { counted, some } from "../text/text.js";
import { listed } from "../../tasks/explain/formula-words.js";
import type { Role } from "../../tasks/explain/roles.js";
import type { Vote } from "../../tasks/explain/votes.js";
import { columnWords, valueWords } from "./words.js";

const SHOWN = { sides: 5, ids: 3 };

export interface SidesTable {
  /** What the rows have in common, as in `zip 10115`. */
  key: string;
  sides: { value: string; rows: number; ids: string; own: boolean }[];
  /** The rows that no listed side holds, if there are any. */
  rest: string;
}

/** The strongest sides and the tuple's own, or with `everything` all sides and all their rows. */
export function sidesTable(
  db: Database,
  { relation, joined, clashing }: Role,
  vote: Vote,
  everything = false,
): SidesTable {
  const { own, sides, rows } = vote;
  const shown = everything ? sides : [...new Set([...sides.slice(0, SHOWN.sides), own])];
  const row = db.rowOf[own.tuples[0]];
  const key = joined.map(
    (column) => `${columnWords(relation, column)} ${valueWords(db, relation.column(column)[row])}`,
  );
  const unlisted = rows - shown.reduce((sum, { tuples }) => sum + tuples.length, 0) - vote.empty;
  const rest = [
    unlisted > 0 && `${counted(unlisted, "row")} with ${counted(sides.length - shown.length, "other value")}`,
    vote.empty > 0 && `${counted(vote.empty, "row")} with none`,
  ];
  return {
    key: listed(key),
    sides: shown.map((side) => ({
      value: relation.spell(clashing[0], side.value),
      rows: side.tuples.length,
      ids: some(side.tuples, everything ? Infinity : SHOWN.ids, (tuple) => db.id(tuple)),
      own: side === own,
    })),
    rest: listed(rest.filter((part) => part !== false)),
  };
}
