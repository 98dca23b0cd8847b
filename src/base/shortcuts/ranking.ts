export const RANKING = {
  /** Join one row for each class of interchangeable rows. */
  mergeRows: true,
  /** Find the conflicts of functional dependencies by grouping. */
  groupDependencies: true,
  /** From this many different values on, a key's conflicts are not formed pair by pair. */
  keyGroup: 40,
  /** Work allowed for ranking a component by listing its repairs. */
  listingSteps: 400,
  /** The widest table of the ranking by vertex elimination. */
  eliminationWidth: 10,
  /** Local search for upper bounds. */
  localSearch: true,
};
