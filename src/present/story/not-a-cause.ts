/** Why the tuple that was asked about is not listed as a cause. */
import type { Context } from "../../base/context.js";
import { withinLimits } from "../../base/diagnostics/problems.js";
import { isFlat } from "../../engines/plan/plan.js";
import { criterionOf } from "../../engines/problem.js";
import type { CausesOutcome } from "../../tasks/causes.js";
import { witnessWithout } from "../../tasks/explain/witnesses.js";
import { noRepairText } from "../text/changes.js";
import { NAMED, some } from "../text/text.js";
import { findInvolvements } from "../../tasks/explain/involvements.js";
import { MatchGroup } from "../../tasks/explain/match-group.js";
import type { Narration } from "./narration.js";
import { isTooLongToTell } from "../../tasks/explain/roles.js";

const ANSWERS_SEARCHED = 50;

export function tellWhyNoCause(outcome: CausesOutcome, tuple: number, story: Narration, context: Context): void {
  const { details, problem, asked, goals, result } = outcome;
  const { plan, semantics } = problem;
  const { db } = plan;
  const of = !goals.isQuery ? "the violations" : details.length === 1 ? details[0].explanation.query : "any answer";
  const name = asked!.length === 1 ? db.id(asked![0], plan.unit) : db.id(tuple);
  if (result.stopped) return story.section(`It is not yet known whether ${name} is a cause of ${of}.`);
  const places = details.flatMap(({ space }) => asked!.flatMap((item) => space?.locate(item) ?? []));
  if (details.some(({ space }) => asked!.some((item) => space?.mayBeCause(item)))) {
    story.section(`${name} is not listed as a cause of ${of}.`);
    return story.say(
      semantics === "cardinality"
        ? "It is in no smallest repair."
        : "Its responsibility is below what --above or --most-responsible asks for.",
    );
  }
  story.section(`${name} is not a cause of ${of}.`);
  if (!goals.isNegated && !details.some(({ explanation }) => explanation.holds))
    return story.say(
      goals.isQuery ? "The query is false, and no deletion makes it true." : "No constraint is violated.",
    );
  if (db.exogenous[tuple]) return story.say("It is exogenous: it is taken as given, and never changed.");
  const blocked = details.length === 1 && details[0].explanation.exogenousConflict;
  if (blocked) return story.say(noRepairText(blocked, plan));
  if (problem.constraints)
    return story.say("No contingency set makes it decisive while the constraints hold, both with and without it.");
  if (plan.isGeneral || db.isCandidate(tuple))
    return story.say(
      `No minimal set of changes that ${goals.isQuery ? "flips the answer" : "ends the violations"} holds it.`,
    );
  if (criterionOf(semantics) && places.some(({ part, vertex }) => part.graph!.degree(vertex) > 0)) {
    return story.say(
      `It is in a conflict, but every repair under the ${semantics} semantics keeps it, because of the priorities.`,
    );
  }
  withinLimits(() => tellNeedlessMatch(outcome, tuple, story, context));
}

function tellNeedlessMatch(
  { details, problem, goals }: CausesOutcome,
  tuple: number,
  story: Narration,
  context: Context,
): void {
  const { plan } = problem;
  const { db } = plan;
  for (const { answer } of details.slice(0, ANSWERS_SEARCHED)) {
    const [found] = findInvolvements({ plan, answer }, [tuple], "tuple", context)(tuple);
    if (!found) continue;
    if (!isFlat(plan)) return story.say("It matches a rule, but every derivation that uses it also works without it.");
    story.say(
      plan.unit === "cell"
        ? "Its tuple takes part in a match, but no minimal set of cells needs it:"
        : "It takes part in matches, but each holds a smaller one that does not need it. For example:",
    );
    const { role, vote, matches } = found;
    const step = matches?.first ?? { rule: role.rule, tuples: [tuple, vote!.rival.tuples[0]] };
    story.involvements([{ role, suspect: true, matches: new MatchGroup(db, step, role.position) }]);
    const ids = witnessWithout({ plan, answer }, step, tuple, context)?.map((other) => db.id(other));
    if (ids) story.say(`but this is enough without it: ${some(ids, NAMED.inSentence)}`, "    ");
    return;
  }
  if ([...plan.goals, ...plan.views].some(isTooLongToTell)) return story.say("No minimal set of changes holds it.");
  story.say(`It takes part in no ${goals.isQuery ? "witness of the query" : "violation"}.`);
}
