/**
 * Errors strike rows at random. If nearly all the rows with some value in another column are outvoted, each in its own
 * group, then more likely the rule has overlooked that column: prices agree by product, except in one currency.
 */
import { groupBy } from "../../base/collections/group-by.js";
import { NULL, type Value } from "../../model/values.js";
import { logBetaBinomial } from "./chances.js";
import type { Profile } from "./profile.js";
import type { VotingRule } from "./voting-rule.js";

/** A column shows exceptions if this share of one value's rows is outvoted, in so many groups, and chance is as small. */
const TELLING = { share: 0.8, groups: 3, chance: 1e-4 };
/** A row with this chance of being an exception is left alone. */
const DOUBT = 0.2;
const ROUNDS = 4;

/**
 * Those of the rule's `outvoted` rows that may be such an exception. In a column that shows some, expectation and
 * maximisation find the other values with a rate of their own, so that the plain cases speak for the faint ones.
 */
export function exceptionsTo(
  { keys, dependent, gaps, index: { groups: all } }: VotingRule,
  outvoted: number[],
  profile: Profile,
): number[] {
  // Among careless rows, a value that is outvoted throughout names a bad source.
  if (gaps || outvoted.length < TELLING.groups) return [];
  const others = [...profile.relation.uses.keys()].filter((index) => index !== dependent && !keys.includes(index));
  return others.flatMap((index) => {
    const column = profile.column(index);
    profile.context.poll(10 * outvoted.length);
    const byValue = [...groupBy(outvoted, (row) => column.cells[row])].filter(([value]) => value !== NULL);
    const groupsOf = (rows: number[]): number => new Set(rows.map((row) => all.groupOf[row])).size;
    const isTelling = ([value, rows]: [Value, number[]]): boolean =>
      rows.length >= Math.max(TELLING.groups, TELLING.share * column.count(value)) &&
      groupsOf(rows) >= TELLING.groups &&
      (outvoted.length / all.members.length) ** groupsOf(rows) * column.partition.size < TELLING.chance;
    if (!byValue.some(isTelling)) return [];
    const suspects = byValue.map((one) => {
      const [value, rows] = one;
      return {
        rows,
        groups: groupsOf(rows),
        spared: column.count(value) - rows.length,
        chance: Number(isTelling(one)),
      };
    });
    for (let round = 0; round < ROUNDS; round++) {
      let [values, errors] = [0, outvoted.length + 1];
      for (const { rows, chance } of suspects) [values, errors] = [values + chance, errors - chance * rows.length];
      const [rate, odds] = [errors / (all.members.length + 2), values / (column.partition.size + 1 - values)];
      for (const one of suspects) {
        const asErrors = one.groups * Math.log(rate) + one.spared * Math.log(1 - rate);
        one.chance = 1 / (1 + Math.exp(asErrors - logBetaBinomial(one.groups, one.spared, 0.5, 2)) / odds);
      }
    }
    return suspects.flatMap(({ rows, chance }) => (chance > DOUBT ? rows : []));
  });
}
