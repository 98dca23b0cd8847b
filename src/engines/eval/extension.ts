/** The rows of a predicate as a join reads them, with hash indexes made on demand. */
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Relation } from "../../model/relation.js";
import { ANY, type Term } from "../../model/rules.js";

/** The columns in which an atom asks for something. */
export function givenColumns(args: Term[]): number[] {
  return args.flatMap((term, column) => (term === ANY ? [] : [column]));
}

/** Rows with equal values in some columns, chained from the newest to the oldest. */
export class Index {
  readonly previous = new IntList();
  private readonly keys = new SequenceSet();
  private readonly newest = new IntList();
  private readonly key: Int32Array;

  constructor(
    private readonly extension: Extension,
    private readonly columns: number[],
  ) {
    this.key = new Int32Array(columns.length);
  }

  /** Takes in the rows added since the last call. */
  update(): void {
    const { extension, columns, keys, newest, previous } = this;
    const { key } = this;
    for (let row = previous.length; row < extension.size; row++) {
      for (let at = 0; at < columns.length; at++) key[at] = extension.value(row, columns[at]);
      const group = keys.add(key);
      if (group === newest.length) newest.push(-1);
      previous.push(newest.data[group]);
      newest.data[group] = row;
    }
  }

  /** The newest row with this key, or -1. */
  last(key: Int32Array): number {
    const group = this.keys.find(key);
    return group < 0 ? -1 : this.newest.data[group];
  }

  /** The rows with this key, oldest first. */
  rows(key: Int32Array): number[] {
    const rows: number[] = [];
    for (let row = this.last(key); row >= 0; row = this.previous.data[row]) rows.push(row);
    return rows.reverse();
  }

  get groups(): number {
    return this.keys.size;
  }
}

export abstract class Extension {
  private readonly indexes = new Map<string, Index>();

  abstract get size(): number;
  abstract value(row: number, column: number): number;

  index(columns: number[]): Index {
    let index = this.indexes.get(columns.join());
    if (!index) this.indexes.set(columns.join(), (index = new Index(this, columns)));
    index.update();
    return index;
  }
}

/** Some or all rows of a relation. One column past the last holds the tuple's number plus 1, which is never null. */
export class StoredExtension extends Extension {
  private readonly columns: (Int32Array | undefined)[] = [];

  constructor(
    readonly relation: Relation,
    private readonly rows?: ArrayLike<number>,
  ) {
    super();
  }

  get size(): number {
    return (this.rows ?? this.relation.tuples).length;
  }

  tuple(row: number): number {
    return this.relation.tuples[this.rows ? this.rows[row] : row];
  }

  value(row: number, column: number): number {
    if (column === this.relation.arity) return this.tuple(row) + 1;
    return (this.columns[column] ??= this.relation.column(column))[this.rows ? this.rows[row] : row];
  }
}

export class DerivedExtension extends Extension {
  readonly facts = new SequenceSet();

  constructor(private readonly arity: number) {
    super();
  }

  get size(): number {
    return this.facts.size;
  }

  value(row: number, column: number): number {
    return this.facts.elements.data[row * this.arity + column];
  }
}
