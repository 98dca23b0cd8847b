/** Each of these only makes work faster. Tests switch them off, or force them on, and compare. */
export const DEFAULT_SHORTCUTS = {
  /** Join one row for each class of interchangeable rows. */
  mergeRows: true,
  /** Find the conflicts of functional dependencies by grouping. */
  groupDependencies: true,
  /** From this many different values on, a key's conflicts are not formed pair by pair. */
  keyGroup: 40,
  /** Views unfold into at most this many rules; past that they are kept as a circuit. */
  unfoldedRules: 512,
  /** A circuit is expanded into explicit conflicts if that takes at most this much work. */
  expansionWork: 2_000_000,
  /** Work allowed for ranking a component by listing its repairs. */
  listingSteps: 400,
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
  /** The widest table of the ranking by vertex elimination. */
  eliminationWidth: 10,
  /** Minimum cuts for linear conflicts, and flow relaxations for graphs. */
  flows: true,
  /** Unit, subsumption and domination reductions. */
  reductions: true,
  /** Local search for upper bounds. */
  localSearch: true,
  /** Work allowed to our branch and bound on one kernel before HiGHS takes over. */
  branchingWork: 400_000_000,
  /** Steps allowed to one native search for a repair before `auto` asks clingo. */
  searchSteps: 20_000,
};

export type Shortcuts = typeof DEFAULT_SHORTCUTS;
