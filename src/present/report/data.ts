/** What the page gets. Items are referred to by their position in `items`. */
export interface PageItem {
  id: string;
  /** Absent for an item that is only named, such as a member of a long contingency set. */
  table?: number;
  cells?: string[];
  /** For a cell, its column. */
  column?: number;
}

export interface PageCause {
  item: number;
  size: number;
  lower: number;
  /** How many minimal conflicts hold it, where they are all known. */
  conflicts?: number;
  /** Its contingency set, as changes to the view's `base`. Absent where there was no room for it. */
  contingency?: { added: number[]; dropped: number[] };
}

/** The causes of one answer, or of the violations. */
export interface PageView {
  title: string;
  summary: string;
  /** What is left out. */
  notes: string[];
  causes: PageCause[];
  conflicts: number[][];
  allConflictsShown: boolean;
  base: number[];
}

export interface PageRepair {
  size: number;
  /** The first of its changes. */
  changes: number[];
}

export interface PageData {
  title: string;
  summary: string;
  notes: string[];
  unit: "tuple" | "cell";
  tables: { name: string; columns: string[] }[];
  items: PageItem[];
  views: PageView[];
  repairs: { summary: string; list: PageRepair[] };
  answers?: { summary: string; list: { answer: string; certain: boolean }[] };
  sources: { name: string; text: string }[];
  program: string;
}
