/** What the steps of lowering one query share. */
import type { TermNode } from "../../../../grammar/syntax.js";
import type { Value } from "../../../model/values.js";
import type { Rule } from "../../../model/rules.js";
import type { Grouping, NamedQuery } from "../algebra.js";
import type { View, Views } from "./views.js";

/** A rule that has a match where the data leaves the query's answers open. */
export interface DataCheck extends Rule {
  /** `shown` are the values of the match's head. */
  finding(shown: string[]): { kind: "error" | "tie" | "difference"; message: string; hint: string };
}

export interface SqlLowering {
  views: Views;
  /** A WITH inside a subquery is lowered for each branch that asks, and the last view is the one in use. */
  named: Map<NamedQuery, View>;
  /** Likewise, the view that holds a grouping's keys, its extreme value if it follows one, and its bare columns. */
  members: Map<Grouping, View>;
  /** The recursions with UNION ALL, whose last column stands for an identity that is not known. */
  uncounted: [NamedQuery, View][];
  checks: DataCheck[];
  /** The constants, with the places where they are written. */
  constants: Map<TermNode["span"], { node: TermNode; value: Value }>;
  /** What a division by zero gives in the query's database, if that is something that we do not have. */
  byZero?: string;
  /** Whether totals are ordered by comparing them in pairs, as the search for changes needs. */
  isPairwise: boolean;
  /** Set once totals have been ordered. */
  ordersTotals?: boolean;
}
