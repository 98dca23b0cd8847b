/** SQL text, read by PostgreSQL's own parser. */
import type { Node, RawStmt, ScanToken, SelectStmt, ViewStmt } from "libpg-query";
import type { Context } from "../../base/context.js";
import type { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import type { ParsedSql } from "../../solvers/channel.js";
import { Solver } from "../../solvers/pool.js";
import { certainEdits, Edited, furtherEdits, nameEdit, type Edit } from "./respell.js";

const SET_OPERATOR = /^(?:union|intersect|except)$/;
/** The tokens that may end an expression after the last one that the parser gives a place. */
const TAIL =
  /^(?:[.(]|null|not|true|false|unknown|precision|varying|filter|years?|months?|days?|hours?|minutes?|seconds?)$/;
const SYNTAX_HINT =
  'the syntax is PostgreSQL\'s, where a name that is a keyword or has spaces takes double quotes, as in "order"';
/** Each costs one more parse. */
const MOST_QUOTED_KEYWORDS = 30;

type Parsed = Exclude<ParsedSql, { mistake: string }>;

const opening = (word: string): number =>
  Number(word === "(" || word === "case") - Number(word === ")" || word === "end");

export class SqlText {
  /** The views that the text creates are in its WITH. */
  readonly statement: SelectStmt;
  /** Of the statements, without the comments around them. */
  readonly span: Span;
  /** Where a JOIN lacks its condition. */
  readonly bareJoin?: Span;
  /** What CURRENT_DATE and the like mean, however often the text is lowered. */
  readonly now = new Date();
  private readonly tokens: Span[] = [];
  /** The tokens as the parser saw them, in lower case. */
  private readonly words: string[] = [];
  /** By the place that the parser gives it, which counts bytes. */
  private readonly tokenAt = new Map<number, number>();
  private readonly reaches = new WeakMap<object, [first: number, last: number]>();
  /** What turns the text into one statement that only reads. */
  private readonly asQuery: Edit[] = [];

  /** The parser sees `lead` before the text, which lets a bare expression pass as a statement. */
  constructor(given: Span, context: Context, lead = "") {
    const text = lead + given.source.text.slice(given.start, given.end);
    const spanOf = (start: number, end = start): Span => ({
      source: given.source,
      start: given.start + Math.max(0, start - lead.length),
      end: given.start + Math.max(0, end - lead.length),
    });
    const { parsed, edits } = parseAnySpelling(text, context, spanOf);
    const edited = new Edited(text, edits);
    this.place(parsed.tokens, Buffer.from(edited.text), (start, end) =>
      spanOf(edited.original(start), edited.original(end, true)),
    );
    const join = edits.find(({ isJoin }) => isJoin);
    this.bareJoin = join && spanOf(join.start);
    this.span = { ...given, start: this.tokens[0]?.start ?? given.start, end: this.tokens.at(-1)?.end ?? given.end };
    this.statement = this.onlySelect(JSON.parse(parsed.statements) as RawStmt[]);
  }

  private place(tokens: ScanToken[], bytes: Buffer, spanOf: (start: number, end: number) => Span): void {
    let [byte, offset] = [0, 0];
    const reach = (next: number): number => (offset += bytes.toString("utf8", byte, (byte = next)).length);
    for (const { start, end, tokenName } of tokens) {
      const span = spanOf(reach(start), reach(end));
      if (tokenName.endsWith("COMMENT")) continue;
      this.tokenAt.set(start, this.tokens.push(span) - 1);
      this.words.push(bytes.toString("utf8", start, end).toLowerCase());
    }
  }

  /** CREATE VIEW may come before the query, and DROP VIEW after it. */
  private onlySelect(statements: RawStmt[]): SelectStmt {
    const count = statements.findIndex(({ stmt }) => !("ViewStmt" in stmt!));
    const [first, ...later] = count < 0 ? [] : statements.slice(count);
    if (!first) throw refusal("the SQL holds no query", "write one, as in SELECT name FROM staff", this.span);
    if (!("SelectStmt" in first.stmt!))
      throw refusal("this statement is no query", "give one SELECT; whydl never writes to a database", this.span);
    const second = later.find(
      ({ stmt }) => !(count > 0 && "DropStmt" in stmt! && stmt.DropStmt.removeType === "OBJECT_VIEW"),
    );
    if (second) throw refusal("there is a second statement", "keep one SELECT", this.at(second.stmt_location));

    const { tokens, words } = this;
    const select = first.stmt.SelectStmt;
    let reached = 0;
    const replace = (from: number, to: number, text: string): void =>
      void this.asQuery.push({ start: tokens[from].start, end: tokens[to].end, text });
    const views = statements.slice(0, count).map(({ stmt }, at): Node => {
      const { view, aliases, query } = (stmt as { ViewStmt: ViewStmt }).ViewStmt;
      const name = this.tokenAt.get(view!.location!)!;
      replace(reached, name - 1, at === 0 ? "WITH " : ", ");
      replace(words.indexOf("as", name), words.indexOf("as", name), "AS (");
      reached = words.indexOf(";", name) + 1;
      replace(reached - 1, reached - 1, at === count - 1 ? ") SELECT * FROM (" : ")");
      return {
        CommonTableExpr: { ctename: view!.relname, aliascolnames: aliases, ctequery: query, location: view!.location },
      };
    });
    const end = words.indexOf(";", reached + 1);
    const { end: last } = this.span;
    this.asQuery.push({ start: tokens[end]?.start ?? last, end: last, text: count > 0 ? ") AS t" : "" });
    const { withClause } = select;
    return count === 0
      ? select
      : { ...select, withClause: { ...withClause, ctes: [...views, ...(withClause?.ctes ?? [])] } };
  }

  /** One statement that only reads, for a database to run. The places of `edits` are those of spans. */
  forDatabase(edits: Edit[]): string {
    const { source, start, end } = this.span;
    // DuckDB and PostgreSQL both refuse the standard's DAY (3).
    const precisions = this.tokens.flatMap((token, at) =>
      this.words[at - 1] === "interval" && /^'[^]*\)$/.test(quoteOf(token)) ? { ...token, text: this.words[at] } : [],
    );
    return new Edited(source.text.slice(0, end), [...this.asQuery, ...precisions, ...edits]).text.slice(start);
  }

  /** The first and the last token to which a node or one of its parts has a place. */
  private reachOf(node: object): [first: number, last: number] {
    let reach = this.reaches.get(node);
    if (reach) return reach;
    reach = [Infinity, -Infinity];
    for (const [key, value] of Object.entries(node)) {
      const own = key === "location" ? this.tokenAt.get(value) : undefined;
      const [first, last]: number[] =
        own !== undefined ? [own, own] : value && typeof value === "object" ? this.reachOf(value) : reach;
      reach = [Math.min(reach[0], first), Math.max(reach[1], last)];
    }
    this.reaches.set(node, reach);
    return reach;
  }

  /** The whole text of an expression, which the parser does not give. */
  extentOf(node: object): Span {
    const { words, tokens } = this;
    let [first, last] = this.reachOf(node);
    if (first > last) return this.span;
    let [depth, least] = [0, 0];
    for (let at = first; at <= last; at++) least = Math.min(least, (depth += opening(words[at])));
    for (depth -= least; least < 0 && first > 0;) least += opening(words[--first]);
    while (last + 1 < words.length && (depth > 0 || words[last] === "." || TAIL.test(words[last + 1])))
      depth += opening(words[++last]);
    return { ...tokens[first], end: tokens[last].end };
  }

  /** Whether an operand stands in parentheses of its own. */
  isParenthesised(node: object): boolean {
    const { start, end } = this.extentOf(node);
    const before = this.tokens.findLastIndex((token) => token.end <= start);
    return this.words[before] === "(" && this.words[this.tokens.findIndex((token) => token.start >= end)] === ")";
  }

  followsParenthesis(statement: SelectStmt): boolean {
    return (
      this.words[this.tokens.indexOf(this.keywordBefore(this.startOf(statement), /^(?:select|values)$/i)) - 1] === "("
    );
  }

  /** The token at a place that the parser gives. */
  at(location: number | undefined): Span {
    return this.tokens[this.tokenAt.get(location ?? -1) ?? -1] ?? this.span;
  }

  /** The first token of a node that has a place. */
  startOf(node: unknown): Span {
    return this.tokens[this.reachOf(node as object)[0]] ?? this.span;
  }

  /** The nearest of these keywords within or before `span`. */
  keywordBefore(span: Span, keyword: RegExp): Span {
    return this.tokens.findLast((token) => token.start < span.end && keyword.test(quoteOf(token))) ?? span;
  }

  /** The nearest of these keywords within or after `span`. */
  keywordAfter(span: Span, keyword: RegExp): Span {
    return this.tokens.find((token) => token.start >= span.start && keyword.test(quoteOf(token))) ?? span;
  }

  /** From its SELECT or VALUES to its end. The parser gives no such place. */
  spanOfSelect({ targetList, valuesLists, fromClause }: SelectStmt): Span {
    const [first] = targetList ?? valuesLists ?? fromClause ?? [];
    if (!first) return this.span;
    const start = this.keywordBefore(this.startOf(first), valuesLists ? /^values$/i : /^(?:select|table)$/i);
    let [end, depth] = [start.end, 0];
    for (let at = this.tokens.indexOf(start) + 1; at < this.tokens.length; at++) {
      const word = this.words[at];
      depth += Number(word === "(") - Number(word === ")");
      if (depth < 0 || (depth === 0 && (word === ";" || SET_OPERATOR.test(word)))) break;
      end = this.tokens[at].end;
    }
    return { ...start, end };
  }
}

/** Other databases' spellings are tried only on a text that is not PostgreSQL's. */
function parseAnySpelling(
  text: string,
  context: Context,
  spanOf: (start: number, end?: number) => Span,
): { parsed: Parsed; edits: Edit[] } {
  const edits = certainEdits(text);
  for (let attempt = 0; ; attempt++) {
    const edited = new Edited(text, edits);
    const solver = Solver.acquire();
    const parsed = solver.ask({ kind: "sql", text: edited.text || " " }, context).parsed!;
    solver.release();
    if (!("mistake" in parsed)) return { parsed, edits };
    const { mistake, position } = parsed;
    if (position === undefined) {
      const whole = spanOf(0, text.length);
      throw /call stack/.test(mistake)
        ? tooDeep(whole)
        : refusal(`the SQL cannot be parsed: ${mistake}`, undefined, whole);
    }
    const start = edited.original([...edited.text].slice(0, position).join("").length);
    const further = attempt === 0 ? furtherEdits(text) : [];
    const isNew = attempt < MOST_QUOTED_KEYWORDS && !edits.some((edit) => edit.start === start && edit.end > start);
    const name = further.length === 0 && isNew ? nameEdit(text, start) : undefined;
    if (further.length === 0 && !name)
      throw refusal(mistake.replace(/\s+/g, " ").slice(0, 200), SYNTAX_HINT, spanOf(start));
    edits.push(...(name ? [name] : further));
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
