/** Gauss-Legendre quadrature: where to evaluate an influence to get its integral over p. */

export interface Point {
  p: number;
  /** 1 - p, with its own precision. */
  q: number;
  weight: number;
}

/** P_m and P_(m-1) at x = 1 - y. The recurrence runs on differences, which keeps its precision for tiny y. */
function legendre(m: number, y: number): [number, number] {
  let value = 1;
  let step = 0;
  for (let k = 0; k < m; k++) {
    step = (k * step - (2 * k + 1) * y * value) / (k + 1);
    value += step;
  }
  return [value, value - step];
}

/** The point with the given number, counted from 0 at the low end. Pre: it lies in the lower half. */
function gaussPoint(m: number, number: number): Point {
  let angle = (Math.PI * (number + 0.75)) / (m + 0.5);
  let slope = 0;
  for (let step = 0; step < 6; step++) {
    const [value, previous] = legendre(m, 2 * Math.sin(angle / 2) ** 2);
    slope = (m * (Math.cos(angle) * value - previous)) / Math.sin(angle);
    angle -= value / slope;
  }
  return { p: Math.sin(angle / 2) ** 2, q: Math.cos(angle / 2) ** 2, weight: 1 / slope ** 2 };
}

/**
 * Gauss-Legendre points on [0, 1], ascending, for a game of n players. An influence is a sum of terms
 * p^k q^(n-1-k) with no negative coefficient. n/2 points integrate those exactly. m points miss each of them by a
 * share of about exp(-2m²/n), so a little over 4√n are as good in doubles, however small the sum is.
 */
export function* gaussPoints(n: number): Generator<Point> {
  const m = Math.min(Math.ceil(n / 2), Math.ceil(4.3 * Math.sqrt(n)) + 2);
  const lower: Point[] = [];
  while (2 * lower.length < m) yield lower[lower.push(gaussPoint(m, lower.length)) - 1];
  for (const { p, q, weight } of lower.slice(0, m >> 1).reverse()) yield { p: q, q: p, weight };
}
