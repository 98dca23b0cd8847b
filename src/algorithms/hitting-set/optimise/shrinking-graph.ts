/** A graph that loses vertices and gains edges during a search, and takes each change back in reverse order. */
export class ShrinkingGraph {
  /** The neighbours of v are `neighbours[v * n .. v * n + degree[v]]`. A removed vertex keeps those it last had. */
  readonly neighbours: Int16Array;
  readonly degree: Int32Array;
  /** The first `size` are present. */
  readonly vertices: Int32Array;
  size: number;
  private readonly position: Int32Array;
  /** Pairs: the ends of an added edge, or a removed vertex and -1. */
  private readonly trail: number[] = [];

  /** It starts with no edges. */
  constructor(readonly n: number) {
    this.size = n;
    this.neighbours = new Int16Array(n * n);
    this.degree = new Int32Array(n);
    this.vertices = new Int32Array(n).map((_, v) => v);
    this.position = this.vertices.slice();
  }

  /** A point to which `restore` can return. */
  get mark(): number {
    return this.trail.length;
  }

  adjacent(u: number, v: number): boolean {
    const { neighbours } = this;
    for (let at = u * this.n, end = at + this.degree[u]; at < end; at++) if (neighbours[at] === v) return true;
    return false;
  }

  /** Pre: they are not adjacent. */
  connect(u: number, v: number): void {
    this.link(u, v);
    this.link(v, u);
    this.trail.push(u, v);
  }

  remove(v: number): void {
    const { neighbours, vertices, position } = this;
    for (let at = v * this.n, end = at + this.degree[v]; at < end; at++) this.unlink(neighbours[at], v);
    const last = vertices[--this.size];
    vertices[(position[last] = position[v])] = last;
    vertices[(position[v] = this.size)] = v;
    this.trail.push(v, -1);
  }

  restore(mark: number): void {
    const { neighbours, trail } = this;
    while (trail.length > mark) {
      const u = trail.pop()!;
      const v = trail.pop()!;
      if (u >= 0) {
        this.unlink(u, v);
        this.unlink(v, u);
        continue;
      }
      for (let at = v * this.n, end = at + this.degree[v]; at < end; at++) this.link(neighbours[at], v);
      this.size++;
    }
  }

  private link(from: number, to: number): void {
    this.neighbours[from * this.n + this.degree[from]++] = to;
  }

  private unlink(from: number, to: number): void {
    const { neighbours } = this;
    let at = from * this.n;
    const last = at + --this.degree[from];
    while (neighbours[at] !== to) at++;
    neighbours[at] = neighbours[last];
  }
}
