export const COUNTING = {
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
};
