/** What it costs one row to hit some of its sides. Sets of cells and sets of sides are both bit masks. */
export class RowCosts {
  /** By cell, the sides that hold it. */
  private readonly sidesOf: number[];
  private readonly tables = new Map<number, Float64Array>();

  constructor(
    private readonly weights: readonly number[],
    private readonly sides: readonly number[],
  ) {
    this.sidesOf = weights.map((_, cell) => sides.reduce((bits, side, at) => bits | (((side >> cell) & 1) << at), 0));
  }

  /** By set of sides, the weight of the lightest cells that hit them, without those in `kept`. */
  keeping(kept: number): Float64Array {
    let costs = this.tables.get(kept);
    if (costs) return costs;
    this.tables.set(kept, (costs = new Float64Array(1 << this.sides.length).fill(Infinity, 1)));
    for (let open = 1; open < costs.length; open++)
      for (const cell of this.candidates(open, kept))
        costs[open] = Math.min(costs[open], this.weights[cell] + costs[open & ~this.sidesOf[cell]]);
    return costs;
  }

  /** By set of sides to hit, what it costs more to keep these cells. */
  penaltyOfKeeping(kept: number): Float64Array {
    const usual = this.keeping(0);
    return this.keeping(kept).map((cost, open) => cost - usual[open]);
  }

  /** The lightest cells that hit the sides, without those in `kept`. Pre: there are some. */
  cells(sides: number, kept: number): number[] {
    const costs = this.keeping(kept);
    const cells: number[] = [];
    for (let open = sides; open !== 0; open &= ~this.sidesOf[cells.at(-1)!]) {
      const fits = (cell: number): boolean => costs[open] === this.weights[cell] + costs[open & ~this.sidesOf[cell]];
      cells.push(this.candidates(open, kept).find(fits)!);
    }
    return cells;
  }

  private candidates(open: number, kept: number): number[] {
    return bitsOf(this.sides[31 - Math.clz32(open)] & ~kept);
  }
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) bits.push(31 - Math.clz32(rest & -rest));
  return bits;
}
