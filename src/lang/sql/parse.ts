/** SQL text, read by PostgreSQL's own parser. */
import type { Node, RawStmt, ScanToken, SelectStmt } from "libpg-query";
import type { Context } from "../../base/context.js";
import type { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import { Solver } from "../../solvers/pool.js";

const SET_OPERATOR = /^(?:union|intersect|except)$/i;

function hintFor(text: string, start: number): string {
  if (text[start] === "[" || text.includes("`")) return 'quote a name as in "first name"';
  return 'the syntax is PostgreSQL\'s, where a name that is a keyword or has spaces takes double quotes, as in "order"';
}

export class SqlText {
  readonly statement: SelectStmt;
  /** Of the statement, without the comments around it. */
  readonly span: Span;
  private readonly tokens: Span[] = [];
  /** By the place that the parser gives it, which counts bytes. */
  private readonly tokenAt = new Map<number, number>();

  /** The parser sees `lead` before the text, which lets a bare expression pass as a statement. */
  constructor(given: Span, context: Context, lead = "") {
    const text = lead + given.source.text.slice(given.start, given.end);
    const spanOf = (start: number, end = start): Span => ({
      source: given.source,
      start: given.start + Math.max(0, start - lead.length),
      end: given.start + Math.max(0, end - lead.length),
    });
    const solver = Solver.acquire();
    const parsed = solver.ask({ kind: "sql", text: text || " " }, context).parsed!;
    solver.release();
    if ("mistake" in parsed) {
      if (parsed.position === undefined)
        throw /call stack/.test(parsed.mistake)
          ? tooDeep(given)
          : refusal(`the SQL cannot be parsed: ${parsed.mistake}`, undefined, given);
      const start = [...text].slice(0, parsed.position).join("").length;
      throw refusal(parsed.mistake.replace(/\s+/g, " ").slice(0, 200), hintFor(text, start), spanOf(start));
    }
    this.place(parsed.tokens, Buffer.from(text), spanOf);
    this.span = { ...given, start: this.tokens[0]?.start ?? given.start, end: this.tokens.at(-1)?.end ?? given.end };
    this.statement = this.onlySelect(JSON.parse(parsed.statements) as RawStmt[]);
  }

  private place(tokens: ScanToken[], bytes: Buffer, spanOf: (start: number, end: number) => Span): void {
    let [byte, offset] = [0, 0];
    const reach = (next: number): number => (offset += bytes.toString("utf8", byte, (byte = next)).length);
    for (const { start, end, tokenName } of tokens) {
      const span = spanOf(reach(start), reach(end));
      if (!tokenName.endsWith("COMMENT")) this.tokenAt.set(start, this.tokens.push(span) - 1);
    }
  }

  private onlySelect([first, second]: RawStmt[]): SelectStmt {
    if (!first) throw refusal("the SQL holds no query", "write one, as in SELECT name FROM staff", this.span);
    if (!("SelectStmt" in first.stmt!))
      throw refusal("this statement is no query", "give one SELECT; whydl never writes to a database", this.span);
    if (second) throw refusal("there is a second statement", "keep one SELECT", this.at(second.stmt_location));
    return first.stmt.SelectStmt;
  }

  /** The token at a place that the parser gives. */
  at(location: number | undefined): Span {
    return this.tokens[this.tokenAt.get(location ?? -1) ?? -1] ?? this.span;
  }

  /** The first token of a node that has a place. */
  startOf(node: unknown): Span {
    const first = (part: unknown): number =>
      Object.entries(part as object).reduce((least, [key, value]) => {
        const own =
          key === "location" && value >= 0 ? value : value && typeof value === "object" ? first(value) : least;
        return Math.min(least, own);
      }, Infinity);
    return this.at(first(node));
  }

  /** The nearest of these keywords within or before `span`. */
  keywordBefore(span: Span, keyword: RegExp): Span {
    return this.tokens.findLast((token) => token.start < span.end && keyword.test(quoteOf(token))) ?? span;
  }

  /** From its SELECT or VALUES to its end. The parser gives no such place. */
  spanOfSelect({ targetList, valuesLists, fromClause }: SelectStmt): Span {
    const [first] = targetList ?? valuesLists ?? fromClause ?? [];
    if (!first) return this.span;
    const start = this.keywordBefore(this.startOf(first), valuesLists ? /^values$/i : /^(?:select|table)$/i);
    let [end, depth] = [start.end, 0];
    for (let at = this.tokens.indexOf(start) + 1; at < this.tokens.length; at++) {
      const word = quoteOf(this.tokens[at]);
      depth += Number(word === "(") - Number(word === ")");
      if (depth < 0 || (depth === 0 && (word === ";" || SET_OPERATOR.test(word)))) break;
      end = this.tokens[at].end;
    }
    return { ...start, end };
  }
}

export function tooDeep(span: Span): WhydlError {
  return failure("limit", "the SQL is nested too deeply", "put a long list in VALUES or in a table", span);
}

export function unsupported(what: string, span: Span, hint = "docs/sql.md lists what is"): WhydlError {
  return refusal(`${what} is not supported`, hint, span);
}

/** The parts of a dotted name, or a list of names. A star is left out. */
export function namesIn(nodes: Node[] = []): string[] {
  return nodes.flatMap((node) => ("String" in node ? [node.String.sval ?? ""] : []));
}

export function itemsOf(node: Node): Node[] {
  return "List" in node ? (node.List.items ?? []) : [node];
}
