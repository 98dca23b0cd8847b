/** Shares the work among the answers, and between compiling and sampling. It counts work, so timing plays no part. */
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { ScoresOptions } from "../../base/types.js";
import type { Scorer } from "../../algorithms/shapley/scorer.js";

/** The work comes in so many slices, so that a stop finds every answer about equally far. */
export const TURNS = 50;
/** Many hard answers get less of the work each, down to one part in so many. */
const MOST_PARTS = 10;
/** Once its turns are used up, sampling goes on so many times slower, which leaves the time to compiling. */
const LATE_SLOWDOWN = 4;
/** So many answers are still estimated after a stop. It is about what a screen shows. */
export const SALVAGED = 10;

/**
 * Post: every scorer has scores. Under a timeout, compiling goes on for as long as it has a chance, while the
 * estimates that a stop would leave grow better. Under `approximate` it ends with the sampling.
 */
export function finish(scorers: Scorer[], options: Partial<ScoresOptions>, context: Context): void {
  const { compilingWork, samplingWork } = context.shortcuts;
  const mayEstimate = options.approximate || (options.timeout ?? Infinity) < Infinity;
  let open = scorers.filter(({ isExact }) => !isExact);
  const share = 1 / TURNS / Math.min(MOST_PARTS, open.length);
  for (let turn = 0; open.length > 0; turn++) {
    for (const scorer of open) {
      context.check();
      if (mayEstimate) scorer.sample(share * (turn < TURNS ? samplingWork : samplingWork / LATE_SLOWDOWN));
      scorer.compile(share * compilingWork + Number(!options.approximate));
      if (!mayEstimate && !scorer.isExact && !scorer.mayBecomeExact)
        throw failure("limit", "this goal is too tangled for exact scores", "add --approximate to get estimates");
    }
    const goesOn = (scorer: Scorer): boolean => turn + 1 < TURNS || (!options.approximate && scorer.mayBecomeExact);
    open = open.filter((scorer) => !scorer.isExact && goesOn(scorer));
  }
}

/** After a stop, the first few answers that have nothing to show get a rough estimate. */
export function salvage(scorers: Scorer[], context: Context): void {
  const bare = scorers.filter(({ hasScores }) => !hasScores).slice(0, SALVAGED);
  context.unhurried(() =>
    bare.forEach((scorer) => scorer.sample(context.shortcuts.samplingWork / TURNS / bare.length)),
  );
}
