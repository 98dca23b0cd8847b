/** The rows that foreign keys delete along with a row, however the keys were written. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { givenColumns, StoredExtension } from "../../engines/eval/extension.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import { calculates, isVariable, type Rule } from "../../model/rules.js";

interface Side {
  relation: Relation;
  columns: number[];
}

/** Recognises `:- child(_, K), not parent(K, _).` */
function asForeignKey(rule: Rule): { child: Side; parent: Side } | undefined {
  const { atoms, negated, comparisons } = rule;
  if (atoms.length !== 1 || negated.length !== 1 || comparisons.length > 0 || calculates(rule)) return undefined;
  const [[child], [parent]] = [atoms, negated];
  const isPlain = [child, parent].every(
    ({ predicate, args }) =>
      predicate.relation &&
      givenColumns(args).every((column) => isVariable(args[column]) && args.indexOf(args[column]) === column),
  );
  if (!isPlain) return undefined;
  const columns = givenColumns(parent.args);
  return {
    child: {
      relation: child.predicate.relation!,
      columns: columns.map((column) => child.args.indexOf(parent.args[column])),
    },
    parent: { relation: parent.predicate.relation!, columns },
  };
}

export class Cascades {
  private readonly keys: { child: Side; parent: Side }[];
  private readonly extensions = new Map<Relation, StoredExtension>();

  constructor(
    private readonly plan: Plan,
    private readonly context: Context,
  ) {
    this.keys = plan.goals.flatMap((goal) => asForeignKey(goal) ?? []);
  }

  private holders({ relation, columns }: Side, key: Int32Array): number[] {
    const extension = getOrInsert(this.extensions, relation, () => new StoredExtension(relation));
    const rows = extension.index(columns).rows(key);
    this.context.poll(20 + rows.length);
    return rows.map((row) => relation.tuples[row]);
  }

  /** The stored rows that lose their last partner, directly or in turn, when only this tuple is deleted. */
  takenWith(tuple: number): number[] {
    const { db } = this.plan;
    const gone = new Set([tuple]);
    for (const next of gone) {
      for (const { child, parent } of this.keys.filter((own) => own.parent.relation === db.relationOf[next])) {
        const key = Int32Array.from(parent.columns, (column) => parent.relation.column(column)[db.rowOf[next]]);
        if (key.includes(NULL) || !this.holders(parent, key).every((partner) => gone.has(partner))) continue;
        for (const orphan of this.holders(child, key)) if (!db.isCandidate(orphan)) gone.add(orphan);
      }
    }
    return [...gone].slice(1);
  }
}
