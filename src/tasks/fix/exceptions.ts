/**
 * Errors strike rows at random. If nearly all the rows with some value in another column are outvoted, each in its own
 * group, then more likely the rule has overlooked that column: prices agree by product, except in one currency.
 */
import { groupBy } from "../../base/collections/group-by.js";
import { NULL } from "../../model/values.js";
import type { Profile } from "./profile.js";
import type { VotingRule } from "./voting-rule.js";

const NEARLY_ALL = 0.8;
const LEAST_GROUPS = 3;
/** How seldom so many may be outvoted by chance. */
const BY_CHANCE = 1e-4;

/** Those of the rule's `outvoted` rows that are such an exception. */
export function exceptionsTo(
  { keys, dependent, index: { groups: all } }: VotingRule,
  outvoted: number[],
  profile: Profile,
): number[] {
  if (outvoted.length < LEAST_GROUPS) return [];
  const rate = outvoted.length / all.members.length;
  const others = [...profile.relation.uses.keys()].filter((index) => index !== dependent && !keys.includes(index));
  return others.flatMap((index) => {
    const column = profile.column(index);
    profile.context.poll(10 * outvoted.length);
    return [...groupBy(outvoted, (row) => column.cells[row])].flatMap(([value, rows]) => {
      if (value === NULL || rows.length < NEARLY_ALL * column.count(value)) return [];
      const groups = new Set(rows.map((row) => all.groupOf[row])).size;
      const chance = rate ** groups * column.partition.size;
      return groups >= LEAST_GROUPS && chance < BY_CHANCE ? rows : [];
    });
  });
}
