/** From a specification to the game of each answer. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { AnswerGame } from "../../engines/games/game.js";
import { gameOfWitnesses, monotoneGames } from "../../engines/games/monotone.js";
import { signedGames } from "../../engines/games/signed.js";
import { usesAsp, type Problem } from "../../engines/problem.js";
import type { Loaded } from "../pipeline/load.js";
import { spacesOf } from "../pipeline/spaces.js";

export function warnOfIdleStatements({ priorities, db }: Loaded, context: Context): void {
  const warn = (what: string, reason: string, span?: Span): void =>
    context.problems.warn(span, `${what} have no effect on scores: ${reason}`);
  if (priorities.length > 0) warn("priorities", "every tuple is one player", priorities[0].span);
  if (db.weights) warn("weights", "every tuple is one player");
  if (db.firstCandidate < db.size) warn("candidates", "the players are the stored tuples");
}

export function* gamesOf(problem: Problem, context: Context): Generator<AnswerGame> {
  const { isGeneral } = problem.plan;
  if (!usesAsp(problem.engine)) return yield* (isGeneral ? signedGames : monotoneGames)(problem, context);
  if (isGeneral)
    throw refusal(
      `the ${problem.engine} engine finds scores from the minimal witnesses, and with this negation or aggregate there are none`,
      "drop --engine; --check compares small inputs with clingo",
    );
  for (const { answer, space: open } of spacesOf(problem, context)) {
    const space = open();
    if (space.violated) yield { answer, open: () => gameOfWitnesses(space.conflicts(), context) };
    context.release();
  }
}
