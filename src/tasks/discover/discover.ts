/** Proposes the dependencies and keys that nearly hold in each stored relation. */
import type { DiscoveredRule, DiscoverOptions, DiscoverResult } from "../../base/api/fix.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Relation } from "../../model/relation.js";
import { quote } from "../../model/values.js";
import { foldName } from "../../io/table.js";
import type { Loaded } from "../pipeline/load.js";
import { option, TIMEOUT } from "../pipeline/options.js";
import type { Task } from "../pipeline/task.js";
import { searchRules, type Found } from "./search.js";

const MAX_LEFT = 2;
const MAX_ERROR = 0.2;

/** A column without a name of its own goes by its number. */
function columnText({ columnNames = [] }: Relation, column: number): string {
  const name = columnNames[column];
  if (!name || columnNames.filter((other) => foldName(other) === foldName(name)).length > 1) return String(column + 1);
  return /^\p{L}[\p{L}\p{N}_]*$/u.test(name) && name !== "not" && name !== "null" ? name : quote(name);
}

function ruleText(relation: Relation, { left, right }: Found): string {
  const columns = left.map((column) => columnText(relation, column)).join(", ");
  return right === undefined
    ? `#key ${relation.name}: ${columns}.`
    : `#fd ${relation.name}: ${columns} -> ${columnText(relation, right)}.`;
}

function discoverRules({ db }: Loaded, options: DiscoverOptions, context: Context): DiscoverResult {
  const { maxLeft = MAX_LEFT, maxError = MAX_ERROR } = options;
  if (db.relations.size === 0)
    throw refusal("discover needs a table, and there is none", "add a CSV file to the command line");
  const rules: DiscoveredRule[] = [];
  context.stage("solve");
  const stopped = context.untilStopped(() => {
    for (const relation of db.relations.values())
      searchRules(relation, { maxLeft, maxError }, context, (found) =>
        rules.push({
          rule: ruleText(relation, found),
          smallest: found.smallest,
          score: Math.round(100 * found.score) / 100,
        }),
      );
  });
  context.count("rules", rules.length);
  return { complete: !stopped, stopped, rules: rules.sort((a, b) => b.score - a.score) };
}

export const discover: Task<DiscoverOptions, DiscoverResult> = {
  reads: "all tables",
  options: {
    maxLeft: option("--max-left <n>", `the most columns on a left side (default: ${MAX_LEFT})`, "whole"),
    maxError: option("--max-error <share>", `the share of rows that may break a rule (default: ${MAX_ERROR})`, "share"),
    timeout: TIMEOUT,
  },
  solve: discoverRules,
  nothing: { rules: [] },
};
