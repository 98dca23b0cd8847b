/** Statements to rules. */
import {
  isWritten,
  type AtomNode,
  type LiteralNode,
  type Name,
  type StatementOf,
  type TermNode,
} from "../../../grammar/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { placeOf, type Span } from "../../base/diagnostics/source.js";
import type { Relation } from "../../model/relation.js";
import {
  ANY,
  atomWith,
  capitalised,
  headOf,
  neverViolated,
  ruleOf,
  variablesFor,
  VIOLATION,
  type Atom,
  type Body,
  type Predicate,
  type Query,
  type Rule,
  type Spec,
  type Term,
  type Theory,
} from "../../model/rules.js";
import type { Declaration, QueryDeclaration } from "../declarations.js";
import type { RowConstraint } from "../lists/row-constraint.js";
import type { HypergraphFile } from "../lists/hypergraph.js";
import { lowerDeclared } from "./declared.js";
import type { SqlQuery } from "../sql/declaration.js";
import type { DataCheck } from "../sql/lower/lowering.js";
import { asPrinted } from "../sql/printed-answer.js";
import { lowerQuery } from "../sql/query.js";
import { Scope } from "./scope.js";
import type { Lowering } from "../check/lowering.js";
import { isFact } from "./store.js";
import { atomsIn, variablesIn } from "./syntax-walk.js";

/** The directives that are worked out once, on the data as given. */
export interface Directives {
  exogenousRelations: Set<Relation>;
  /** Each head holds a row variable. */
  exogenous: Rule[];
  /** Each head is an atom of a stored predicate. */
  candidates: Rule[];
  /** Each head holds a row variable and its weight. */
  weights: Rule[];
  /** Each has a match where the data leaves a SQL query's answers open. Its last atom needs all its rows. */
  ambiguities: DataCheck[];
}

export class Lowerer {
  readonly directives: Directives = {
    exogenousRelations: new Set(),
    exogenous: [],
    candidates: [],
    weights: [],
    ambiguities: [],
  };

  private sqlAnswer?: Predicate;
  private readonly named = new Map<string, Span>();

  constructor(
    private readonly lowering: Lowering,
    private readonly spec: Spec,
  ) {}

  add(declaration: Declaration): void {
    // A schema may give the same name to constraints of different tables.
    if (declaration.kind !== "declared") this.claimName(declaration.span);
    switch (declaration.kind) {
      case "rule":
        return isFact(declaration) ? undefined : this.rule(declaration);
      case "query":
        return this.query(declaration);
      case "sql":
        return this.sql(declaration);
      case "souffle":
        return declaration.lower(this.lowering, this.spec);
      case "dependency":
        return this.dependency(declaration);
      case "exogenous":
        return this.exogenousPattern(declaration);
      case "foreign":
        return this.foreignKey(declaration);
      case "candidate":
        return this.candidate(declaration);
      case "weight":
        return this.weight(declaration);
      case "priority":
        return void this.spec.priorities.push(this.patternRule([declaration.keep, declaration.rather], declaration));
      case "component":
        return this.component(declaration);
      case "declared":
        return void this.spec.constraints.push(
          ...lowerDeclared(declaration, this.lowering, this.directives.exogenousRelations),
        );
      case "rows":
        return this.rowConstraint(declaration);
      case "hypergraph":
        return this.hypergraph(declaration);
    }
  }

  /** A name with both facts and rules: its view also holds its stored tuples. */
  bridgeStoredTuples(): void {
    for (const { stored, derived } of this.lowering.catalog.entries.values()) {
      const first =
        stored && derived && (this.spec.rules.find(({ head }) => head.predicate === derived) ?? this.spec.theory);
      if (!first) continue;
      const args = variablesFor(stored);
      this.spec.rules.push(ruleOf({ predicate: derived, args }, [{ predicate: stored, args }], first.span));
    }
  }

  private claimName(span?: Span): void {
    if (span?.label === undefined) return;
    const first = this.named.get(span.label);
    if (first)
      throw refusal(`there is already a constraint named "${span.label}", at ${placeOf(first)}`, "rename one", span);
    this.named.set(span.label, span);
  }

  private theory(span: Span): Theory {
    return (this.spec.theory ??= { clauses: [], components: [], span });
  }

  private rule({ heads: nodes, body: literals, span }: StatementOf<"rule">): void {
    const scope = new Scope(this.lowering, literals, span, { beside: nodes });
    const heads = nodes.filter(({ name }) => name.text !== "ab").map((node) => scope.head(node));
    const normal = [
      ...scope.normal,
      ...nodes.filter(({ name }) => name.text === "ab").map((node) => scope.component(node, "the head")),
    ];
    const body = scope.finish();
    if (heads.length > 1 || normal.length + scope.abnormal.length > 0)
      this.theory(span).clauses.push({ ...body, heads, normal, abnormal: scope.abnormal });
    else if (heads.length === 1) this.spec.rules.push({ ...body, head: heads[0] });
    else this.spec.constraints.push({ ...body, head: VIOLATION });
  }

