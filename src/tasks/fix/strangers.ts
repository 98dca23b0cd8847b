/**
 * Do a rule's outvoted rows belong to their groups? One with a wrong right side resembles its group in the other
 * columns as any member does, and one with a wrong left side as a row from anywhere does. A single row hardly shows
 * which, but the mean of many does: the method of moments, with a normal likelihood.
 */
import { spread } from "../../base/collections/spread.js";
import { Random } from "../../base/random.js";
import { NULL } from "../../model/values.js";
import { normalised } from "./chances.js";
import type { Profile } from "./profile.js";
import type { VotingRule } from "./voting-rule.js";

// Round numbers, chosen on the development tables of docs/evidence.md.
/** How often left sides are wrong for each wrong right side, with a prior. Whoever states a rule mostly trusts its keys. */
const RATIOS = [
  { ratio: 0.03, prior: 0.92 },
  { ratio: 0.3, prior: 0.04 },
  { ratio: 1, prior: 0.04 },
];
/** The most rows that are looked at, the fewest that show anything, and the members that each is compared with. */
const ROWS = { most: 400, least: 20, peers: 12 };

const mean = (numbers: number[]): number => numbers.reduce((sum, one) => sum + one, 0) / numbers.length;

/** The expected number of wrong left sides for each wrong right side. Post: it is at most 1. */
export function leftErrorRatio(rule: VotingRule, profile: Profile): number {
  const logs = RATIOS.map(({ prior }) => Math.log(prior));
  const samples = resemblances(rule, profile);
  if (samples.length >= ROWS.least) {
    // A column counts as far as members share more in it than strangers do.
    const weights = samples[0].member.map((_, at) =>
      Math.max(0, mean(samples.map(({ member, stranger }) => member[at] - stranger[at]))),
    );
    const score = (shares: number[]): number => shares.reduce((sum, share, at) => sum + share * weights[at], 0);
    RATIOS.forEach(({ ratio }, at) => {
      const left = ratio / (1 + ratio);
      const offs = samples.map(
        ({ own, member, stranger }) => score(own) - (1 - left) * score(member) - left * score(stranger),
      );
      const off = mean(offs);
      logs[at] -= (offs.length * off ** 2) / (2 * mean(offs.map((one) => (one - off) ** 2)) + 1e-9);
    });
  }
  return normalised(logs).reduce((sum, chance, at) => sum + chance * RATIOS[at].ratio, 0);
}

/** For some outvoted rows, by other column: the share of the group that agrees with the row, with members and with strangers. */
function resemblances(rule: VotingRule, profile: Profile): Record<"own" | "member" | "stranger", number[]>[] {
  const [{ index, model, outvoted }, { relation, context }] = [rule, profile];
  const others = profile.columnsBeside(rule);
  const random = new Random(1);
  // A value that no other row has is a typo, and says nothing of the keys.
  const swapped = outvoted.filter((row) => model.column.count(index.cellOf(row)) > 1);
  return spread(swapped, ROWS.most).flatMap((row) => {
    const isPeer = (other: number): boolean =>
      other < relation.size && ![NULL, index.cellOf(row)].includes(index.cellOf(other));
    const peers = spread(index.groups.rows(index.groupOf[row]), ROWS.peers).filter(isPeer);
    if (peers.length < 2) return [];
    const strangers = peers.map(() => random.below(relation.size));
    context.poll(3 * others.length * peers.length ** 2);
    const agreeing = (rows: number[]): number[] =>
      others.map((column) => {
        const cells = relation.column(column);
        let [same, pairs] = [0, 0];
        for (const one of rows)
          for (const peer of peers) {
            if (one === peer) continue;
            pairs++;
            if (cells[one] === cells[peer]) same++;
          }
        return same / pairs;
      });
    return { own: agreeing([row]), member: agreeing(peers), stranger: agreeing(strangers) };
  });
}
