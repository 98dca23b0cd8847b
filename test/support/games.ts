/** Random games, and their scores by the definition. */
import { Random } from "../../src/base/random.js";
import type { Game, Measure } from "../../src/algorithms/shapley/game.js";

export function randomEdges(random: Random, n: number, count: number, longest: number) {
  const edge = () => new Set(Array.from({ length: 2 + random.below(longest - 1) }, () => random.below(n)));
  return Array.from({ length: count }, () => [...edge()].sort((a, b) => a - b));
}

export function randomGame(seed: number, { n = 8, groups = 0, gates = 0, edges = 6, twins = true } = {}): Game {
  const random = new Random(seed);
  const vertices = Array.from({ length: n }, (_, v) => v);
  const group = () => {
    const sides = vertices.map(() => random.below(5));
    return [0, 1, 2].map((side) => vertices.filter((v) => sides[v] === side)).filter(({ length }) => length > 0);
  };
  const gate = (head: number) => ({
    head,
    needs: [
      ...Array.from({ length: [0, 1, 1, 1, 2][random.below(5)] }, () => ~(1 + random.below(4))),
      random.below(n),
    ].sort((a, b) => a - b),
  });
  return {
    members: Int32Array.from(vertices, () => (twins && random.below(6) === 0 ? 2 : 1)),
    edges: randomEdges(random, n, edges, 2 + random.below(3)),
    groups: Array.from({ length: groups }, group).filter(({ length }) => length > 1),
    rules: Array.from({ length: gates }, (_, at) => gate(at % 5)),
  };
}

export function wins({ edges, groups, rules }: Game, has: (v: number) => boolean) {
  const holds = new Set<number>();
  for (let before = -1; before !== holds.size;) {
    before = holds.size;
    for (const { head, needs } of rules)
      if (needs.every((need) => (need < 0 ? holds.has(~need) : has(need)))) holds.add(head);
  }
  return (
    holds.has(0) ||
    edges.some((edge) => edge.every(has)) ||
    groups.some((group) => group.filter((side) => side.some(has)).length > 1)
  );
}

/** Each player's score as [numerator, denominator]. `won` is by coalition, as a bit mask. */
export function byDefinition(won: boolean[], measure: Measure) {
  const n = Math.log2(won.length);
  const factorial = (k: number): number => (k < 2 ? 1 : k * factorial(k - 1));
  const weights = Array.from({ length: n }, (_, k) =>
    measure === "shapley" ? factorial(k) * factorial(n - 1 - k) : 1,
  );
  const sizes = [0];
  for (let mask = 1; mask < won.length; mask++) sizes[mask] = sizes[mask >> 1] + (mask & 1);
  return weights.map((_, player) => [
    won.reduce(
      (sum, has, mask) => (has === won[mask | (1 << player)] ? sum : sum + (has ? -1 : 1) * weights[sizes[mask]]),
      0,
    ),
    measure === "shapley" ? factorial(n) : 2 ** (n - 1),
  ]);
}

export function lowestTerms([top, bottom]: number[]) {
  const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));
  return [top / gcd(top, bottom), bottom / gcd(top, bottom)].join("/").replace(/\/1$/, "");
}
