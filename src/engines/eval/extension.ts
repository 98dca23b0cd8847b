/** The rows of a predicate as a join reads them: by column, with hash indexes made on demand. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { IntList, range } from "../../base/collections/int-list.js";
import type { Relation } from "../../model/relation.js";
import { ANY, type Term } from "../../model/rules.js";
import type { Value } from "../../model/values.js";
import { Index } from "./hash-index.js";

/** The columns in which an atom asks for something. */
export function givenColumns(args: Term[]): number[] {
  return args.flatMap((term, column) => (term === ANY ? [] : [column]));
}

export abstract class Extension {
  private readonly indexes = new Map<string, Index>();
  private readonly copies = new Map<number, IntList>();

  abstract readonly size: number;
  abstract value(row: number, column: number): number;

  /** By row. It may be longer than `size`, and is replaced as rows are added. */
  column(column: number): Int32Array {
    const { size } = this;
    const copy = getOrInsert(this.copies, column, () => new IntList(size));
    this.fill(copy, column, size);
    return copy.data;
  }

  /** Apart from `column`, since V8 compiles a first, long loop before it has seen what follows, and bails out at each call. */
  private fill(copy: IntList, column: number, size: number): void {
    while (copy.length < size) copy.push(this.value(copy.length, column));
  }

  index(columns: number[]): Index {
    const index = getOrInsert(this.indexes, columns.join(), () => new Index(this, columns));
    index.update();
    return index;
  }

  /** The index and the key for the rows that agree with these arguments. */
  lookUp(args: Term[], valueOf: (term: Term) => Value): [Index, Int32Array] {
    const columns = givenColumns(args);
    return [this.index(columns), Int32Array.from(columns, (column) => valueOf(args[column]))];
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

  override column(column: number): Int32Array {
    return this.rows || column === this.relation.arity ? super.column(column) : this.relation.column(column);
  }
}

/** Distinct facts, in the order in which they were added. */
export class DerivedExtension extends Extension {
  size = 0;
  /** On all columns. */
  readonly facts: Index;
  private readonly columns: IntList[];
  private readonly key: Int32Array;

  constructor(arity: number) {
    super();
    this.columns = range(arity).map(() => new IntList());
    this.key = new Int32Array(arity);
    this.facts = this.index(range(arity));
  }

  value(row: number, column: number): number {
    return this.columns[column].data[row];
  }

  override column(column: number): Int32Array {
    return this.columns[column].data;
  }

  /** Returns the fact's row, whether it is new or not. */
  add(fact: ArrayLike<Value>): number {
    const { columns, key, facts } = this;
    for (let at = 0; at < key.length; at++) key[at] = fact[at];
    const known = facts.last(key);
    if (known >= 0) return known;
    for (let at = 0; at < columns.length; at++) columns[at].push(fact[at]);
    this.size++;
    facts.update();
    return this.size - 1;
  }

  get(row: number): Value[] {
    return this.columns.map(({ data }) => data[row]);
  }
}
