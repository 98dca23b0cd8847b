/**
 * A schema's constraints as rules. Where our values are sure to compare as the database's cells do, a rule is about
 * values, as a user would write it. Otherwise the database judges the stored rows, and the rule joins its verdict:
 *   CHECK         :- t@R, failing(R, _).
 *   UNIQUE        :- t@R, key(R, K), t@S, key(S, K), R != S.
 *   FOREIGN KEY   :- child@R, wants(R, K), not has(K).   has(K) :- parent@S, key(S, K).
 * Rows that it has not seen still get the rule about values.
 */
import { range } from "../../base/collections/int-list.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import type { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import { Verdict } from "../../model/verdict.js";
import {
  ANY,
  atomWith,
  capitalised,
  headOf,
  isVariable,
  neverViolated,
  ruleOf,
  VIOLATION,
  type Atom,
  type Body,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { BYTES, type Batch } from "../../io/sources/batch.js";
import type { DeclaredConstraint } from "../../io/sources/declared-constraint.js";
import type { Judgement } from "../../io/sources/verdicts.js";
import type { Catalog, Entry } from "../check/catalog.js";
import type { Lowering } from "../check/lowering.js";
import { failingRows } from "../sql/check.js";

/** `batches` has the rows of `subject` that it speaks of, also those that are not fetched yet. */
export class StoredVerdict extends Verdict {
  constructor(
    name: string,
    readonly subject: Relation,
    readonly batches: Batch[],
    { db }: Catalog,
  ) {
    super(name, db.values);
  }
}

const [ROW, OTHER, KEY] = ["Row 0", "Row 1", "Key 0"];

/** Like every variable that a join tests, a row that is looked up in a verdict must be among `nonNull`. */
function withJoinedRows(rule: Rule): Rule {
  const verdicts = [...rule.atoms, ...rule.negated].filter(({ predicate }) => predicate.relation instanceof Verdict);
  return { ...rule, nonNull: [...new Set([...rule.nonNull, ...verdicts.map(({ args }) => args[0])])] };
}

/** Whether equal cells of the column become one value, and different cells different ones. */
function keepsEquality({ table, textColumns }: Entry, column: number, { entries }: Catalog): boolean {
  const { schema, source, options } = table!.origin!;
  const { kind } = schema.columns[column];
  // A rule may compare it with a column of any table, and both are then read in one way.
  const isSet = (option: "case" | "timezone"): boolean =>
    [...entries.values()].some((own) => ![undefined, "exact"].includes(own.table?.options[option]));
  if (Object.entries(options).some(([name, value]) => name !== "table" && name !== "case" && value !== undefined))
    return false;
  if (kind === "text" || kind === "opaque" ? isSet("case") : textColumns.has(column) || isSet("timezone")) return false;
  if (source.dialect.name !== "SQLite") return true;
  // Bytes look like text to us, a text may be read as a date, and a large real is rounded.
  const [rows, plain] = [
    table!.origin!.allRows(),
    new RegExp(kind === "text" ? `^(?!${BYTES})` : "^(?:n-?\\d{1,15})?$"),
  ];
  return range(rows.size).every((row) => plain.test(rows.cell(row, column)));
}

class DeclaredRules {
  private readonly entry: Entry;
  private readonly variables: string[];
  private made = 0;

  constructor(
    private readonly declared: DeclaredConstraint,
    private readonly lowering: Lowering,
    private readonly exogenous: Set<Relation>,
  ) {
    this.entry = lowering.catalog.existing(declared.name);
    const names = this.entry.columns!;
    this.variables = declared.columns.map((at) => `${capitalised(names[at])} ${at}`);
  }

  all(): Rule[] {
    const { declared, entry, parent, lowering } = this;
    const { catalog, problems } = lowering;
    const sides: [Entry, number[]][] = [[entry, declared.columns]];
    if (parent && declared.demand === "foreign") sides.push([parent, declared.parentColumns]);
    const isReadAsStored = ([own, columns]: [Entry, number[]]): boolean =>
      declared.demand === "not null"
        ? !own.table!.options.nulls?.length
        : columns.every((at) => keepsEquality(own, at, catalog));
    const byValues = sides.every(isReadAsStored) && declared.goesByValues();
    const getsNewRows = sides.some(([own]) => this.getsNewRows(own));
    const tried = getsNewRows && !byValues ? (declared.obstacle ?? this.onNewRows()) : [];
    // Few corrections touch a key, and one that the database refuses fails the whole script.
    const isQuiet = declared.changesCells && (declared.demand === "unique" || !declared.judgement);
    if (typeof tried === "string" && !isQuiet)
      problems.warn(declared.span, `this is tried only on the stored rows: ${tried}`, "state it as a rule too");
    else if (getsNewRows && declared.isLoose && !declared.changesCells)
      problems.warn(
        declared.span,
        "on new rows, this key is compared more strictly than the database does",
        "the database may refuse such a row, or not need it",
      );
    return byValues ? this.onValues() : [...this.onVerdicts(), ...(typeof tried === "string" ? [] : tried)];
  }

  private get parent(): Entry | undefined {
    const { declared, lowering } = this;
    if (declared.demand !== "foreign" || !declared.parent) return undefined;
    return lowering.catalog.existing({ text: declared.parent, span: declared.span });
  }

  private getsNewRows({ name, stored }: Entry): boolean {
    return this.declared.getsNewRows(name) || stored!.relation!.facts.length > 0;
  }

  private atom(entry: Entry, columns: number[], terms: Term[], row?: string): Atom {
    return { ...atomWith(this.lowering.catalog.stored(entry), columns, terms), row };
  }

  private rule(atoms: Atom[], more?: Partial<Body>, head = VIOLATION): Rule {
    return withJoinedRows(ruleOf(head, atoms, this.declared.span, more));
  }

  private freshName(stem: string): string {
    const { source, start } = this.declared.span;
    let name = `${stem}_${source.locate(start).line}${"_".repeat(this.made++)}`;
    while (this.lowering.catalog.entries.has(name)) name = `_${name}`;
    return name;
  }

  /** Gives the atom for a row and a key. Without a `judgement`, it holds for every row that the database has. */
  private verdict(entry: Entry, judgement?: Judgement): (row: string, key?: Term) => Atom {
    const { catalog } = this.lowering;
    const [subject, table] = [entry.stored!.relation!, entry.table!];
    const relation = new StoredVerdict(
      this.freshName(`${entry.name}_verdict`),
      subject,
      judgement?.batches ?? [],
      catalog,
    );
    const rows = judgement?.among(table.origin!.allRows()) ?? range(table.size).map((row) => [row, "0"] as const);
    for (const [row, key] of rows)
      catalog.db.numberRow(relation, relation.judge(subject.tuples[row], catalog.db.id(subject.tuples[row]), key));
    this.exogenous.add(relation);
    const predicate = { name: relation.name, arity: 2, relation };
    return (row, key = ANY) => ({ predicate, args: [row, key] });
  }

  private view(name: string, terms: Term[], atoms: Atom[], negated: Atom[] = []): Atom {
    const head = headOf(this.freshName(name), terms);
    this.lowering.rules.push(this.rule(atoms, { negated }, head));
    return { ...head, args: [...terms] };
  }

  /** The constant null matches a null cell. `row` names the row of the first atom. */
  private onValues(row?: string): Rule[] {
    const { declared, entry, parent, variables } = this;
    const { columns } = declared;
    if (declared.demand === "unique") {
      // Unless a variable is said not to be null, null joins with null.
      const atoms = [ROW, OTHER].map((own) => this.atom(entry, columns, variables, own));
      const comparisons = [{ operator: "!=" as const, left: ROW, right: OTHER }];
      return [this.rule(atoms, { comparisons, nonNull: declared.nullsAreEqual ? [] : variables })];
    }
    if (declared.demand !== "foreign") return [this.rule([this.atom(entry, columns, [NULL], row)])];
    const negated = parent ? [this.atom(parent, declared.parentColumns, variables)] : [];
    return [this.rule([this.atom(entry, columns, variables, row)], { negated, nonNull: variables })];
  }

  private onVerdicts(): Rule[] {
    const { declared, entry, parent, variables } = this;
    const { judgement, columns } = declared;
    // The database has enforced it on every row that it holds, so no stored row matches.
    if (!judgement) return [neverViolated(declared.span)];
    const verdict = this.verdict(entry, judgement);
    const own = this.atom(entry, columns, variables, ROW);
    if (declared.demand === "unique") {
      const others = variables.map((name) => `${name} 1`);
      const atoms = [own, this.atom(entry, columns, others, OTHER), verdict(ROW, KEY), verdict(OTHER, KEY)];
      return [this.rule(atoms, { comparisons: [{ operator: "!=", left: ROW, right: OTHER }], nonNull: [KEY] })];
    }
    if (declared.demand !== "foreign" || !parent) return [this.rule([own, verdict(ROW)])];
    const keyed = [this.atom(parent, [], [], OTHER), this.verdict(parent, declared.parents)(OTHER, KEY)];
    const negated = [this.view(`${parent.name}_key`, [KEY], keyed)];
    if (this.getsNewRows(parent) && !declared.changesCells && !declared.obstacle) {
      const added = [this.atom(parent, declared.parentColumns, variables, OTHER)];
      negated.push(this.view(`${parent.name}_new`, variables, added, [this.verdict(parent)(OTHER)]));
    }
    return [this.rule([own, verdict(ROW, KEY)], { negated, nonNull: [KEY] })];
  }

  /** Or why that cannot be done. */
  private onNewRows(): Rule[] | string {
    const { declared, entry } = this;
    if (!this.getsNewRows(entry)) return [];
    // The rule would take stored rows for orphans.
    if (declared.changesCells && this.parent && !declared.goesByValues())
      return "the database matches keys that differ";
    const rules = declared.demand === "check" ? this.onCondition(declared.condition!) : this.onValues(ROW);
    if (typeof rules === "string") return rules;
    const stored = declared.changesCells ? undefined : this.verdict(entry);
    return rules.map((rule) => {
      const [row = ROW] = rule.head.args.filter(isVariable);
      const negated = [...rule.negated, ...(stored ? [stored(row)] : [])];
      return withJoinedRows({ ...rule, head: VIOLATION, span: declared.span, negated });
    });
  }

  private onCondition(condition: string): Rule[] | string {
    if (this.entry.table!.origin!.source.dialect.name === "SQLite" && /\bLIKE\b/i.test(condition))
      return "SQLite's LIKE ignores letter case";
    try {
      const whole = { source: new Source("--declared", condition), start: 0, end: condition.length };
      return [failingRows(whole, this.entry, this.lowering)];
    } catch (error) {
      if (error instanceof WhydlError && error.kind === "input") return error.diagnostics[0].message;
      throw error;
    }
  }
}

export function lowerDeclared(declared: DeclaredConstraint, lowering: Lowering, exogenous: Set<Relation>): Rule[] {
  try {
    return new DeclaredRules(declared, lowering, exogenous).all();
  } catch (error) {
    // The database may fail on a row, as by dividing by zero. Every later query then fails in the same way.
    if (!(error instanceof WhydlError) || error.kind !== "input" || error.diagnostics.length === 0) throw error;
    const [{ message, hint }] = error.diagnostics;
    throw lowering.problems.any ? new WhydlError("input", []) : refusal(message, hint, declared.span);
  }
}
