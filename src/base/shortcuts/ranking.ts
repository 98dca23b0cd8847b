export const RANKING = {
  /** Join one row for each class of interchangeable rows. */
  mergeRows: true,
  /** Find the conflicts of functional dependencies by grouping. */
  groupDependencies: true,
  /** From this many different values on, or in a large table, a key's conflicts are not formed pair by pair. */
  keyGroup: 40,
  /** Work allowed for ranking a component by listing its repairs. */
  listingSteps: 400,
  /** The widest table of the ranking by vertex elimination. */
  eliminationWidth: 10,
  /** Rank cells by the groups of their table. */
  groupCells: true,
  /** The largest table over the choices of groups has 2 to this power entries. */
  groupBits: 21,
  /** Work allowed to one search among the choices of groups that are too wide for tables. */
  choiceWork: 2_000_000,
  /** Search only what a question unsettles in the lightest hitting set, if that is at most this share of the edges. */
  crownShare: 0.25,
  /** Local search for upper bounds. */
  localSearch: true,
};
