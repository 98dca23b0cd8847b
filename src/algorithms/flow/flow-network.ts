import { range } from "../../base/collections/int-list.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { SINK, SOURCE, type Digraph } from "./digraph.js";

/** Far above any sum of weights, and far below where doubles stop being exact. */
export const UNCUTTABLE = 2 ** 40;

/** Maximum flows by Dinic's algorithm (1970), and how they grow when a few arcs become uncuttable. */
export class FlowNetwork {
  value = 0;
  private readonly nodes: number;
  private readonly ends: Int32Array;
  private readonly first: Int32Array;
  private readonly outgoing: Int32Array;
  protected readonly residual: Float64Array;
  private readonly seen: Int32Array;
  private readonly via: Int32Array;
  private readonly queue: Int32Array;
  private readonly level: Int32Array;
  private readonly cursor: Int32Array;
  /** By terminal, then by node: how many residual arcs lay between them after `maximise`. It only guides searches. */
  private readonly distances: Int32Array[] = [];
  private clock = 0;
  /** Pairs (arc, earlier residual) since the last `maximise`. */
  protected readonly journal: number[] = [];
  private baseValue = 0;

  constructor(
    { nodes, ends, first, outgoing }: Digraph,
    protected readonly context: Context,
  ) {
    [this.nodes, this.ends, this.outgoing] = [nodes, ends, outgoing];
    this.first = first.filter((_, slot) => slot % 2 === 0);
    this.residual = new Float64Array(ends.length);
    [this.seen, this.via, this.queue, this.level, this.cursor] = Array.from({ length: 5 }, () => new Int32Array(nodes));
  }

  /** From no flow. It gives up once the value reaches UNCUTTABLE. */
  maximise(capacityOf: (arc: number) => number): void {
    const { ends, residual } = this;
    for (let arc = 0; arc < ends.length; arc += 2) [residual[arc], residual[arc + 1]] = [capacityOf(arc), 0];
    this.value = 0;
    this.saturate(SOURCE, SINK, 0, [], UNCUTTABLE);
    this.journal.length = 0;
    this.baseValue = this.value;
    for (const terminal of [SOURCE, SINK]) {
      this.search(terminal, terminal === SOURCE ? SINK : SOURCE, Number(terminal === SINK));
      this.distances[terminal] = this.level.map((level, node) => (this.seen[node] === this.clock ? level : this.nodes));
    }
  }

  /** Dinic's algorithm between two nodes. Each path is completed by the arcs in `rest`, which never fill up. */
  private saturate(from: number, goal: number, backward: number, rest: number[], enough: number): void {
    const { ends, first, outgoing, residual, seen, level, cursor } = this;
    while (this.value < enough && this.search(from, goal, backward)) {
      const path: number[] = [];
      while (this.value < enough) {
        const node = path.length > 0 ? ends[path[path.length - 1] ^ backward] : from;
        if (node === goal) {
          this.push(path.concat(rest), rest.length > 0);
          const full = path.findIndex((arc) => residual[arc] === 0);
          path.length = Math.max(0, full);
          continue;
        }
        const wanted = level[node] + 1;
        let i = cursor[node];
        for (; i < first[node + 1]; i++) {
          const next = ends[outgoing[i]];
          if (
            residual[outgoing[i] ^ backward] > 0 &&
            seen[next] === this.clock &&
            level[next] === wanted &&
            (next === goal || wanted < level[goal])
          )
            break;
        }
        cursor[node] = i;
        if (i < first[node + 1]) path.push(outgoing[i] ^ backward);
        else if (node === from) break;
        else cursor[ends[path.pop()! ^ backward ^ 1]]++;
      }
    }
  }

  /** Finds the near side of a minimum cut, for `crosses`. Pre: the flow is maximal. */
  findCut(): void {
    this.search(SOURCE, SINK, 0);
  }

  crosses(arc: number): boolean {
    return this.seen[this.ends[arc ^ 1]] === this.clock && this.seen[this.ends[arc]] !== this.clock;
  }

