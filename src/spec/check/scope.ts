/** Lowers the literals of one statement, and checks that its variables are safe. */
import type { AtomNode, LiteralNode, TermNode } from "../../../grammar/syntax.js";
import { failure, refusal, type Problems } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { closest } from "../../base/diagnostics/suggest.js";
import { LIMITS } from "../../base/limits.js";
import { NULL, quote } from "../data/values.js";
import { ANY, isVariable, type Atom, type Body, type ComponentTerm, type Term } from "../model.js";
import type { Catalog, Entry } from "./catalog.js";
import { textVariables } from "./store.js";

/** A term as the user wrote it in a body, kept for the warnings about likely slips. */
export interface Mention {
  node: TermNode;
  term: Term;
  body: Body;
  /** The column it stands in, or the term it is compared with. */
  against: { atom: Atom; column: number } | Term;
  /** How often its spelling occurs in the statement. */
  occurrences: () => number;
}

export interface Lowering {
  catalog: Catalog;
  problems: Problems;
  mentions: Mention[];
  /** Whether any `#component` is declared. */
  components: boolean;
}

export class Scope {
  readonly body: Body;
  readonly normal: ComponentTerm[] = [];
  readonly abnormal: ComponentTerm[] = [];
  private readonly bound = new Set<string>();
  private readonly needed: [TermNode, string][] = [];
  private readonly spellings = new Map<string, number>();
  private readonly text: Set<string>;

  constructor(
    private readonly lowering: Lowering,
    literals: LiteralNode[],
    span: Span,
    patterns: AtomNode[] = [],
  ) {
    if (literals.length > LIMITS.bodyLiterals)
      throw failure(
        "limit",
        `this body has over ${LIMITS.bodyLiterals} conditions, which is the limit`,
        "split it into views",
        span,
      );
    this.body = { atoms: [], negated: [], comparisons: [], nonNull: [], span };
    this.text = textVariables([...patterns, ...literals], lowering.catalog);
    patterns.forEach((pattern) => this.pattern(pattern));
    for (const literal of literals) lowering.problems.attempt(() => this.literal(literal));
    this.complete =
      this.body.atoms.length + this.abnormal.length - patterns.length ===
      literals.filter(({ kind }) => kind === "atom").length;
  }

  /** False if an atom was refused, in which case its variables would wrongly look unsafe. */
  private readonly complete: boolean;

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
    if (literal.kind === "comparison") {
      const { operator, left, right } = literal;
      const asText = [left, right].some((node) => node.kind === "variable" && this.text.has(node.text));
      const terms = [left, right].map((node) => this.need(node, "a comparison", asText));
      this.body.comparisons.push({ operator, left: terms[0], right: terms[1] });
      this.body.nonNull.push(...terms);
      [left, right].forEach((node, side) => this.mention(node, terms[side], terms[1 - side]));
    } else if (literal.kind === "not") {
      if (literal.atom.name.text === "ab") return void this.normal.push(this.component(literal.atom, "not ab"));
      const atom = this.atom(catalog.mention(literal.atom), literal.atom, (node, asText) =>
        node.text === ANY && node.kind === "variable" ? ANY : this.need(node, "a negation", asText),
      );
      this.body.negated.push(atom);
      this.body.nonNull.push(...atom.args.filter((term) => term !== ANY));
    } else if (literal.name.text === "ab") this.abnormal.push(this.component(literal));
    else this.positive(catalog.mention(literal), literal);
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

  private need(node: TermNode, place: string, asText: boolean): Term {
    if (node.kind === "variable") this.needed.push([node, place]);
    return this.term(node, asText);
  }

  private mention(node: TermNode, term: Term, against: Mention["against"]): void {
    this.lowering.mentions.push({
      node,
      term,
      body: this.body,
      against,
      occurrences: () => this.spellings.get(node.text) ?? 0,
    });
  }

  head(node: AtomNode): Atom {
    const { catalog } = this.lowering;
    const entry = catalog.existing(node.name);
    return {
      predicate: catalog.predicate(entry),
      args: this.allArguments(entry, node, (term, asText) => this.need(term, "the head", asText)),
    };
  }

  private allArguments(entry: Entry, node: AtomNode, lower: (node: TermNode, asText: boolean) => Term): Term[] {
    return this.lowering.catalog.positional(entry, node).map((term, column) => {
      if (term) return lower(term, entry.textColumns.has(column));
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
    return {
      relation: entry.stored.relation,
      args: this.allArguments(entry, tuple, (node, asText) =>
        place ? this.need(node, place, asText) : this.bind(node, asText),
      ),
    };
  }

  declaredComponent(node: TermNode | AtomNode, place?: string): ComponentTerm {
    const lower = (term: TermNode | AtomNode): Term => {
      if (term.kind === "atom")
        throw refusal("a component's arguments are values", "flatten it, as in gate(G, 1)", term.span);
      return place ? this.need(term, place, false) : this.bind(term, false);
    };
    return node.kind === "atom" ? { functor: node.name.text, args: node.args.map(lower) } : { args: [lower(node)] };
  }

  /** Call after the heads are lowered. */
  finish(): Body {
    const isBound = (term: Term): boolean => typeof term !== "string" || this.bound.has(term);
    for (let before = -1; before !== this.bound.size;) {
      before = this.bound.size;
      for (const { operator, left, right } of this.body.comparisons) {
        if (operator === "=" && (isBound(left) || isBound(right)))
          [left, right].filter(isVariable).forEach((name) => this.bound.add(name));
      }
    }
    const reported = new Set<string>();
    for (const [{ text, span }, place] of this.complete ? this.needed : []) {
      if (this.bound.has(text) || reported.has(text)) continue;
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
