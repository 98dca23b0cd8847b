/** Lowers the literals of one statement, and checks that its variables are safe. */
import {
  isWritten,
  type AggregateNode,
  type AtomNode,
  type ExpressionNode,
  type LiteralNode,
  type TermNode,
} from "../../../grammar/syntax.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import { closest } from "../../base/diagnostics/suggest.js";
import { LIMITS } from "../../base/limits.js";
import { operated } from "../../model/functions.js";
import { NULL, quote } from "../../model/values.js";
import {
  ANY,
  bodyOf,
  capitalised,
  headOf,
  isVariable,
  termsIn,
  type Atom,
  type Body,
  type ComponentTerm,
  type Expression,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { parseAmount } from "../../io/cells/amounts.js";
import type { Entry } from "../check/catalog.js";
import type { Lowering, Mention } from "../check/lowering.js";
import { bindable, withKeysBound } from "../check/safety.js";
import { textVariables } from "./store.js";
import { variablesIn } from "./syntax-walk.js";

interface Surroundings {
  patterns?: AtomNode[];
  beside?: (AtomNode | TermNode)[];
  /** A null in it is meant, so the lints are not told of one. */
  meansNull?: boolean;
  /** For the conditions of an aggregate: the scope around it, and the variables that it fixes. */
  outer?: { scope: Scope; keys: string[] };
}

export function refuseLongBody({ length }: unknown[], span: Span): void {
  const message = `this body has over ${LIMITS.bodyLiterals} conditions, which is the limit`;
  if (length > LIMITS.bodyLiterals) throw failure("limit", message, "split it into views", span);
}

export class Scope {
  readonly body: Body;
  readonly normal: ComponentTerm[] = [];
  readonly abnormal: ComponentTerm[] = [];
  private readonly bound: Set<string>;
  private readonly needed: [TermNode, string][] = [];
  private readonly spellings: Map<string, number>;
  private readonly text: Set<string>;
  /** The variables that stand outside all braces, and so are fixed for an aggregate. */
  private readonly outside: Set<string>;
  /** The views of the aggregates within. Each scope around one may have to bind its keys. */
  private readonly elements: Rule[] = [];
  private readonly outer?: Scope;
  private readonly meansNull?: boolean;
  /** False if a condition was refused, in which case its variables would wrongly look unsafe. */
  private readonly complete: boolean;

  /** `patterns` stand for stored tuples themselves. `beside` is the rest of the statement, such as its heads. */
  constructor(
    private readonly lowering: Lowering,
    literals: LiteralNode[],
    span: Span,
    { patterns = [], beside = [], meansNull, outer }: Surroundings = {},
  ) {
    refuseLongBody(literals, span);
    this.body = bodyOf([], span);
    this.outer = outer?.scope;
    this.meansNull = meansNull ?? this.outer?.meansNull;
    this.bound = new Set(outer?.keys);
    this.spellings = outer?.scope.spellings ?? new Map();
    this.text = new Set([...(outer?.scope.text ?? []), ...textVariables([...patterns, ...literals], lowering.catalog)]);
    this.outside = new Set([
      ...this.bound,
      ...variablesIn([...patterns, ...beside, ...literals]).map(({ text }) => text),
    ]);
    patterns.forEach((pattern) => this.pattern(pattern));
    const lowered = literals.map((literal) => lowering.problems.attempt(() => (this.literal(literal), true)));
    this.complete = lowered.every(Boolean);
  }

  get usesAb(): boolean {
    return this.normal.length + this.abnormal.length > 0;
  }

  /** An atom that stands for stored tuples themselves, as in `#prefer` and `#exogenous`. */
  private pattern(node: AtomNode): void {
    const { catalog } = this.lowering;
    const entry = catalog.existing(node.name, true);
    if (entry.derived && !entry.stored)
      throw refusal(
        `${entry.name} is a view and has no stored tuples`,
        "name the relations it is made from",
        node.span,
      );
    const atom = this.positive(entry, node.args.length === 0 ? { ...node, columns: [] } : node);
    Object.assign(atom, { predicate: catalog.stored(entry), row: `Row ${this.body.atoms.length}` });
  }

  private literal(literal: LiteralNode): void {
    const { catalog } = this.lowering;
    if (literal.kind === "comparison") this.comparison(literal);
    else if (literal.kind === "not") {
      if (literal.atom.name.text === "ab") return void this.normal.push(this.component(literal.atom, "not ab"));
      const atom = this.atom(catalog.mention(literal.atom), literal.atom, (node, asText) =>
        node.text === ANY && node.kind === "variable" ? ANY : this.need(node, "a negation", asText),
      );
      this.body.negated.push(atom);
      this.body.nonNull.push(...atom.args.filter((term) => term !== ANY));
    } else if (literal.name.text === "ab") this.abnormal.push(this.component(literal));
    else this.positive(catalog.mention(literal), literal);
  }

  private comparison({ operator, left, right }: LiteralNode & { kind: "comparison" }): void {
    const nodes = [left, right];
    const asText = nodes.some((node) => node.kind === "variable" && this.text.has(node.text));
    const sides = nodes.map((node) => this.expression(node, asText));
    const [a, b] = sides;
    this.body.nonNull.push(...sides.flatMap(termsIn));
    if (typeof a === "object" || typeof b === "object")
      return void this.body.formulas.push({ operator, left: a, right: b });
    this.body.comparisons.push({ operator, left: a, right: b });
    nodes.forEach((node, side) => "text" in node && this.mention(node, [a, b][side], [b, a][side]));
  }

  /** Arithmetic on constants is done here, so that `X = 1/3` is a plain comparison. */
  private expression(node: ExpressionNode, asText: boolean): Expression {
    if (node.kind === "aggregate") return this.aggregate(node);
    if (node.kind !== "operation") return this.need(node, "a comparison", asText);
    const { values } = this.lowering.catalog.db;
    const [left, right] = [node.left, node.right].map((operand) => {
      const lowered = this.expression(operand, false);
      // An amount such as "19%" becomes a number when the columns are read.
      if (typeof lowered !== "number" || values.isNumber(lowered) || parseAmount(values.spelling(lowered)))
        return lowered;
      const hint = `a variable starts with a capital letter; if this is one value, quote it: ${quote(quoteOf(node.span))}`;
      throw refusal(`${quoteOf(operand.span)} is no number, so this arithmetic has no value`, hint, operand.span);
    });
    const { operation } = node;
    const constant =
      typeof left === "number" && typeof right === "number" ? operated(operation, left, right, values) : NULL;
    return constant === NULL ? { operation, left, right } : constant;
  }

  /** `#sum{A, L : line(I, L, A)}`, with I fixed from outside, is the sum over a view `sum(I, A, L) :- line(I, L, A).` */
  private aggregate(node: AggregateNode): Term {
    const { name, terms, span } = node;
    const shared = new Map(
      variablesIn([node], true)
        .filter(({ text }) => this.outside.has(text))
        .map((key) => [key.text, key]),
    );
    const keys = [...shared.keys()];
    for (const key of shared.values()) this.needed.push([key, `#${name}, which also stands outside the braces,`]);
    const inner = new Scope(this.lowering, node.body, span, { beside: terms, outer: { scope: this, keys } });
    const head = headOf(name, [...keys, ...terms.map((term) => inner.need(term, `#${name}`, false))]);
    if (inner.usesAb) throw refusal("ab cannot stand in an aggregate", "use it in rules", span);
    const elements = { predicate: head.predicate, args: [...keys, ...terms.map(() => ANY)] };
    const result = `${capitalised(name)} ${span.start}`;
    this.elements.push({ ...inner.finish(), head });
    this.body.aggregates.push({ name, elements, keys: keys.length, result, span });
    return result;
  }

  private positive(entry: Entry, node: AtomNode): Atom {
    const atom = this.atom(entry, node, (term, asText) => this.bind(term, asText));
    this.body.atoms.push(atom);
    return atom;
  }

  private atom(entry: Entry, node: AtomNode, lower: (node: TermNode, asText: boolean) => Term): Atom {
    const { catalog } = this.lowering;
    const nodes = catalog.positional(entry, node);
    const atom = {
      predicate: catalog.predicate(entry),
      args: nodes.map((term, column) => (term ? lower(term, entry.textColumns.has(column)) : ANY)),
    };
    nodes.forEach((term, column) => term && this.mention(term, atom.args[column], { atom, column }));
    return atom;
  }

  private term(node: TermNode, asText: boolean): Term {
    this.spellings.set(node.text, (this.spellings.get(node.text) ?? 0) + 1);
    return node.kind === "variable" ? node.text : this.lowering.catalog.constant(node, asText);
  }

  private bind(node: TermNode, asText: boolean): Term {
    const term = this.term(node, asText);
    if (term === NULL || (isVariable(term) && this.bound.has(term))) this.body.nonNull.push(term);
    if (isVariable(term)) this.bound.add(term);
    return term;
  }

  /** A term that is only read, in the `place` that an error will name. */
  need(node: TermNode, place: string, asText: boolean): Term {
    if (node.kind === "variable") this.needed.push([node, place]);
    return this.term(node, asText);
  }

  private mention(node: TermNode, term: Term, against: Mention["against"]): void {
    if (term === NULL && this.meansNull) return;
    const occurrences = (): number => this.spellings.get(node.text) ?? 0;
    this.lowering.mentions.push({ node, term, body: this.body, against, occurrences });
  }

  head(node: AtomNode): Atom {
    const { catalog } = this.lowering;
    const entry = catalog.existing(node.name);
    return { predicate: catalog.predicate(entry), args: this.allArguments(entry, node, "the head") };
  }

  private needOrBind(node: TermNode, place: string | undefined, asText: boolean): Term {
    return place ? this.need(node, place, asText) : this.bind(node, asText);
  }

  private allArguments(entry: Entry, node: AtomNode, place: string | undefined): Term[] {
    return this.lowering.catalog.positional(entry, node).map((term, column) => {
      if (term) return this.needOrBind(term, place, entry.textColumns.has(column));
      throw refusal(`the column ${entry.columns?.[column]} is missing`, "give every column here", node.span);
    });
  }

  /** The argument of an `ab` atom. Without a `place` it stands positively in the body, and binds its variables. */
  component(ab: AtomNode, place?: string): ComponentTerm {
    if (ab.args.length !== 1 || ab.columns)
      throw refusal(
        "ab is reserved for diagnosis and takes one argument",
        "write ab(COMPONENT), or choose another name",
        ab.span,
      );
    const [argument] = ab.args;
    const { catalog, components } = this.lowering;
    if (components) return this.declaredComponent(argument, place);
    const tuple: AtomNode =
      argument.kind === "atom" ? argument : { kind: "atom", name: argument, args: [], span: argument.span };
    const entry = catalog.entries.get(tuple.name.text);
    if (!entry?.stored) {
      throw refusal(
        `${tuple.name.text} is not a stored relation, and no component is declared`,
        "declare components with #component, or write ab(r(X, Y)) for a tuple",
        tuple.span,
      );
    }
    return { relation: entry.stored.relation, args: this.allArguments(entry, tuple, place) };
  }

  declaredComponent(node: TermNode | AtomNode, place?: string): ComponentTerm {
    const lower = (term: TermNode | AtomNode): Term => {
      if (term.kind === "atom")
        throw refusal("a component's arguments are values", "flatten it, as in gate(G, 1)", term.span);
      return this.needOrBind(term, place, false);
    };
    return node.kind === "atom" ? { functor: node.name.text, args: node.args.map(lower) } : { args: [lower(node)] };
  }

  /** Call after the heads are lowered. */
  finish(): Body {
    for (const rule of this.elements)
      (this.outer?.elements ?? this.lowering.rules).push(withKeysBound(rule, this.body));
    for (const variable of bindable(this.body, this.bound)) this.bound.add(variable);
    const reported = new Set<string>();
    for (const [{ text, span }, place] of this.complete ? this.needed : []) {
      if (this.bound.has(text) || reported.has(text) || !isWritten(text)) continue;
      reported.add(text);
      const near = closest(text, this.bound);
      const hint =
        text === ANY
          ? "name the variable, and use it in an atom of the body"
          : `use it in a positive atom, or write ${quote(text)} for a constant`;
      this.lowering.problems.error(
        span,
        `the variable ${text} in ${place} is unsafe: no atom of the body gives it a value`,
        near ? `did you mean ${near}?` : hint,
      );
    }
    return { ...this.body, nonNull: [...new Set(this.body.nonNull)] };
  }
}
