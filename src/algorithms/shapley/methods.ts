/** The two ways to a game's scores. */
import type { Context } from "../../base/context.js";
import type { Random } from "../../base/random.js";
import { Splitter } from "../branch/splitter.js";
import { coreOf } from "./estimate/core.js";
import { ImportanceSampler } from "./estimate/importance.js";
import { RulePermutations, TermPermutations } from "./estimate/permutations.js";
import type { Sampler } from "./estimate/tally.js";
import { Compilation } from "./exact/compilation.js";
import { compileGame } from "./exact/compile.js";
import { minimised, type Game, type GameKind, type Measure } from "./game.js";

export interface Methods {
  kind: GameKind;
  compilation(): Compilation;
  sampler(measure: Measure, random: Random): Sampler;
}

export function monotoneMethods(given: Game, context: Context): Methods {
  const game = { ...given, ...minimised(given, new Splitter(context.budget())) };
  return {
    kind: game.rules.length > 0 ? "recursive" : "terms",
    compilation: () => new Compilation(game.members, (compilation) => compileGame(game, compilation), context),
    sampler: (measure, random) =>
      game.rules.length > 0
        ? new RulePermutations(game, measure, random, context)
        : new (measure === "shapley" ? TermPermutations : ImportanceSampler)(coreOf(game), random, context),
  };
}