  /** An answer is a whole ground atom, so every argument left open becomes a variable. */
  private atomQuery(atom: AtomNode, equations: LiteralNode[], span: Span, isFact: boolean): Query {
    const { catalog } = this.lowering;
    const entry = catalog.existing(atom.name);
    const args = catalog
      .positional(entry, atom)
      .map((term, column): TermNode =>
        term && !(term.kind === "variable" && term.text === ANY)
          ? term
          : { kind: "variable", text: `Column ${column + 1}`, span },
      );
    const isSqlAnswer = entry.derived !== undefined && entry.derived === this.sqlAnswer;
    const literals = [{ ...atom, args, columns: undefined }, ...equations];
    // Both are named as they are printed, so a null in them is no mistake.
    const stated = new Scope(this.lowering, literals, span, { meansNull: isSqlAnswer || isFact }).finish();
    const body = isSqlAnswer ? asPrinted(stated, catalog.db.values) : stated;
    const valueOf = (term: Term): Term =>
      body.comparisons.find(({ left, right }) => left === term && typeof right === "number")?.right ?? term;
    return {
      name: entry.name,
      columns: entry.columns,
      rule: { ...body, head: headOf("answer", body.atoms[0]?.args.map(valueOf) ?? []) },
    };
  }

  /** An answer holds the named variables, in order of appearance. */
  private conditionsQuery(literals: LiteralNode[], span: Span): Query {
    for (const { name } of atomsIn(literals)) this.lowering.catalog.existing(name);
    const variables = variablesIn(literals)
      .filter(({ text }) => isWritten(text))
      .sort((a, b) => a.span.start - b.span.start);
    const head = headOf("answer", [...new Set(variables.map(({ text }) => text))]);
    // Several queries' answers share one list, where only their names tell them apart.
    const name = this.spec.query ? `answer${(this.spec.queries?.length ?? 1) + 1}` : "answer";
    return { name, rule: { ...withoutAb(new Scope(this.lowering, literals, span)), head } };
  }

  private query({ body: literals, span, role }: QueryDeclaration): void {
    const [first, ...rest] = literals;
    const isOneAtom = first.kind === "atom" && rest.every((literal) => literal.span.end <= first.span.end);
    const query = isOneAtom
      ? this.atomQuery(first, rest, span, role === "named fact")
      : this.conditionsQuery(literals, span);
    this.ask(query, span, role);
  }

  private sql(query: SqlQuery): void {
    const { span, isView } = query;
    const { catalog } = this.lowering;
    if (isView && catalog.entries.has("answer")) return;
    const { rule, columns, textColumns, ambiguities } = lowerQuery(query, this.lowering);
    this.directives.ambiguities.push(...ambiguities);
    if (!isView) return this.ask({ name: "answer", rule, columns }, span);
    Object.assign(catalog.declare("answer", columns.length, span), {
      columns,
      textColumns,
      derived: rule.head.predicate,
    });
    this.sqlAnswer = rule.head.predicate;
    this.spec.rules.push(rule);
  }

  private ask(query: Query, span: Span, role?: QueryDeclaration["role"]): void {
    const { spec } = this;
    if (role === "named fact") (spec.namedFacts ??= []).push(query);
    else if (!spec.query) spec.query = query;
    else if (role === "asked") (spec.queries ??= [spec.query]).push(query);
    else
      throw refusal(
        `there is already a query, at ${placeOf(spec.query.rule.span)}`,
        "keep one, and ask others with --query",
        span,
      );
    spec.rules.push(query.rule);
  }

  /** `#fd r: a -> b` becomes `:- r(A, B1), r(A, B2), B1 != B2.` */
  private dependency({ name, left, right, span }: StatementOf<"dependency">): void {
    const { catalog, problems } = this.lowering;
    const entry = catalog.existing(name);
    const predicate = catalog.predicate(entry);
    const all = variablesFor(predicate).map((variable, column) => capitalised(entry.columns?.[column] || variable));
    const variable = (column: number): string => `${all[column]} ${column}`;
    const columns = (names: typeof left): number[] =>
      names.flatMap((column) => problems.attempt(() => catalog.column(entry, column)) ?? []);
    const keys = columns(left);
    const dependents = (right ? columns(right) : [...all.keys()]).filter((column) => !keys.includes(column));
    for (const dependent of new Set(dependents)) {
      const sides = [`${variable(dependent)} 1`, `${variable(dependent)} 2`];
      const atoms = sides.map((side) => atomWith(predicate, [...keys, dependent], [...keys.map(variable), side]));
      const comparisons = [{ operator: "!=" as const, left: sides[0], right: sides[1] }];
      const nonNull = [...new Set(keys.map(variable)), ...sides];
      this.spec.constraints.push(ruleOf(VIOLATION, atoms, span, { comparisons, nonNull }));
    }
    if (dependents.length > 0 || problems.any) return;
    problems.warn(
      span,
      "this dependency can never be violated",
      "it determines no column besides its own, and equal rows do not conflict",
    );
    this.spec.constraints.push(neverViolated(span));
  }

