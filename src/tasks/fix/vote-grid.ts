/** The grid that the posterior of vote-model.ts is summed over, with its priors. */
import { ANY_TABLE, ERRORS } from "./error-rates.js";

// The priors are round numbers, chosen on the development tables of docs/evidence.md.
/** How readily an urn gives a new value, all equally likely. With the last, the left side says next to nothing. */
export const CONCENTRATIONS = [0.2, 0.5, 1.5, 5, 20, 1000];
/** In rows: how firmly a group is expected to have the rule's rate of errors. */
export const STEADINESS = 100;
/** Rates of dissent that differ widely from group to group. Those are no errors, which strike all groups alike. */
const UNEVEN = { rates: [0.2, 0.4], steadiness: 2 };
export const RATES = [
  ...ERRORS.map((rate) => ({ rate, steadiness: STEADINESS })),
  ...UNEVEN.rates.map((rate) => ({ rate, steadiness: UNEVEN.steadiness })),
];
/** The shares of loose groups, each with its prior, and the places in `RATES` and least concentration that go with them. */
const KINDS = [
  { isLaw: true, loose: 0.002, prior: 0.7, rates: [0, ERRORS.length], concentration: 1.5 },
  { isLaw: true, loose: 0.03, prior: 0.2, rates: [0, ERRORS.length], concentration: 1.5 },
  { isLaw: true, loose: 0.15, prior: 0.1, rates: [0, ERRORS.length], concentration: 1.5 },
  // A tendency may have groups that look sound, so that no single group, however large, can make a law.
  { isLaw: false, loose: 0.15, prior: 0.05, rates: [ERRORS.length, RATES.length], concentration: 0 },
  { isLaw: false, loose: 0.6, prior: 0.25, rates: [3, RATES.length], concentration: 0 },
  { isLaw: false, loose: 0.95, prior: 0.7, rates: [3, RATES.length], concentration: 0 },
];

/** A point of the grid. `error` and `urn` are places in a group's likelihoods. */
export interface Setting {
  isLaw: boolean;
  error: number;
  loose: number;
  urn: number;
  weight: number;
}

/** Within laws, and within tendencies, the weights add up to 1. */
export const GRID = KINDS.flatMap(({ isLaw, loose, prior, rates, concentration }): Setting[] => {
  const errors = [...RATES.keys()].slice(...rates);
  const urns = [...CONCENTRATIONS, ...CONCENTRATIONS].flatMap((one, urn) => (one >= concentration ? urn : []));
  const share = (error: number): number => (isLaw ? ANY_TABLE[error] : 1 / errors.length);
  return errors.flatMap((error) =>
    urns.map((urn) => ({ isLaw, loose, error, urn, weight: (prior * share(error)) / urns.length })),
  );
});

/** The chances of a group's votes, up to one factor. */
export interface GroupChances {
  /** By rate of errors. */
  sound: number[];
  /** By concentration, and then again with exceptions that lie near the commonest value. */
  urns: number[];
  /** By rate of errors, the chance that its rows only met by mistyping their keys, which makes it loose. */
  mistyped: number[];
}

/** Points with less of the posterior are left out. */
const LEAST_WEIGHT = 1e-4;
/** By point, its hypothesis: a law with one of `ERRORS`, or last a tendency. */
const HYPOTHESES = GRID.map(({ isLaw, error }) => (isLaw ? error : ERRORS.length));
const LOG_WEIGHTS = Float64Array.from(GRID, ({ weight }) => Math.log(weight));

/** Kept by hypothesis, so that another prior for those needs no second look at the votes. */
export class GridPosterior {
  /** By hypothesis, the logarithm of its weight times the chance of the votes. */
  readonly logs: number[];
  /** By point, its share of its hypothesis. */
  private readonly shares = LOG_WEIGHTS.slice();

  /** Each group of a sample stands for `stands` groups. */
  constructor(samples: { groups: GroupChances[]; stands: number }[]) {
    const { shares } = this;
    for (const { groups, stands } of samples)
      for (let at = 0; at < GRID.length; at++) shares[at] += stands * logChance(GRID[at], groups);
    const tops = new Array<number>(ERRORS.length + 1).fill(-Infinity);
    const sums = tops.map(() => 0);
    for (let at = 0; at < GRID.length; at++) tops[HYPOTHESES[at]] = Math.max(tops[HYPOTHESES[at]], shares[at]);
    for (let at = 0; at < GRID.length; at++) {
      shares[at] = Math.exp(shares[at] - tops[HYPOTHESES[at]]);
      sums[HYPOTHESES[at]] += shares[at];
    }
    for (let at = 0; at < GRID.length; at++) shares[at] /= sums[HYPOTHESES[at]];
    this.logs = tops.map((top, own) => top + Math.log(sums[own]));
  }

  /** The points that matter, given the chance of each hypothesis. */
  settings(chances: number[]): Setting[] {
    const settings: Setting[] = [];
    for (let at = 0; at < GRID.length; at++) {
      const weight = chances[HYPOTHESES[at]] * this.shares[at];
      if (weight > LEAST_WEIGHT) settings.push({ ...GRID[at], weight });
    }
    return settings;
  }
}

/** A product is cheaper than a sum of logarithms. */
function logChance({ error, loose, urn }: Setting, groups: GroupChances[]): number {
  let log = 0;
  let product = 1;
  for (let at = 0; at < groups.length; at++) {
    const { sound, urns, mistyped } = groups[at];
    const share = loose > mistyped[error] ? loose : mistyped[error];
    product *= (1 - share) * sound[error] + share * urns[urn];
    if (product > 1e-100) continue;
    log += Math.log(product);
    product = 1;
  }
  return log + Math.log(product);
}
