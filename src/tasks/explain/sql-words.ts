/** Rules that come from SQL, told in the words of their query. The steps that lowering has added stay out of sight. */
import { quoteOf } from "../../base/diagnostics/source.js";
import { calculate, spellRational } from "../../base/rational.js";
import type { Fact } from "../../engines/provenance/prover.js";
import { ofNumeral } from "../../model/implementations.js";
import type { Database } from "../../model/database.js";
import {
  ANY,
  atomsOf,
  isVariable,
  termsIn,
  type Atom,
  type Formula,
  type Predicate,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { ANSWER, averageIn, sqlNameOf, type WrittenTest } from "../../model/sql-wording.js";
import { termsOfConditions } from "../../model/terms.js";
import { escapeCharacter, NULL, type Value, type Values } from "../../model/values.js";
import { listed } from "./formula-words.js";
import type { BodyCondition } from "./partial-matches.js";

const LONGEST_CONDITION = 120;

export function isFromSql(rule: Rule): boolean {
  return (
    atomsOf(rule).some(({ predicate }) => predicate.sql) ||
    [...rule.comparisons, ...rule.formulas].some(({ written }) => written) ||
    termsOfConditions(rule).some((term) => isVariable(term) && sqlNameOf(term) !== undefined)
  );
}

export function sqlLiteral(value: Value, values: Values): string {
  if (value === NULL) return "NULL";
  const spelling = values.spelling(value);
  return values.isNumber(value)
    ? spelling
    : `'${spelling.replaceAll("'", "''").replace(/[\p{Cc}\p{Cs}]/gu, escapeCharacter)}'`;
}

/** `group with country = 'Chile'`. An argument that is not shown is undefined. */
export function rowWords({ name, relation, sql }: Predicate, shown: (string | undefined)[]): string {
  const columns = shown.flatMap((value, at) => {
    const column = sql ? sql.columns[at] : (relation?.columnNames?.[at] ?? `column${at + 1}`);
    return value === undefined || !column ? [] : value === "NULL" ? `${column} NULL` : `${column} = ${value}`;
  });
  return (sql?.noun ?? `row of ${name}`) + (columns.length > 0 ? ` with ${listed([...new Set(columns)])}` : "");
}

function writtenWords({ span, isNegated }: WrittenTest): string {
  const whole = quoteOf(span);
  const text = whole.length > LONGEST_CONDITION ? `${whole.slice(0, LONGEST_CONDITION - 1)}…` : whole;
  return isNegated ? `NOT (${text})` : text;
}

export class SqlWords {
  /** `show` gives undefined for a variable that has no value. */
  constructor(
    private readonly rule: Rule,
    private readonly show: (term: Term) => string | undefined,
  ) {}

  private nameOf(term: Term): string {
    if (!isVariable(term)) return "";
    const { atoms, aggregates, formulas } = this.rule;
    const holder = atoms.find(({ args }) => args.includes(term));
    const column =
      holder && (holder.predicate.sql?.columns ?? holder.predicate.relation?.columnNames)?.[holder.args.indexOf(term)];
    // A variable of --query may have taken the place of ours.
    const aggregate = aggregates.find(({ result }) => result === term);
    return (
      sqlNameOf(term) ??
      column ??
      (aggregate ? quoteOf(aggregate.span) : (formulas.find(({ left }) => left === term)?.written?.value ?? ""))
    );
  }

  /** Whether it only works out a value, or guards such a step. */
  isStep(test: Formula): boolean {
    const { written, operator, left } = test;
    if (written && written.value === undefined) return false;
    if (!written && typeof left === "string" && averageIn(this.nameOf(left))) return true;
    const defines =
      operator === "=" && typeof left === "string" && !this.rule.atoms.some(({ args }) => args.includes(left));
    return (defines && this.rule.formulas.includes(test)) || this.test(test) === "";
  }

  /** For the name of an average's sum or count, where each has one value. */
  private average(name: string): string | undefined {
    const average = averageIn(name);
    const [sum, count] = this.rule.aggregates
      .filter(({ result }) => average && averageIn(this.nameOf(result)) === average)
      .map(({ result }) => ofNumeral(this.show(result) ?? ""));
    const value = sum && count && calculate("/", sum, count);
    return value && `${average} is ${spellRational(value)}`;
  }

  /** `total is 15.5`, for each column and named value that the terms rest on. */
  private facts(terms: Term[]): string[] {
    const reached = new Set(terms.filter(isVariable));
    const facts = new Set<string>();
    for (const term of reached) {
      const [name, value] = [this.nameOf(term), this.show(term)];
      if (name && value !== undefined) facts.add(this.average(name) ?? `${name} is ${value}`);
      const definition = name ? undefined : this.rule.formulas.find(({ left }) => left === term);
      for (const part of definition ? termsIn(definition.right).filter(isVariable) : []) reached.add(part);
    }
    return [...facts];
  }

  /** Empty if the query has no words for it. */
  test({ written, operator, left, right }: Formula): string {
    if (written && written.value === undefined) return writtenWords(written);
    const [a, b] = [left, right].map((side) =>
      typeof side === "object" ? written?.value : typeof side === "number" ? this.show(side) : this.nameOf(side),
    );
    if (!a || !b) return "";
    if (right === NULL) return `${a} IS ${operator === "=" ? "" : "NOT "}NULL`;
    return `${a} ${operator === "!=" ? "<>" : operator} ${b}`;
  }

  private because(words: string, terms: Term[]): string {
    const facts = this.facts(terms);
    return facts.length > 0 ? `${words}, as ${listed(facts)}` : words;
  }

  row({ predicate, args }: Atom): string {
    return rowWords(
      predicate,
      args.map((term) => (term === ANY ? undefined : this.show(term))),
    );
  }

  /** Empty for a step. */
  condition(own: BodyCondition): string {
    if (own.kind === "aggregate") return "";
    if (own.kind === "test") return this.isStep(own.test) ? "" : this.test(own.test);
    const test = own.atom.predicate.sql?.test;
    return test ? writtenWords(test) : `${own.kind === "atom" ? "a" : "no"} ${this.row(own.atom)}`;
  }

  failure(own: BodyCondition): string {
    if (own.kind === "aggregate") return `${quoteOf(own.aggregate.span)} has no value`;
    if (own.kind === "test") return this.because(`${this.test(own.test)} fails`, termsIn(own.test));
    const { test } = own.atom.predicate.sql ?? {};
    if (test) return this.because(`${writtenWords(test)} fails`, own.atom.args);
    return `there is ${own.kind === "atom" ? "no" : "a"} ${this.row(own.atom)}`;
  }

  /** Pre: all hold. */
  conditions(): string[] {
    const { atoms, negated, aggregates, comparisons, formulas } = this.rule;
    const tests = [...comparisons, ...formulas].filter((test) => !this.isStep(test));
    const tested = new Set(tests.flatMap(termsIn));
    const values = aggregates.flatMap(({ result, span, before }) => {
      const name = isVariable(result) ? this.nameOf(result) : quoteOf(span);
      return name && !before && !tested.has(result) && this.show(result) !== undefined
        ? (this.average(name) ?? `${name} is ${this.show(result)}`)
        : [];
    });
    const lists = atoms.flatMap(({ predicate: { sql }, args }) =>
      sql?.test ? this.because(writtenWords(sql.test), args) : [],
    );
    const absent = negated.map(
      (atom) => (atom.predicate.sql?.test ? "" : "there is ") + this.condition({ kind: "negation", atom }),
    );
    return [
      ...new Set([
        ...tests.map((test) => this.because(this.test(test), termsIn(test))),
        ...lists,
        ...values,
        ...absent,
      ]),
    ];
  }
}

export function sqlWordsOf({ values }: Database, rule: Rule, valueOf: (term: Term) => Value | undefined): SqlWords {
  return new SqlWords(rule, (term) => {
    const value = typeof term === "number" ? term : valueOf(term);
    return value === undefined ? value : sqlLiteral(value, values);
  });
}

/** The views that only pass an answer on are no steps of its proof. */
export function withoutAliases(fact: Fact): Fact {
  const [premise, other] = fact.lowest?.().premises ?? [];
  return premise?.predicate.sql?.noun === ANSWER && !other ? withoutAliases(premise) : fact;
}
