/** How rules that come from SQL keep the words of their query, through every rewriting. */
import type { Span } from "../base/diagnostics/source.js";

/** The condition that a comparison stands for, or is a part of. */
export interface WrittenTest {
  span: Span;
  /** The rule asks for it to be false. */
  isNegated: boolean;
  /** For an equation that only works out a value, which is no condition: the SQL of that value. */
  value?: string;
}

export interface ViewWording {
  /** What one fact is, such as "group" or "row of big_sales". */
  noun: string;
  /** The SQL for each argument. Empty for one that the query does not show, such as a row's identity. */
  columns: string[];
  /** For the constants after IN, and for a subquery that must have no row: the condition that they stand in. */
  test?: WrittenTest;
}

const NAMED = /^(.*)([′″])(?: \d+)+$/s;

/**
 * A variable that is named after a column or an expression. It starts with a capital, as ASP's do, and the kind of prime
 * says whether the SQL did too.
 */
export function sqlVariable(name: string, number: number): string {
  return `${name.replace(/^[a-z]/, (first) => first.toUpperCase())}${/^[a-z]/.test(name) ? "′" : "″"} ${number}`;
}

/** Empty for a step that the query does not spell out, and undefined for a variable that is not from SQL. */
export function sqlNameOf(variable: string): string | undefined {
  const [, name, prime] = NAMED.exec(variable) ?? [];
  return prime === "′" ? name[0].toLowerCase() + name.slice(1) : name;
}

/** The noun of a view that holds the query's answers. */
export const ANSWER = "answer";
/** How the noun of a view starts that holds an aggregate's values. */
export const VALUE_FOR = "value for";

/** An average is lowered to these two. */
export function averagePart(part: "sum" | "count", average: string): string {
  return `the ${part} for ${average}`;
}

export function averageIn(name: string): string | undefined {
  return /^the (?:sum|count) for (.*)/s.exec(name)?.[1];
}
