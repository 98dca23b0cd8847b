/** What every front end works with while it turns statements into rules. */
import type { TermNode } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import type { Problems } from "../../base/diagnostics/problems.js";
import type { Atom, Body, Rule, Term } from "../../model/rules.js";
import type { Catalog } from "./catalog.js";

/** A term as the user wrote it in a body, kept for the lints. */
export interface Mention {
  node: TermNode;
  term: Term;
  body: Body;
  /** The column it stands in, or the term it is compared with. */
  against: { atom: Atom; column: number } | Term;
  /** How often its spelling occurs in the statement. */
  occurrences: () => number;
}

export interface Lowering {
  catalog: Catalog;
  problems: Problems;
  context: Context;
  mentions: Mention[];
  /** Takes the views that stand for the elements of aggregates. */
  rules: Rule[];
  /** Whether any `#component` is declared. */
  components: boolean;
}
