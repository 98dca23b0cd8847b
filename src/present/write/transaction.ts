/** `--format sql`: changes as one transaction in the SQL of their database, with a warning wherever it may reach further. */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import type { Problems } from "../../base/diagnostics/problems.js";
import { ANY, calculates, isVariable, type Atom, type Rule, type Spec, type Term } from "../../model/rules.js";
import { isSameTable, positionsIn, referredTo, type ForeignKey, type ListedTable } from "../../io/sources/schema.js";
import type { DatabaseSource } from "../../io/sources/source.js";
import { actionOn, inKeyOrder, keysChangingHands, keysLosingParent } from "./key-order.js";
import type { Changes } from "./repair.js";
import { rowChanges, type RowChange } from "./row-changes.js";
import { SCRIPTS } from "./scripts.js";
import { StatementWriter } from "./statements.js";

/** Whether the rule says what the key does, no more and no less. */
function states(rule: Rule, key: ForeignKey, source: DatabaseSource): boolean {
  const { atoms, negated, comparisons } = rule;
  if (atoms.length !== 1 || negated.length !== 1 || comparisons.length > 0 || calculates(rule)) return false;
  const [child, parent] = [atoms[0], negated[0]].map(({ predicate }) => predicate.relation?.table?.origin);
  if (child?.source !== source || parent?.source !== source) return false;
  if (!isSameTable(child.schema, key.child) || !isSameTable(parent.schema, key.parent)) return false;
  const termsAt = ({ args }: Atom, columns: number[]): Term[] => columns.map((at) => args[at]);
  const shared = termsAt(atoms[0], positionsIn(child.schema, key.columns));
  const given = atoms[0].args.filter((term) => term !== ANY);
  return (
    given.every((term, at) => isVariable(term) && given.indexOf(term) === at) &&
    !shared.includes(ANY) &&
    String(termsAt(negated[0], referredTo(key, parent.schema))) === String(shared) &&
    negated[0].args.filter((term) => term !== ANY).length === shared.length
  );
}

/** The other tables that deletions from this one cascade to. */
function cascadesFrom(table: ListedTable, { foreignKeys }: DatabaseSource): string[] {
  const deleted = new Set([table]);
  const reached = new Set<string>();
  for (const from of deleted)
    for (const { parent, child, onDelete } of foreignKeys) {
      if (!onDelete || !isSameTable(from, parent)) continue;
      if (child !== table) reached.add(child.name);
      if (onDelete === "CASCADE") deleted.add(child);
    }
  return [...reached];
}

function warnOfKey(key: ForeignKey, changes: RowChange[], problems: Problems): void {
  const { child, parent, columns } = key;
  const actions = new Set(
    changes.map(
      (change) => actionOn(key, change) && `ON ${change.after ? "UPDATE" : "DELETE"} ${actionOn(key, change)}`,
    ),
  );
  const further = actions.has("ON DELETE CASCADE") ? cascadesFrom(child, changes[0].table.source) : [];
  const effects = [...actions].filter(Boolean).join(" and ");
  const effect = effects
    ? `${effects} may cascade to them${further.length > 0 ? `, and on to ${further.join(", ")}` : ""}`
    : "the transaction may fail, or leave orphans";
  problems.warn(
    undefined,
    `rows of ${child.name} may refer to the changed rows of ${parent!.name} by ${columns.join(", ")}, and no rule covers that`,
    `${effect}; --declared adds the schema's foreign keys`,
  );
}

function warnOfTriggers(changes: RowChange[], problems: Problems): void {
  for (const [{ schema }, own] of groupBy(changes, ({ table }) => table)) {
    const events = [...new Set(own.map(({ before, after }) => (!after ? "DELETE" : before ? "UPDATE" : "INSERT")))];
    for (const { name } of schema.triggers?.filter((trigger) =>
      events.some((event) => trigger.events.includes(event)),
    ) ?? [])
      problems.warn(
        undefined,
        `the changes to ${schema.name} set off its trigger ${name}`,
        "it may change further rows",
      );
  }
}

/** The foreign keys by which no row will be left that refers to a changed one. It warns of the others. */
function coveredKeys({ constraints }: Spec, changes: RowChange[], problems: Problems): Set<ForeignKey> {
  const { source } = changes[0].table;
  const handedOver = keysChangingHands(changes);
  const covered = new Set<ForeignKey>();
  const losses = changes.flatMap((change) => keysLosingParent(change).map((key) => ({ key, change })));
  for (const [key, own] of groupBy(losses, ({ key }) => key)) {
    const losing = own.map(({ change }) => change);
    const isStated = source.checkedKeys.has(key) || constraints.some((rule) => states(rule, key, source));
    if (isStated && !(handedOver.includes(key) && losing.some((change) => actionOn(key, change)))) covered.add(key);
    else warnOfKey(key, losing, problems);
    if (source.dialect.name === "DuckDB" && changes.some(({ table }) => isSameTable(table.schema, key.child)))
      problems.warn(
        undefined,
        `DuckDB may refuse to change ${key.child.name} and its parent ${key.parent!.name} in one transaction`,
        "then run the script under -bail without BEGIN and COMMIT; a miss keeps the changes before it",
      );
  }
  return covered;
}

export function transaction(spec: Spec, wanted: Changes, context: Context): string[] {
  const changes = rowChanges(spec.db, wanted);
  if (changes.length === 0) return ["BEGIN;", "COMMIT;"];
  const { dialect, foreignKeys } = changes[0].table.source;
  const writer = new StatementWriter(coveredKeys(spec, changes, context.problems));
  warnOfTriggers(changes, context.problems);
  const groups = inKeyOrder(changes).map((group) => writer.write(group));
  return ["BEGIN;", ...SCRIPTS[dialect.name](groups, foreignKeys.length > 0), "COMMIT;"];
}
