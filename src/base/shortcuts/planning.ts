export const PLANNING = {
  /** Views unfold into at most this many rules; past that they are kept as a circuit. */
  unfoldedRules: 512,
  /** A circuit is expanded into explicit conflicts if that takes at most this much work. */
  expansionWork: 2_000_000,
  /** Steps allowed to one native search for a repair before `auto` asks clingo. */
  searchSteps: 20_000,
  /** From a database's table with so many rows, only those that matter are fetched. */
  pushdownRows: 10_000,
  /** Steps allowed to the decision diagrams of one question before clingo takes over. */
  diagramWork: 2_000_000,
};
