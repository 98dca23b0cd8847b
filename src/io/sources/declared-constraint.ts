/** A constraint of a schema, as `--declared` hands it on to be made into rules. */
import type { Name } from "../../../grammar/syntax.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Judgement } from "./verdicts.js";

export type Demand =
  | { demand: "not null" }
  | { demand: "unique"; nullsAreEqual?: boolean }
  | { demand: "check"; condition?: string }
  | { demand: "foreign"; parent?: string; parentColumns: number[]; parents?: Judgement };

/** Columns count from 0, in the table that holds the rows. */
export type ConstraintMeaning = Demand & {
  columns: number[];
  /** The database's word on the stored rows. Absent where it cannot hold a violation. */
  judgement?: Judgement;
  /** Whether on the stored rows a rule about the values in `columns` says the same. It may ask the database. */
  goesByValues(): boolean;
  /** Why no such rule can be tried on new rows. */
  obstacle?: string;
  /** On new rows, such a rule may miss what the database takes as equal. */
  isLoose?: boolean;
};

export type DeclaredConstraint = ConstraintMeaning & {
  kind: "declared";
  name: Name;
  span: Span;
  getsNewRows(table: string): boolean;
  /** Any stored row may become a new one, as under `fix`. */
  changesCells: boolean;
};
