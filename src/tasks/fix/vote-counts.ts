/** The votes of one agreement: in each group of equal keys, which rows say what. */
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { KeyIndex } from "../../engines/eval/key-index.js";
import type { Partition } from "../../engines/eval/partition.js";
import type { Database } from "../../model/database.js";
import { NULL, type Value } from "../../model/values.js";
import type { Agreement, AgreementSide } from "./agreements.js";

/** What an exogenous row, or a rule's own constant, counts for beside a row that may be wrong. */
const TRUSTED = 5;

export interface GroupVote {
  value: Value;
  rows: number;
  /** The rows by their weights, with the group's lightest as 1. */
  votes: number;
  /** The votes, less what careless rows lose. */
  credit: number;
}

export interface GroupCounts {
  /** The most credit first. */
  ranked: GroupVote[];
  byValue: Map<Value, GroupVote>;
  rows: number;
  votes: number;
  empty: number;
}

export class VoteCounts {
  /** Its rows are the agreement's own, then those of its reference. */
  readonly groups: Partition;
  /** By group, the value of all its rows that have one: null if none has, and -1 if they differ. */
  readonly common: Value[];
  /** The groups whose rows differ. */
  readonly mixed: number[];
  private readonly cells: Int32Array;
  private readonly keys = new SequenceSet();
  private readonly key: Int32Array;

  constructor(
    readonly agreement: Agreement,
    private readonly db: Database,
    context: Context,
  ) {
    const { reference, constant = NULL } = agreement;
    const sides = reference ? [agreement, reference] : [agreement];
    this.key = new Int32Array(agreement.keys.length);
    const groupOf = new IntList(agreement.relation.size);
    const cells = new IntList(agreement.relation.size);
    // Rows that the reference has nothing to say about are under no constraint, so only its keys make groups.
    if (reference) this.eachKey(reference, context, (has) => has && this.keys.add(this.key));
    for (const side of sides) {
      const dependents = side.relation.column(side.dependent);
      this.eachKey(side, context, (has, row) => {
        groupOf.push(!has ? -1 : reference ? this.keys.find(this.key) : this.keys.add(this.key));
        cells.push(dependents[row]);
      });
    }
    this.cells = cells.view();
    const index = new KeyIndex(groupOf.view(), (row) => this.cells[row]);
    this.groups = index.groups;
    this.common = index.common.map((value) =>
      constant === NULL ? value : [NULL, constant].includes(value) ? constant : -1,
    );
    this.mixed = [...this.common.keys()].filter((group) => this.common[group] < 0);
  }

  private eachKey(
    { relation, keys, admits }: AgreementSide,
    context: Context,
    visit: (has: boolean, row: number) => void,
  ): void {
    const columns = keys.map((column) => relation.column(column));
    for (let row = 0; row < relation.size; row++) {
      context.poll(4);
      let has = admits?.[row] !== 0;
      for (let at = 0; at < columns.length; at++) if ((this.key[at] = columns[at][row]) === NULL) has = false;
      visit(has, row);
    }
  }

  /** The group that a row would be in if it held `values`, or -1. */
  groupFor(row: number, values: ArrayLike<Value>): number {
    const { keys, admits } = this.agreement;
    if (admits?.[row] === 0) return -1;
    for (let at = 0; at < keys.length; at++) this.key[at] = values[keys[at]];
    return this.keys.find(this.key);
  }

  valueOf(member: number): Value {
    return this.cells[member];
  }

  private weightOf(member: number): number {
    const { relation, reference } = this.agreement;
    const tuple = member < relation.size ? relation.tuples[member] : reference!.relation.tuples[member - relation.size];
    return this.db.weightOf(tuple) * (this.db.exogenous[tuple] ? TRUSTED : 1);
  }

  /** With `gaps`, each of a row's gaps halves its credit. */
  tally(group: number, gaps?: Uint8Array): GroupCounts {
    const byValue = new Map<Value, GroupVote>();
    const { constant } = this.agreement;
    let [rows, empty, lightest] = [0, 0, Infinity];
    for (const member of this.groups.rows(group)) {
      const [value, weight] = [this.cells[member], this.weightOf(member)];
      lightest = Math.min(lightest, weight);
      if (value === NULL) {
        empty++;
        continue;
      }
      const vote = byValue.get(value) ?? byValue.set(value, { value, rows: 0, votes: 0, credit: 0 }).get(value)!;
      vote.rows++;
      vote.votes += weight;
      vote.credit += weight / 2 ** (gaps?.[member] ?? 0);
      rows++;
    }
    if (constant !== undefined && !byValue.has(constant))
      byValue.set(constant, { value: constant, rows: 0, votes: 0, credit: 0 });
    let votes = 0;
    for (const vote of byValue.values()) {
      const demanded = vote.value === constant ? TRUSTED : 0;
      vote.votes = vote.votes / lightest + demanded;
      vote.credit = vote.credit / lightest + demanded;
      votes += vote.votes;
    }
    return { ranked: [...byValue.values()].sort((a, b) => b.credit - a.credit), byValue, rows, votes, empty };
  }
}
