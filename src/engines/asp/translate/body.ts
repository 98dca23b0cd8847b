/**
 * One rule's body in ASP.
 *   r(X,Y), s(Y), X < Y   becomes   db_r(T,X,Y), db_s(T2,Y), rank(X,Kind,N), rank(Y,Kind,N2), N < N2
 */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import type { Relation } from "../../../model/relation.js";
import { NULL } from "../../../model/values.js";
import { ANY, calculates, isOrder, type Atom, type Body, type Predicate, type Term } from "../../../model/rules.js";
import { calculationOf } from "./calculator.js";
import { aspAtom } from "./terms.js";
import type { Writer } from "./writer.js";

export interface Style {
  viewPrefix: string;
  /** With this, a rule holds only while this predicate holds of none of its items. */
  unless?: "del" | "ab";
  /** With these, a rule is about a world, and their atoms take it as their first argument. */
  changingViews?: Set<Predicate>;
  /** The one world that the rules are about, if they are not about each. */
  world?: string;
}

export interface Guarded {
  term: string;
  relation: Relation;
}

export class BodyText {
  readonly literals: string[] = [];
  /** The items whose change spoils a match. */
  readonly items: Guarded[] = [];
  /** The negated atoms that a change can satisfy or falsify. The caller says what must hold of their tuples. */
  readonly absent: (Guarded & { atom: string })[] = [];
  /** The variable for the world. */
  readonly world: string;
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly writer: Writer,
    stated: Body,
    private readonly style: Style,
  ) {
    writer.cite(stated);
    // The user's variables choose their names first.
    for (const { args } of stated.atoms) this.terms(args);
    this.world = style.world ?? this.fresh("W");
    const calculation = calculates(stated) ? calculationOf(stated, this, writer) : undefined;
    const body = calculation?.rest ?? stated;
    for (const atom of body.atoms) this.literals.push(this.atom(atom));
    for (const atom of body.negated) {
      const text = this.atom(atom);
      if (atom.guard) this.absent.push({ ...this.items.pop()!, atom: text });
      else this.literals.push(`not ${text}`);
    }
    this.literals.push(...(calculation?.literals ?? []));
    for (const test of body.comparisons) {
      const [left, right] = [this.term(test.left), this.term(test.right)];
      if (!isOrder(test)) this.literals.push(`${left} ${test.operator} ${right}`);
      else {
        const [kind, low, high] = [this.fresh("Kind"), this.fresh("N"), this.fresh("N")];
        writer.needsRanks = true;
        this.literals.push(
          `rank(${left},${kind},${low})`,
          `rank(${right},${kind},${high})`,
          `${low} ${test.operator} ${high}`,
        );
      }
    }
    const neverNull = (term: Term): boolean =>
      body.atoms.some(
        ({ predicate, args }) =>
          args.includes(term) && predicate.relation?.column(args.indexOf(term)).includes(NULL) === false,
      );
    for (const term of body.nonNull)
      if (term === NULL || (typeof term === "string" && !neverNull(term)))
        this.literals.push(`${this.term(term)} != null`);
  }

  fresh(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.taken.has(name); number++) name = `${wanted}${number}`;
    this.taken.add(name);
    return name;
  }

  term(term: Term): string {
    if (typeof term === "number") return this.writer.constant(term);
    if (term === ANY) return "_";
    return getOrInsert(this.names, term, () => {
      const letters = term.replace(/( \d+)+$/, "").replace(/\W/g, "");
      return this.fresh(letters.replace(/^(?![A-Z])/, "V"));
    });
  }

  terms(terms: Term[]): string[] {
    return terms.map((term) => this.term(term));
  }

  atom(atom: Atom): string {
    const { predicate, guard, row } = atom;
    const { relation } = predicate;
    const args = this.terms(atom.args);
    const name = this.writer.name(predicate, this.style.viewPrefix);
    if (!relation) return aspAtom(name, this.style.changingViews?.has(predicate) ? [this.world, ...args] : args);
    const tuple = row ? this.term(row) : guard?.length ? this.fresh("T") : "_";
    if (guard) {
      this.writer.mayChange(relation, guard === "tuple" ? undefined : guard);
      for (const term of guard === "tuple" ? [tuple] : guard.map((column) => `cell(${tuple},${column + 1})`))
        this.items.push({ term, relation });
    }
    return aspAtom(name, [tuple, ...args]);
  }

  /** Adds the rule as the style says. In a world, the tuples of its atoms must be there, and those it negates gone. */
  derive(head: string, more: string[] = []): void {
    const { world, items, absent } = this;
    const { unless, changingViews } = this.style;
    if (!changingViews)
      return this.emit(head, [...more, ...(unless ? items.map(({ term }) => `not ${unless}(${term})`) : [])]);
    this.emit(
      head,
      [...more, `world(${world})`, ...items.map(({ term }) => `not gone(${world},${term})`)],
      absent.map(({ term, atom }) => `gone(${world},${term}) : ${atom}`),
    );
  }

  /** Adds `head :- body, more.` A literal with a condition ends at a semicolon, so those come last. */
  emit(head: string, more: string[] = [], conditional: string[] = []): void {
    const literals = [[...this.literals, ...more].join(", "), ...conditional].filter(Boolean);
    this.writer.add(
      literals.length === 0 && head ? `${head}.` : `${head} :- ${literals.join("; ") || "#true"}.`.trimStart(),
    );
  }
}
