export const COUNTING = {
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
  /** Work for each pin allowed to counting the lightest repairs, before the optimiser is asked to guide it. */
  blindCounting: 300,
};
