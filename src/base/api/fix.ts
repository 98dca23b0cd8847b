/** The options and results of `fix` and `discover`. */
import type { RunOptions } from "./options.js";
import type { Result } from "./results.js";

export interface FixOptions extends Omit<RunOptions, "query"> {
  /** From 0 to 1. The default is 0.8. */
  minConfidence?: number;
  /** The most conflicts to list in `remaining`. The default is 100,000; `Infinity` lists all. */
  limit?: number;
}

export interface CellChange {
  /** As in `staff#3[4]`. */
  cell: string;
  column: string;
  /** Empty for a null. */
  from: string;
  to: string;
  /** An estimate of the chance that `to` is right. */
  confidence: number;
  /** Sentences for people. */
  evidence: string[];
}

export interface FixResult extends Result {
  changes: CellChange[];
  /** The sets of tuples that still violate a constraint together once the changes are made. */
  remaining: string[][];
}

export interface DiscoverOptions extends Omit<RunOptions, "query" | "maxWitnesses"> {
  /** The most columns on a left side. The default is 2. */
  maxLeft?: number;
  /** The greatest share of the rows that a rule's smallest repair may delete. The default is 0.2. */
  maxError?: number;
}

export interface DiscoveredRule {
  /** A statement of the language, as in `#fd staff: zip -> city.` */
  rule: string;
  /** How many rows the smallest repair of this rule alone deletes. */
  smallest: number;
  /** From 0 to 1: how far the data bears the rule out beyond chance. */
  score: number;
}

export interface NearMiss extends DiscoveredRule {
  /** A `maxError` under which it would be among the rules. */
  maxError: number;
}

export interface DiscoverResult extends Result {
  /** The best first. */
  rules: DiscoveredRule[];
  /** The rules that only fail in too many rows. Absent if there are none. */
  nearMisses?: NearMiss[];
}
