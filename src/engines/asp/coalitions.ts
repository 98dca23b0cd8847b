/** Whether a goal holds on each coalition of a few tuples, by clingo. It serves the check of signed scores. */
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import { literalsByItem } from "./conflicts.js";
import { fixedViews, QUERY_VIEWS, worldRules, type Goal } from "./translate/rules.js";
import { Writer } from "./translate/writer.js";

/**
 * `choose` picks the players among the tuples that the program can delete; the others stay. `wins` is by coalition,
 * as a bit mask over the players.
 */
export function coalitionsOf(
  goal: Goal,
  choose: (items: Item[]) => Item[],
  context: Context,
): { players: Item[]; wins: Uint8Array } {
  const writer = new Writer(goal.plan.db, "tuple", context);
  fixedViews(writer, goal.plan, QUERY_VIEWS);
  worldRules(writer, goal, "holds");
  writer.include("guess", "worlds");
  writer.add("#defined del/1. #project del/1.");
  const session = writer.ground();
  const { items, literals } = literalsByItem(session, "del", writer.itemOf);
  const chosen = new Set(choose(items));
  const players = items.filter((item) => chosen.has(item));
  const holds = session.atoms("holds", 1).map(({ literal }) => literal);
  session.watch([...literals.filter((_, at) => chosen.has(items[at])), ...holds]);
  const wins = new Uint8Array(2 ** players.length);
  const othersStay = literals.flatMap((literal, at) => (chosen.has(items[at]) ? [] : -literal));
  for (const model of session.models("all", othersStay))
    wins[model.reduce((mask, deleted) => mask & ~(1 << deleted), wins.length - 1)] = Number(
      model.includes(players.length),
    );
  session.close();
  return { players, wins };
}
