/** Statements that come without the language around them: from flags, and from other tools' lists. */
import { parse } from "../../../grammar/parse.js";
import type { Name, Statement } from "../../../grammar/syntax.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { Source, type Span } from "../../base/diagnostics/source.js";
import { quote } from "../../model/values.js";
import { ARROW, ColumnList, dependencySides } from "./dependencies.js";
import { isDesbordante, readDesbordante } from "./desbordante.js";
import { isHoloClean, readHoloClean } from "./holoclean.js";
import type { RowConstraint } from "./row-constraint.js";

type Listed = Exclude<Statement, { kind: "input" }> | RowConstraint;

/** The lines that are not empty and no comment. */
export function listLines(source: Source): Span[] {
  return [...source.text.matchAll(/\S[^\r\n]*/g)]
    .filter(([line]) => !/^(?:#|%|\/\/)/.test(line))
    .map(({ 0: line, index: start }) => ({ source, start, end: start + line.trimEnd().length }));
}

export class ListReader {
  private readonly lists: [table: string, ColumnList][] = [];

  constructor(
    private readonly tables: string[],
    private readonly problems: Problems,
  ) {}

  /** Call once a table is read, and before its columns are looked up. */
  fit(table: string, header: string[]): void {
    for (const [name, list] of this.lists) if (name === table) list.fit(header);
  }

  file(source: Source): Listed[] {
    return listLines(source).flatMap((span) => this.problems.attempt(() => this.line(span)) ?? []);
  }

  /** `table` is given for `with text = ...`. Output quotes the statement as the directive that it stands for. */
  flag(flag: "fd" | "key" | "text", text: string, table?: string): Listed {
    const typed = { source: new Source(`--${flag}`, text), start: 0, end: text.length };
    const [name, rest] = table ? [{ text: table, span: typed }, typed] : this.tableOf(typed, `--${flag} "${text}"`);
    const sides = flag === "fd" ? dependencySides(rest) : [new ColumnList(rest)];
    const [left, right] = this.namesOf(name, sides);
    const columns = sides.map(({ names }) =>
      names.map(({ text }) => (/^[A-Za-z_]\w*$/.test(text) ? text : quote(text))).join(", "),
    );
    const span = new Source(`--${flag}`, `#${flag} ${name.text}: ${columns.join(" -> ")}.`).line(1);
    return flag === "text"
      ? { kind: "text", name, columns: left, span }
      : { kind: "dependency", name, left, right, span };
  }

  /** `order: customer -> customer: id`. */
  foreignKey(text: string): Listed {
    const source = new Source("--foreign", `#foreign ${text.replace(ARROW, "->").replace(/\.?\s*$/, ".")}`);
    const [statement, ...others] = parse(source, this.problems);
    if (statement?.kind === "foreign" && others.length === 0) return statement;
    throw refusal(
      "this is no foreign key",
      'write it like --foreign "order: customer -> customer: id"',
      source.line(1),
    );
  }

  private line(span: Span): Listed {
    const line = span.source.text.slice(span.start, span.end);
    if (isHoloClean(line)) return readHoloClean(span, this.onlyTable("a HoloClean file", span.source.line(1)));
    if (isDesbordante(line)) return readDesbordante(span, this.onlyTable("a Desbordante file", span.source.line(1)));
    const [name, rest] = this.tableOf(
      { ...span, end: span.end - Number(/[.;]$/.test(line)) },
      "a list of dependencies",
      span.source.line(1),
    );
    const [left, right] = this.namesOf(name, dependencySides(rest));
    return { kind: "dependency", name, left, right, span };
  }

  private namesOf(table: Name, lists: ColumnList[]): Name[][] {
    for (const list of lists) this.lists.push([table.text, list]);
    return lists.map(({ names }) => names);
  }

  /** The table before a colon, or else the only one, and the rest of the text. */
  private tableOf(span: Span, needer: string, at?: Span): [Name, Span] {
    const prefix = /^\s*([\p{L}_][\p{L}\p{N}_]*)\s*:/u.exec(span.source.text.slice(span.start, span.end));
    const name = { text: prefix ? prefix[1] : this.onlyTable(needer, at), span };
    return [name, { ...span, start: span.start + (prefix?.[0].length ?? 0) }];
  }

  private onlyTable(needer: string, at?: Span): string {
    const { tables } = this;
    if (tables.length === 1) return tables[0];
    // A file that could not be read may be the table, and its own error says more.
    if (tables.length === 0 && this.problems.any) throw new WhydlError("input", []);
    const hint =
      tables.length === 0
        ? "add a CSV file to the command line"
        : 'name the table first, as in --fd "TABLE: a -> b", or use a .dl file';
    throw refusal(`${needer} needs exactly one table, but there are ${tables.length}`, hint, at);
  }
}
