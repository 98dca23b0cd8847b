/**
 * Each of these only makes work faster. Tests switch them off, or force them on, and compare. The numbers were set by
 * trial on the workloads of bench/, whose suite `shortcuts` measures what the algorithms among them gain.
 */
export const DEFAULT_SHORTCUTS = {
  // Planning
  /** Views unfold into at most this many rules; past that they are kept as a circuit. */
  unfoldedRules: 512,
  /** A circuit is expanded into explicit conflicts if that takes at most this much work. */
  expansionWork: 2_000_000,
  /** Steps allowed to one native search for a repair before `auto` asks clingo. */
  searchSteps: 20_000,
  /** From a database's table with so many rows, only those that matter are fetched. */
  pushdownRows: 10_000,
  /** Steps allowed to the BDDs of one question before clingo takes over. */
  bddWork: 2_000_000,

  // Ranking
  /** Join one row for each class of interchangeable rows. */
  mergeRows: true,
  /** Find the conflicts of functional dependencies by grouping. */
  groupDependencies: true,
  /** From this many different values on, or in a large table, a key's conflicts are not formed pair by pair. */
  keyGroup: 40,
  /** The widest table of the ranking by vertex elimination. */
  eliminationWidth: 10,
  /** Rank cells by the groups of their table. */
  groupCells: true,
  /** The largest table over the labels of groups has 2 to this power entries. */
  groupBits: 21,
  /** Work allowed to one search among the labels of groups that are too wide for tables. */
  labellingWork: 2_000_000,
  /** Search only what a question unsettles in the lightest hitting set, if that is at most this share of the edges. */
  crownShare: 0.25,
  /** Local search for upper bounds. */
  localSearch: true,

  // Smallest repairs
  /** Unit, subsumption and domination reductions. */
  reductions: true,
  /** Work allowed to our branch and bound on one kernel before it is left to the solver threads. */
  branchingWork: 400_000_000,
  /** Branch and reduce for vertex cover, on small graphs. */
  coverSearch: true,
  /** Lagrangian branch and bound in place, on small sparse hypergraphs. */
  lagrangianSearch: true,
  /** Work allowed to our branch and bound on linear inequalities, about that of two calls to HiGHS, which then takes over. */
  linearWork: 4_000_000,

  // Recursion
  /** Minimum cuts for linear conflicts and for reachability, and flow relaxations for graphs. */
  flows: true,
  /** Prune a circuit, fold its read-once formulas, and split it into independent cores. */
  simplifyCircuits: true,
  /** The arcs that the search for one vertex's cut may first look at. It grows in rounds, so that no hard vertex holds up the rest. */
  cutEffort: 200_000,

  // Counting and scores
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
  /** The work between two turns of a long count and of its lower bounds. */
  countingTurn: 300_000,
  /** For ranges, a part with more repairs than this has its conflicts compiled instead. */
  listedRepairs: 64,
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

export type Shortcuts = typeof DEFAULT_SHORTCUTS;
