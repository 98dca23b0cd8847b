/** A Soufflé program's clauses to facts and rules, and its outputs to queries. */
import type { SouffleCondition, ItemOf, RelationAtom } from "../../../grammar/souffle/syntax.js";
import { groupBy } from "../../base/collections/group-by.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { FactFile } from "../../io/delimited/fact-file.js";
import {
  headOf,
  isVariable,
  ruleOf,
  variablesFor,
  type Atom,
  type Query,
  type Rule,
  type Spec,
  type Term,
} from "../../model/rules.js";
import type { Value } from "../../model/values.js";
import type { Entry } from "../check/catalog.js";
import type { Lowering } from "../check/lowering.js";
import { BodyLowering, type ClauseSetting } from "./body.js";
import { itemsOfKind, type Placed } from "./components.js";
import type { Schema, Signature } from "./schema.js";
import { scoped } from "./scoping.js";
import { TypeInference } from "./typing.js";
import { allPartsOf, isRange, partsOf } from "./walk.js";
import { isWritten } from "../../../grammar/syntax.js";
import { withoutEqualities } from "../../model/substitute.js";

/** One head with one alternative of its body. */
interface SimpleClause {
  head: RelationAtom;
  body: SouffleCondition[];
  isFact: boolean;
  placed: Placed<ItemOf<"clause">>;
}

function simpleClauses(placed: Placed<ItemOf<"clause">>): SimpleClause[] {
  const { heads, body } = placed.item;
  const needsRule = (head: RelationAtom): boolean =>
    partsOf(head).some((part) => part.kind === "aggregator" || isRange(part));
  return heads.flatMap((head) =>
    (body ?? [[]]).map((own) => ({ head, body: own, isFact: !body && !needsRule(head), placed })),
  );
}

export class ProgramLowering {
  private readonly clauses: SimpleClause[];
  /** By relation, the group of those that it is mutually recursive with. */
  private readonly groups = new Map<string, string[]>();

  constructor(
    program: Placed[],
    private readonly schema: Schema,
    private readonly lowering: Lowering,
    private readonly spec: Spec,
  ) {
    this.clauses = itemsOfKind(program, "clause").flatMap(simpleClauses);
    const rules = groupBy(
      this.clauses.filter(({ isFact }) => !isFact),
      ({ head, placed }) => placed.relation(head.name.text),
    );
    const usedBy = (name: string): string[] =>
      (rules.get(name) ?? []).flatMap(({ body, placed }) =>
        body.flatMap(allPartsOf).flatMap((part) => (part.kind === "atom" ? placed.relation(part.name.text) : [])),
      );
    for (const group of strongComponents(rules.keys(), usedBy)) for (const name of group) this.groups.set(name, group);
    for (const signature of schema.relations.values()) {
      const entry = this.entryOf(signature);
      if (rules.has(entry.name) || equivalenceIn(signature)) entry.derived ??= { name: entry.name, arity: entry.arity };
    }
  }

  private entryOf({ name, columns, span }: Signature): Entry {
    return this.lowering.catalog.declare(name, columns.length, span);
  }

  lower(outputs: Signature[]): void {
    const { problems, context } = this.lowering;
    for (const signature of this.schema.relations.values()) problems.attempt(() => this.relation(signature));
    for (const clause of this.clauses) {
      context.poll(200);
      problems.attempt(() => this.clause(clause));
    }
    this.spec.outputs = outputs.map((output) => this.query(output));
  }

  private query(signature: Signature): Query {
    const predicate = this.lowering.catalog.predicate(this.entryOf(signature));
    const args = variablesFor(predicate);
    return { name: signature.name, rule: ruleOf(headOf("answer", args), [{ predicate, args }], signature.span) };
  }

  /** An `eqrel` is symmetric and transitive, and so reflexive on what it relates. */
  private relation(signature: Signature): void {
    const { name, types, span } = signature;
    const { table, derived } = this.entryOf(signature);
    if (table && !(table instanceof FactFile))
      throw refusal(`${name} is a Soufflé relation, so it cannot also be a table`, "read its tuples with .input", span);
    if (!equivalenceIn(signature)) return;
    if (types.length !== 2 || types[0] !== types[1])
      throw refusal("an eqrel has two columns of one type", undefined, span);
    const pair = (...args: Term[]): Atom => ({ predicate: derived!, args });
    this.spec.rules.push(
      ruleOf(pair("Y", "X"), [pair("X", "Y")], span),
      ruleOf(pair("X", "Z"), [pair("X", "Y"), pair("Y", "Z")], span, { nonNull: ["Y"] }),
    );
  }

  private clause({ head: written, body: conditions, isFact, placed }: SimpleClause): void {
    const { catalog } = this.lowering;
    const { span } = placed.item;
    const { head, body } = scoped(written, conditions);
    const entry = this.entryOf(this.schema.of(head, placed));
    let made = 0;
    const setting: ClauseSetting = {
      values: catalog.db.values,
      typing: new TypeInference(
        [...body.filter(({ kind }) => kind === "atom"), head, ...body.filter(({ kind }) => kind !== "atom")],
        this.schema,
        placed,
      ),
      predicateOf: (atom) => catalog.predicate(this.entryOf(this.schema.of(atom, placed))),
      isOnCycle: ({ name }) => this.groups.get(name) === this.groups.get(entry.name),
      views: [],
      fresh: (name) => `${name} ${span.start} ${++made}`,
    };
    const lowering = new BodyLowering(setting, body, span);
    const args = head.args.map((arg) => lowering.term(arg));
    const rule = { ...lowering.finish(), head: { predicate: entry.derived!, args } };
    if (!isFact) return void this.spec.rules.push(...setting.views, withoutAliases(rule));
    const open = head.args.find((_, column) => typeof args[column] !== "number");
    if (open) throw refusal("this has no value", "Soufflé would stop here", open.span);
    this.store(entry, args as Value[], span);
  }

  /** Relations are sets, so a fact that its file has too is that row. */
  private store(entry: Entry, values: Value[], span: Span): void {
    const { catalog } = this.lowering;
    const cells = values.map((value) => catalog.db.values.spelling(value));
    if (!(entry.table instanceof FactFile && entry.table.alsoAt(cells, span))) catalog.addFact(entry, values, span);
  }
}

/** `y = V`, where V is our name for a range or a witness, would show in proofs as `3 = 3`. */
function withoutAliases(rule: Rule): Rule {
  const isOurs = (term: Term): boolean =>
    isVariable(term) && !isWritten(term) && !rule.aggregates.some(({ result }) => result === term);
  const aliases = rule.comparisons.filter(
    ({ operator, left, right }) => operator === "=" && isVariable(left) && isOurs(right),
  );
  return aliases.length === 0 ? rule : withoutEqualities(rule, aliases)!;
}

function equivalenceIn({ qualifiers }: Signature): boolean {
  return qualifiers.some(({ text }) => text === "eqrel");
}