  /** `#foreign order: customer -> customer: id` becomes `:- order(_, C), not customer(C, _).` */
  private foreignKey({ name, columns, parent, parentColumns, span }: StatementOf<"foreign">): void {
    const { catalog } = this.lowering;
    if (columns.length !== parentColumns.length)
      throw refusal(
        `a foreign key needs as many columns on each side, but has ${columns.length} and ${parentColumns.length}`,
        "pair each column with one of the parent's",
        span,
      );
    const variables = columns.map(({ text }, at) => `${capitalised(text)} ${at}`);
    const atomOf = (table: Name, named: Name[]): Atom => {
      const entry = catalog.existing(table);
      const positions = named.map((column) => catalog.column(entry, column));
      const repeated = named.find((_, at) => positions.indexOf(positions[at]) < at);
      if (repeated) throw refusal(`the column ${repeated.text} is given twice`, "keep one", repeated.span);
      return atomWith(catalog.predicate(entry), positions, variables);
    };
    const [child, referred] = [atomOf(name, columns), atomOf(parent, parentColumns)];
    this.spec.constraints.push(ruleOf(VIOLATION, [child], span, { negated: [referred], nonNull: variables }));
  }

  private candidate({ head, body: literals, span }: StatementOf<"candidate">): void {
    const { catalog } = this.lowering;
    const scope = new Scope(this.lowering, literals, span, { beside: [head] });
    const { args } = scope.head(head);
    this.directives.candidates.push({
      ...withoutAb(scope),
      head: { predicate: catalog.stored(catalog.existing(head.name)), args },
    });
  }

  private weight({ pattern, weight, body: literals, span }: StatementOf<"weight">): void {
    const scope = new Scope(this.lowering, literals, span, { patterns: [pattern], beside: [weight] });
    const term = scope.need(weight, "the weight", false);
    const body = withoutAb(scope);
    this.directives.weights.push({ ...body, head: headOf("weight", [body.atoms[0].row!, term]) });
  }

  private exogenousPattern(statement: StatementOf<"exogenous">): void {
    const { pattern, arity, span } = statement;
    const rule = this.patternRule([pattern], statement);
    const [{ predicate, args }] = rule.atoms;
    if (arity) this.lowering.catalog.declare(predicate.name, Number(arity.text), span);
    if (statement.body.length === 0 && args.every((term) => term === ANY))
      this.directives.exogenousRelations.add(predicate.relation!);
    else this.directives.exogenous.push(rule);
  }

  private patternRule(patterns: AtomNode[], { body: literals, span }: StatementOf<"priority" | "exogenous">): Rule {
    const body = withoutAb(new Scope(this.lowering, literals, span, { patterns }));
    const rows = body.atoms.slice(0, patterns.length).map(({ row }) => row!);
    return { ...body, head: headOf("rows", rows) };
  }

  private component({ term, body: literals, span }: StatementOf<"component">): void {
    const scope = new Scope(this.lowering, literals, span, { beside: [term] });
    const { functor = "", args } = scope.declaredComponent(term, "#component");
    this.theory(span).components.push({ ...withoutAb(scope), head: headOf(functor, args) });
  }

  /** Two atoms are told apart by their rows, unless a comparison already keeps them apart. */
  private rowConstraint({ body: literals, span }: RowConstraint): void {
    const body = new Scope(this.lowering, literals, span).finish();
    const strict = body.comparisons.filter(({ operator }) => ["!=", "<", ">"].includes(operator));
    const differ = (a: Atom, b: Atom): boolean =>
      a.args.some((term, column) =>
        strict.some(
          ({ left, right }) =>
            (left === term && right === b.args[column]) || (right === term && left === b.args[column]),
        ),
      );
    body.atoms.forEach((a, i) =>
      body.atoms.slice(0, i).forEach((b, j) => {
        if (!differ(a, b))
          body.comparisons.push({ operator: "!=", left: (a.row = `Row ${i}`), right: (b.row = `Row ${j}`) });
      }),
    );
    this.spec.constraints.push({ ...body, head: VIOLATION });
  }

  /** The edges of size 2 become `:- edge2(X1, X2), v(X1), v(X2).`, and so on. */
  private hypergraph({ edges, span }: HypergraphFile): void {
    const { catalog } = this.lowering;
    const vertex = catalog.stored(catalog.declare("v", 1));
    for (const size of new Set(edges.length > 0 ? edges.map((edge) => edge.length) : [1])) {
      const predicate = catalog.stored(catalog.declare(`edge${size}`, size));
      const args = variablesFor(predicate);
      this.directives.exogenousRelations.add(predicate.relation!);
      const atoms = [{ predicate, args }, ...args.map((variable) => ({ predicate: vertex, args: [variable] }))];
      this.spec.constraints.push(ruleOf(VIOLATION, atoms, span, { nonNull: args }));
    }
  }
}

function withoutAb(scope: Scope): Body {
  if (scope.usesAb) throw refusal("ab cannot stand in a directive's conditions", "use it in rules", scope.body.span);
  return scope.finish();
}
