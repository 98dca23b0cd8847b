/** What the steps of lowering one query share. */
import type { TermNode } from "../../../../grammar/syntax.js";
import type { Value } from "../../../model/values.js";
import type { Rule } from "../../../model/rules.js";
import type { NamedQuery } from "../algebra.js";
import type { View, Views } from "./views.js";

export interface SqlLowering {
  views: Views;
  /** A WITH inside a subquery is lowered for each branch that asks, and the last view is the one in use. */
  named: Map<NamedQuery, View>;
  /** The recursions with UNION ALL, whose last column stands for an identity that is not known. */
  uncounted: [NamedQuery, View][];
  /** Each has a match if a subquery that stands for one value has two. */
  ambiguities: Rule[];
  /** The constants, with the places where they are written. */
  constants: Map<TermNode["span"], { node: TermNode; value: Value }>;
}
