/** Arithmetic on the logarithms of chances. */

/** Keeps a chance that underflows from being 0. */
export const TINY = 1e-200;

/** Shares in proportion to the numbers whose logarithms are given. */
export function normalised(logs: number[]): number[] {
  const top = Math.max(...logs);
  const weights = logs.map((log) => Math.exp(log - top));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** The logarithm of x (x + 1) ... (x + n - 1), also for an n that is not whole. */
export function logRising(x: number, n: number): number {
  return n === 0 ? 0 : n === 1 || x === 0 ? Math.log(x) : logGamma(x + n) - logGamma(x);
}

/** The logarithm of the chance that given rows are hit and the others missed, where `steadiness` rows have shown `rate`. */
export function logBetaBinomial(hit: number, missed: number, rate: number, steadiness: number): number {
  return (
    logRising(steadiness * rate, hit) + logRising(steadiness * (1 - rate), missed) - logRising(steadiness, hit + missed)
  );
}

/** Stirling's series, once x is large enough for it. */
function logGamma(x: number): number {
  let z = x;
  let product = 1;
  while (z < 7) product *= z++;
  return (
    (z - 0.5) * Math.log(z) - z + Math.log(Math.sqrt(2 * Math.PI) / product) + 1 / (12 * z) - 1 / (360 * z * z * z)
  );
}
