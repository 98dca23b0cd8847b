export const COUNTING = {
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
  /** Work for each pin allowed to counting the lightest repairs, before the optimiser is asked to guide it. */
  blindCounting: 300,
  /** The work between two turns of a long count and of its lower bounds. */
  countingTurn: 300_000,
  /** With up to this many causes, scores are exact fractions. */
  fractionsUpTo: 100,
  /** Groups that do not nest are scored by their pairs if they make at most this many. */
  scoredPairs: 200_000,
  /** Scores are tried in doubles before longer numbers. */
  doubles: true,
  /** Under `--approximate`, the work allowed to compiling the witnesses of the answers that are not easy. */
  compilingWork: 60_000_000,
  /** The work that goes into the estimates of one score. */
  samplingWork: 200_000_000,
};
