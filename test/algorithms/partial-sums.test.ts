import { expect, test } from "vitest";
import { hasMorePartialSums } from "../../src/algorithms/bdd/partial-sums.js";
import { Random } from "../../src/base/random.js";

test("the open partial sums are counted as exhaustive search has them", () => {
  const random = new Random(1);
  for (let round = 0; round < 200; round++) {
    const terms = Array.from({ length: 1 + random.below(8) }, () => random.below(30) - 10);
    const bound = random.below(40) - 10;
    const totalsOf = (some: number[]) => some.reduce((sums, term) => sums.flatMap((sum) => [sum, sum + term]), [0]);
    const open = terms.flatMap((_, at) => {
      const rests = totalsOf(terms.slice(at));
      const isOpen = (sum: number) => new Set(rests.map((rest) => sum + rest >= bound)).size === 2;
      return [...new Set(totalsOf(terms.slice(0, at)))].filter(isOpen);
    });
    const exceeds = (limit: number) => hasMorePartialSums(terms.map(BigInt), BigInt(bound), limit);
    expect([exceeds(open.length - 1), exceeds(open.length)], `${terms} ${bound}`).toEqual([true, false]);
  }
});
