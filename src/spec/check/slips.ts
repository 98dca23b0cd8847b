/** Warnings about statements that are valid but probably not what was meant. */
import type { Problems } from "../../base/diagnostics/problems.js";
import { NULL, quote, type Value, type Values } from "../data/values.js";
import { isOrder, isVariable, type Body, type Spec } from "../model.js";
import { isIsoDate, isoDate } from "../read/dates.js";
import { plainNumber } from "../read/numbers.js";
import { isColumn, type Origin, type Origins } from "./origins.js";
import type { Mention } from "./scope.js";

/** Looking for a variable's name among a column's values is worth it only while the column is small. */
const SMALL_RELATION = 20_000;

function asIsoDate(spelling: string): string | undefined {
  return isIsoDate(spelling) ? undefined : (isoDate(spelling, "dmy") ?? isoDate(spelling, "mdy"));
}

export class SlipFinder {
  private readonly values: Values;
  private readonly distinct = new Map<Origin, Set<Value>>();

  constructor(
    private readonly spec: Spec,
    private readonly origins: Origins,
    private readonly problems: Problems,
  ) {
    this.values = spec.db.values;
  }

  private valuesOf(origin: Origin): Set<Value> {
    let found = this.distinct.get(origin);
    if (!found)
      this.distinct.set(origin, (found = new Set(isColumn(origin) ? origin.relation.column(origin.index) : [origin])));
    return found;
  }

  private find(origins: Origin[], test: (value: Value) => boolean): Value | undefined {
    for (const origin of origins)
      for (const value of this.valuesOf(origin)) if (value !== NULL && test(value)) return value;
    return undefined;
  }

  private inOtherCase(origins: Origin[], text: string): Value | undefined {
    const folded = text.toLowerCase();
    return this.find(origins, (value) => this.values.spelling(value).toLowerCase() === folded);
  }

  checkMention({ node, term, body, against, occurrences }: Mention): void {
    const { text, span } = node;
    if (term === NULL)
      return this.problems.warn(
        span,
        "null matches nothing, not even null, so this condition never holds",
        'for the text, write "null"',
      );
    if (typeof against === "number") return;
    const origins =
      typeof against === "string"
        ? this.origins.ofTerm(body, against)
        : [...this.origins.ofColumn(against.atom.predicate, against.column)];
    if (typeof term === "string") {
      const small = origins.every((origin) => !isColumn(origin) || origin.relation.size <= SMALL_RELATION);
      const value =
        isVariable(term) && text.length > 2 && occurrences() === 1 && small && this.inOtherCase(origins, text);
      if (value)
        this.problems.warn(
          span,
          `${text} is a variable, so it matches every value`,
          `for the constant, write ${this.values.show(value)}`,
        );
      return;
    }
    if (origins.length === 0 || this.values.isNumber(term) || origins.some((origin) => this.valuesOf(origin).has(term)))
      return;
    const other = this.inOtherCase(origins, text);
    const plain =
      asIsoDate(text) ?? (/^[\d.]*$/.test(text) ? undefined : (plainNumber(text, ".") ?? plainNumber(text, ",")));
    if (other !== undefined) {
      this.problems.warn(
        span,
        `${quote(text)} matches nothing, but would in another letter case`,
        `the data has ${quote(this.values.spelling(other))}`,
      );
    } else if (plain !== undefined) {
      this.problems.warn(
        span,
        `${quote(text)} is plain text here, and matches nothing`,
        `write numbers and dates in the standard form, such as ${quote(plain)}`,
      );
    } else if (node.kind === "word" && !this.spec.theory && (text.length <= 2 || occurrences() > 1)) {
      const capitalised = text[0].toUpperCase() + text.slice(1);
      this.problems.warn(
        span,
        `${text} is a constant, and matches nothing`,
        `a variable starts with a capital letter: ${capitalised}`,
      );
    }
  }

  checkOrders(body: Body): void {
    const { values } = this;
    for (const test of body.comparisons.filter(isOrder)) {
      const sides = [test.left, test.right].map((term) => this.origins.ofTerm(body, term));
      const numbers = sides.map((origins) => this.find(origins, (value) => values.isNumber(value)));
      const texts = sides.map((origins) => this.find(origins, (value) => !values.isNumber(value)));
      const side = [0, 1].find((at) => numbers[at] !== undefined && texts[1 - at] !== undefined);
      if (side === undefined) continue;
      const pair = `${values.show(numbers[side]!)} and ${quote(values.spelling(texts[1 - side]!))}`;
      const hint =
        "if the text stands for a missing value, name it with --null; to order the column as text, declare it with #text";
      this.problems.warn(body.span, `${test.operator} is false between a number and text, such as ${pair}`, hint);
    }
  }

  /** Tables have their dates converted, but a fact means exactly what it says. */
  checkInlineDates(): void {
    const relations = [...this.spec.db.relations.values()];
    const anyTable = relations.some(({ table }) => table);
    for (const { uses, facts, factSpans, textColumns } of relations) {
      uses.forEach(({ ordered, matched }, column) => {
        if (!(ordered || (matched && anyTable)) || textColumns.has(column)) return;
        const fact = facts.findIndex((args) => asIsoDate(this.values.spelling(args[column])));
        if (fact >= 0)
          this.problems.warn(
            factSpans[fact][0],
            "this date is compared as plain text",
            'write dates in facts as "2024-01-31"',
          );
      });
    }
  }
}
