import { IntList } from "../join/int-list.js";
import type { Context } from "../runtime/context.js";

export const UNCUTTABLE = 2 ** 29;
export const SOURCE = 0;
export const SINK = 1;

/** Maximum flows, and how they grow when a few arcs become uncuttable. Arc `a ^ 1` is the reverse of arc `a`. */
export class FlowNetwork {
  value = 0;
  private readonly first: Int32Array;
  private readonly outgoing: Int32Array;
  private readonly residual: Int32Array;
  private readonly seen: Int32Array;
  private readonly via: Int32Array;
  private readonly queue: Int32Array;
  private clock = 0;
  /** Pairs (arc, earlier residual) since the last `maximise`. */
  private readonly journal = new IntList();
  private baseValue = 0;

  /** Arc 2i runs from `ends[2i + 1]` to `ends[2i]`. */
  constructor(
    private readonly nodes: number,
    private readonly ends: Int32Array,
    private readonly context: Context,
  ) {
    this.first = new Int32Array(nodes + 1);
    this.outgoing = new Int32Array(ends.length);
    this.residual = new Int32Array(ends.length);
    [this.seen, this.via, this.queue] = [new Int32Array(nodes), new Int32Array(nodes), new Int32Array(nodes)];
    for (const node of ends) this.first[node]++;
    for (let node = 1; node <= nodes; node++) this.first[node] += this.first[node - 1];
    for (let arc = ends.length - 1; arc >= 0; arc--) this.outgoing[--this.first[ends[arc ^ 1]]] = arc;
  }

  /** Dinic's algorithm, from no flow. It gives up once the value reaches UNCUTTABLE. */
  maximise(capacityOf: (arc: number) => number): void {
    const { ends, first, outgoing, residual } = this;
    for (let arc = 0; arc < ends.length; arc += 2) [residual[arc], residual[arc + 1]] = [capacityOf(arc), 0];
    this.value = this.journal.length = 0;
    for (let level = this.levels(); level[SINK] >= 0 && this.value < UNCUTTABLE; level = this.levels()) {
      const cursor = first.slice();
      const path: number[] = [];
      for (let node = SOURCE; this.value < UNCUTTABLE;) {
        if (node === SINK) {
          this.push(path, false);
          path.length = path.findIndex((arc) => residual[arc] === 0);
        } else if (cursor[node] < first[node + 1]) {
          const arc = outgoing[cursor[node]];
          if (residual[arc] > 0 && level[ends[arc]] === level[node] + 1) path.push(arc);
          else cursor[node]++;
        } else if (node === SOURCE) break;
        else cursor[ends[path.pop()! ^ 1]]++;
        node = path.length > 0 ? ends[path[path.length - 1]] : SOURCE;
      }
    }
    this.baseValue = this.value;
  }

  /** Distances from the source in the residual network. The nodes with -1 form the far side of a minimum cut. */
  levels(): Int32Array {
    const { ends, first, outgoing, residual, queue } = this;
    this.context.poll(ends.length);
    const level = new Int32Array(this.nodes).fill(-1);
    level[(queue[0] = SOURCE)] = 0;
    for (let at = 0, size = 1; at < size; at++) {
      const node = queue[at];
      for (let i = first[node]; i < first[node + 1]; i++) {
        const arc = outgoing[i];
        if (residual[arc] > 0 && level[ends[arc]] < 0) level[(queue[size++] = ends[arc])] = level[node] + 1;
      }
    }
    return level;
  }

  crosses(arc: number, level: Int32Array): boolean {
    return level[this.ends[arc ^ 1]] >= 0 && level[this.ends[arc]] < 0;
  }

  /**
   * Makes an arc uncuttable. Pre: the flow is maximal. Post: it is maximal again, or worth at least `enough`.
   * Every new path runs through the arc, so the searches start there and mostly stay near it.
   */
  harden(arc: number, enough: number): void {
    this.record(arc);
    this.residual[arc] = UNCUTTABLE;
    while (this.value < enough) {
      const path = [arc];
      if (!this.search(this.ends[arc ^ 1], SOURCE, 1, path) || !this.search(this.ends[arc], SINK, 0, path)) return;
      this.push(path, true);
    }
  }

  /** Back to the state after `maximise`. */
  undo(): void {
    const { journal } = this;
    for (; journal.length > 0; journal.length -= 2)
      this.residual[journal.data[journal.length - 2]] = journal.data[journal.length - 1];
    this.value = this.baseValue;
  }

  /** Breadth-first along residual arcs, or against them if `backward` is 1. Appends the arcs found to `path`. */
  private search(from: number, goal: number, backward: number, path: number[]): boolean {
    const { ends, first, outgoing, residual, seen, via, queue } = this;
    const mark = (seen[(queue[0] = from)] = ++this.clock);
    let at = 0;
    for (let size = 1; at < size && seen[goal] !== mark; at++) {
      const node = queue[at];
      for (let i = first[node]; i < first[node + 1]; i++) {
        const arc = outgoing[i];
        const next = ends[arc];
        if (residual[arc ^ backward] === 0 || seen[next] === mark) continue;
        seen[(queue[size++] = next)] = mark;
        via[next] = arc;
      }
    }
    this.context.poll(4 * at + 1);
    if (seen[goal] !== mark) return false;
    for (let node = goal; node !== from; node = ends[via[node] ^ 1]) path.push(via[node] ^ backward);
    return true;
  }

  private push(path: number[], recorded: boolean): void {
    const { residual } = this;
    let amount = UNCUTTABLE;
    for (const arc of path) amount = Math.min(amount, residual[arc]);
    for (const arc of path) {
      if (recorded) this.record(arc);
      residual[arc] -= amount;
      residual[arc ^ 1] += amount;
    }
    this.value += amount;
  }

  private record(arc: number): void {
    for (let side = 0; side < 2; side++) {
      this.journal.push(arc ^ side);
      this.journal.push(this.residual[arc ^ side]);
    }
  }
}