  /** Tells whether a full arc is in some minimum cut (Picard and Queyranne 1980). Pre: the flow is maximal. */
  cuttable(): (arc: number) => boolean {
    const { ends, first, outgoing, residual } = this;
    const successors = (node: number): number[] => {
      this.context.poll(10 * (first[node + 1] - first[node]));
      return [...outgoing.subarray(first[node], first[node + 1])]
        .filter((arc) => residual[arc] > 0)
        .map((arc) => ends[arc]);
    };
    const componentOf = new Int32Array(this.nodes);
    strongComponents(range(this.nodes), successors).forEach((members, at) =>
      members.forEach((node) => (componentOf[node] = at)),
    );
    return (arc) => residual[arc] === 0 && componentOf[ends[arc]] !== componentOf[ends[arc ^ 1]];
  }

  /**
   * Makes an arc uncuttable. Pre: the flow is maximal. Post: it is maximal again, or worth at least `enough`.
   * Every new path runs through the arc, so the searches start there and mostly stay near it.
   */
  harden(arc: number, enough: number): void {
    this.record(arc);
    this.residual[arc] = UNCUTTABLE;
    const [tail, head] = [this.ends[arc ^ 1], this.ends[arc]];
    if (tail === SOURCE) return this.saturate(head, SINK, 0, [arc], enough);
    if (head === SINK) return this.saturate(tail, SOURCE, 1, [arc], enough);
    while (this.value < enough) {
      const path = [arc];
      if (!this.findPath(tail, SOURCE, 1, path) || !this.findPath(head, SINK, 0, path)) return;
      this.push(path, true);
    }
  }

  /** Back to the state after `maximise`, or to a later one with a journal of that length. */
  undo(length = 0, value = this.baseValue): void {
    const { journal } = this;
    for (let at = journal.length - 2; at >= length; at -= 2) this.residual[journal[at]] = journal[at + 1];
    journal.length = length;
    this.value = value;
  }

  /** Breadth-first along residual arcs, or against them if `backward` is 1. */
  private search(from: number, goal: number, backward: number): boolean {
    const { ends, first, outgoing, residual, seen, queue, level, cursor } = this;
    [level[from], cursor[from]] = [0, first[from]];
    const mark = (seen[(queue[0] = from)] = ++this.clock);
    let at = 0;
    for (let size = 1; at < size && seen[goal] !== mark; at++) {
      const node = queue[at];
      for (let i = first[node]; i < first[node + 1]; i++) {
        const arc = outgoing[i];
        const next = ends[arc];
        if (residual[arc ^ backward] === 0 || seen[next] === mark) continue;
        seen[(queue[size++] = next)] = mark;
        level[next] = level[node] + 1;
        cursor[next] = first[next];
      }
    }
    this.context.poll(Math.ceil((at * ends.length) / this.nodes) + 1);
    return seen[goal] === mark;
  }

  /**
   * Appends the arcs of a path to a terminal. It heads straight there, and spreads out breadth-first where that fails.
   * With a `TwoWaySearch` in its place, ranking a large chain query takes four times as long.
   */
  private findPath(from: number, terminal: number, backward: number, path: number[]): boolean {
    const { ends, first, outgoing, residual, seen, via, queue, cursor: nearer } = this;
    const distance = this.distances[terminal];
    const mark = (seen[(queue[0] = from)] = ++this.clock);
    let visited = 0;
    for (let at = 0, size = 1, top = 0; (top > 0 || at < size) && seen[terminal] !== mark; visited++) {
      const node = top > 0 ? nearer[--top] : queue[at++];
      for (let i = first[node]; i < first[node + 1]; i++) {
        const arc = outgoing[i];
        const next = ends[arc];
        if (seen[next] === mark || residual[arc ^ backward] === 0) continue;
        seen[next] = mark;
        via[next] = arc;
        if (distance[next] < distance[node]) nearer[top++] = next;
        else queue[size++] = next;
      }
    }
    this.context.poll(Math.ceil((visited * ends.length) / this.nodes) + 1);
    if (seen[terminal] !== mark) return false;
    for (let node = terminal; node !== from; node = ends[via[node] ^ 1]) path.push(via[node] ^ backward);
    return true;
  }

  protected push(path: number[], recorded: boolean): void {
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
    this.journal.push(arc, this.residual[arc], arc ^ 1, this.residual[arc ^ 1]);
  }
}
