/** One loop of a join: the rows of an atom that agree with what is bound before it. */
import type { Context } from "../../base/context.js";
import { NULL } from "../../model/values.js";
import { ANY, isVariable, type Expression, type Term } from "../../model/rules.js";
import { resultOf } from "./arithmetic.js";
import { ComputedExtension, computedKey } from "./computed-key.js";
import type { Extension } from "./extension.js";
import type { Index } from "./hash-index.js";
import { termsOf, type Continuation, type Registers } from "./registers.js";

/** Up to so many rows are gone through sooner than an index is asked. 2 to 8 did alike on the Galen ontology. */
export const FEW_ROWS = 4;

/** The rows `from .. to` of an extension. They may be moved between two runs of a join. */
export interface Scan {
  extension: Extension;
  from: number;
  to: number;
  /** Whether they are one round's new facts. The join is made anew if their number grows much. */
  isNew?: boolean;
}

/** A cell that goes into a register or, if its term is `repeated` from before, must equal it. */
interface Read {
  column: number;
  cells?: Int32Array;
  slot: number;
  repeated: boolean;
  nonNull: boolean;
}

export class Lookup {
  /** Whether it shares a variable with what comes before it. If not, it makes a cross product. */
  readonly isJoined: boolean;
  /** What is bound after it. */
  readonly bound: Set<Term>;
  next?: Continuation;
  private readonly reads: Read[] = [];
  private readonly index?: Index;
  private readonly key: Int32Array;
  private readonly computed?: { known: Expression; values: Int32Array };
  private newest = -1;

  /** `rows[position]` gets each row that matches. */
  constructor(
    private readonly scan: Scan,
    readonly position: number,
    before: Set<Term>,
    private readonly registers: Registers,
    private readonly rows: Int32Array,
    private readonly context: Context,
  ) {
    const { rule, significant, lower } = registers;
    const atom = rule.atoms[position];
    const args = termsOf(atom);
    const keyColumns = args.flatMap((term, column) => (before.has(term) ? [column] : []));
    const sharesVariable = keyColumns.some((column) => isVariable(args[column]));
    const computed = sharesVariable ? undefined : computedKey(atom, rule.formulas, before);
    this.isJoined = sharesVariable || computed !== undefined;
    // A long chain has a round for each link, and would fill an index that is asked only for its newest row.
    const isTested = !computed && Boolean(scan.isNew) && scan.to - scan.from <= FEW_ROWS;
    const bound = (this.bound = new Set(before));
    args.forEach((term, column) => {
      const matters = significant.has(term) || term === atom.row || args.lastIndexOf(term) > column;
      if (before.has(term) ? !isTested : term === ANY || !matters) return;
      const [slot] = registers.slotsOf([term]);
      const nonNull = !before.has(term) && rule.nonNull.includes(term);
      this.reads.push({ column, cells: undefined, slot, repeated: bound.has(term), nonNull });
      bound.add(term);
    });
    this.key = registers.slotsOf(keyColumns.map((column) => args[column]));
    if (computed) {
      const extension = new ComputedExtension(scan.extension, atom, computed.own, lower.values);
      this.index = extension.index([...keyColumns, ComputedExtension.COMPUTED]);
      this.computed = { known: computed.known, values: new Int32Array(keyColumns.length + 1) };
    } else if (keyColumns.length > 0 && !isTested) this.index = scan.extension.index(keyColumns);
    this.refresh();
  }

  /** Call after the scan has moved. */
  refresh(): void {
    this.index?.update();
    for (const read of this.reads) read.cells = this.scan.extension.column(read.column);
  }

  /** Finds the rows for the present bindings, and returns how many there are at most. */
  probe(): number {
    const { index, registers, computed, key, scan } = this;
    if (!index) return scan.to - scan.from;
    if (computed) {
      key.forEach((slot, at) => (computed.values[at] = registers.cells[slot]));
      computed.values[key.length] = resultOf(computed.known, registers.valueOf, registers.lower.values);
    }
    this.newest = computed ? index.last(computed.values) : index.probe(registers.cells, key);
    return this.newest < scan.from ? 0 : Math.min(index.found, scan.to - scan.from);
  }

  /** Goes on with each row that the last `probe` found. */
  each(next: Continuation): boolean {
    const { from, to } = this.scan;
    if (!this.index) {
      for (let row = from; row < to; row++) if (this.read(row) && next()) return true;
      return false;
    }
    const previous = this.index.previous.data;
    for (let row = this.newest; row >= from; row = previous[row]) if (row < to && this.read(row) && next()) return true;
    return false;
  }

  private read(row: number): boolean {
    const { reads } = this;
    const { cells } = this.registers;
    this.context.poll(4);
    for (let at = 0; at < reads.length; at++) {
      const read = reads[at];
      const value = read.cells![row];
      if ((value === NULL && read.nonNull) || (read.repeated && cells[read.slot] !== value)) return false;
      cells[read.slot] = value;
    }
    this.rows[this.position] = row;
    return true;
  }
}
