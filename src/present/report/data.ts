/** What the page gets. Items are referred to by their position in `items`. */
import type { CellChange } from "../../base/api/fix.js";
import type { SidesTable } from "../story/sides.js";

export interface PageItem {
  id: string;
  /** Absent for an item that is only named, such as a member of a long contingency set. */
  table?: number;
  cells?: string[];
  /** For a cell, its column. */
  column?: number;
}

/** How many causes a constraint or a column has, on the page or not, and how many of them are suspect there. */
export interface PageTally {
  name: string;
  causes: number;
  suspects: number;
}

export interface PageStatement extends PageTally {
  place: string;
  text: string;
}

export interface PageColumn extends PageTally {
  /** Its position in its table. */
  column: number;
}

/** What a cause has to do with one statement. It refers to the view's `statements` and `columns` by position. */
export interface PageClash {
  statement: number;
  columns: number[];
  suspect: boolean;
  text: string;
  votes?: SidesTable;
}

export interface PageCause {
  item: number;
  size: number;
  lower: number;
  /** Where only the most responsible causes are listed. */
  mostResponsible?: "proved" | "possible";
  /** Positions in the view's `clashes`, the suspect ones first. */
  clashes: number[];
  /** One for each of the view's `scores`. The greatest score has place 0. */
  scores?: { text: string; place: number }[];
  /** How many minimal conflicts hold it, where they are all known. */
  conflicts?: number;
  /** Its contingency set, as changes to the view's `base`. Absent where there was no room for it. */
  contingency?: { added: number[]; dropped: number[] };
}

/** Atoms, rules and statements are referred to by their positions. */
export interface PageDerivations {
  goal: number;
  /** A stored one has an `item`. */
  atoms: { text: string; item?: number; isExogenous?: boolean }[];
  rules: { head: number; needs: number[]; statement: number }[];
  statements: string[];
  /** Whether these are all, and whether a deletion leaves every negation and aggregate as it is. */
  isComplete: boolean;
  isMonotone: boolean;
}

/** The causes of one answer, or of the violations. */
export interface PageView {
  title: string;
  isQuery: boolean;
  summary: string;
  /** What is left out. */
  notes: string[];
  causes: PageCause[];
  statements: PageStatement[];
  columns: PageColumn[];
  /** Whether the causes of the statements and columns were counted. */
  tallied: boolean;
  clashes: PageClash[];
  /** The titles of the scores that stand beside responsibility. */
  scores: string[];
  derivations?: PageDerivations;
  /** For a query without `derivations`, its minimal witnesses. */
  conflicts: number[][];
  allConflictsShown: boolean;
  base: number[];
}

export interface PageRepair {
  size: number;
  /** The first of its changes. */
  changes: number[];
}

export interface PageCorrection extends CellChange {
  /** The id of the cell's tuple. */
  row: string;
}

export interface PageCorrections {
  summary: string;
  list: PageCorrection[];
}

export interface PageData {
  title: string;
  summary: string;
  notes: string[];
  unit: "tuple" | "cell";
  tables: { name: string; columns: string[] }[];
  items: PageItem[];
  views: PageView[];
  /** For a false query, the closest matches of its rules. */
  closest?: string;
  repairs: { summary: string; list: PageRepair[] };
  corrections?: PageCorrections;
  answers?: { summary: string; list: { answer: string; certain: boolean }[] };
  sources: { name: string; text: string }[];
  program: string;
}
