/** Reads each input by its kind, into one list of declarations. */
import { dirname, isAbsolute, join, resolve } from "node:path";
import { parse } from "../../grammar/parse.js";
import type { Context } from "../base/context.js";
import { failure, refusal } from "../base/diagnostics/problems.js";
import { Source, type Span } from "../base/diagnostics/source.js";
import { lazy } from "../base/lazy.js";
import { LIMITS } from "../base/limits.js";
import type { Specification, TableOptions } from "../base/types.js";
import type { InputFile } from "../model/rules.js";
import { quote } from "../model/values.js";
import { readSql } from "./sql/declaration.js";
import { decodedText, readUtf8, type Utf8File } from "../io/bytes/decode.js";
import { isNameless } from "../io/bytes/read-bytes.js";
import { readHypergraph } from "./lists/hypergraph.js";
import { extensionOf, kindByContent, kindByName, looksLikeTable, tableName, type Kind } from "./kinds.js";
import { predicatesIn, type Declaration } from "./declarations.js";
import { ListReader } from "./lists/statements.js";
import { checkedOptions, warnOfIdleOptions, withOption } from "../io/options.js";
import { tableFromRows } from "../io/rows.js";
import { isAddress } from "../io/sources/address.js";
import { Offers, type TableInput } from "../io/sources/offers.js";
import { formatByContent, Sources } from "../io/sources/sources.js";
import type { Table } from "../model/table.js";
import { isSouffle } from "../../grammar/souffle/detect.js";
import { readSouffle } from "./souffle/read.js";
import { savedAs, TableOpener } from "./table-opener.js";

/** What the command line adds to a specification. */
export interface Input extends Specification {
  fds?: readonly string[];
  keys?: readonly string[];
  foreignKeys?: readonly string[];
}

export interface Inputs {
  declarations: Declaration[];
  files: InputFile[];
  /** For all tables, and for what inline facts and constants leave open. */
  options: TableOptions;
  offers: Offers;
  /** Call once the tables are read. */
  warnOfIdleOptions(): void;
}

/** A file on the command line. */
interface Given {
  path: string;
  kind: Kind;
  /** Absent for a table that is known by its name or its first bytes, which is read later. */
  file?: Utf8File;
}

export function readInputs(input: Input, context: Context): Inputs {
  return new InputReader(input, context).read();
}

class InputReader {
  private readonly files: InputFile[] = [];
  private readonly options: TableOptions;
  private readonly textOptions: [table: string, columns: string][] = [];
  private readonly offers: Offers;
  private readonly opener: TableOpener;
  private lists?: ListReader;
  private hasSouffle = false;

  constructor(
    private readonly input: Input,
    private readonly context: Context,
  ) {
    this.options = checkedOptions(input.tableOptions ?? {});
    const sources = new Sources(context);
    this.opener = new TableOpener(sources, this.options, Boolean(input.declared), context);
    this.offers = new Offers(sources, this.options, (name, open) => {
      const origin = lazy(open);
      return { ...this.table(name, () => this.opener.noted("a database", origin().table())), origin };
    });
  }

  read(): Inputs {
    const { input, context, options } = this;
    const { problems } = context;
    const inMemory = Object.entries(input.tables ?? {}).map(([name, rows]) =>
      this.table(name, (expected) =>
        this.opener.noted("rows in memory", tableFromRows(name, rows, options, expected, context)),
      ),
    );
    if (input.db !== undefined && !isAddress(input.db))
      throw refusal(
        "--db takes an address that starts with postgresql://",
        "name a SQLite or DuckDB file like any other",
      );
    const paths = new Map(
      [...(input.files ?? []), input.db ?? []].flat().map((path) => [resolve(path), path]),
    ).values();
    const given = [...paths].flatMap(
      (path) =>
        problems.attempt(() =>
          (kindByName(path) ?? "table") === "table" && this.offers.add(path) ? [] : this.open(path),
        ) ?? [],
    );
    const texts = given.flatMap(({ kind, file }) => (kind === "dl" ? file!.source.bytes.toString() : []));
    this.hasSouffle = [...texts, input.text ?? ""].some(isSouffle);
    const isOpen = ({ file, kind }: Given): boolean => kind === "names" || (kind === "table" && file !== undefined);
    const parts = given.map((file) => (isOpen(file) ? [] : (problems.attempt(() => this.declare(file)) ?? [])));
    const inText = [...this.text(), ...(problems.attempt(() => this.sql()) ?? [])];
    given.forEach((file, at) => {
      if (isOpen(file))
        parts[at] = problems.attempt(() => this.decide(file, [...inMemory, ...parts.flat(), ...inText], given)) ?? [];
    });
    const isReplaced = (one: Declaration): boolean =>
      input.sql !== undefined && (one.kind === "query" || (one.kind === "sql" && !inText.includes(one)));
    const souffle = problems.attempt(() => readSouffle(this.files, input, context));
    if (!souffle) problems.throwIfAny();
    const declarations = [...souffle!, ...inMemory, ...parts.flat(), ...inText].filter((one) => !isReplaced(one));

    // Flags and other tools' lists name no table, so they are read once the tables are known.
    const tables = declarations.flatMap((declaration) => (declaration.kind === "table" ? [declaration.name] : []));
    const lists = (this.lists = new ListReader(tables.length > 0 ? tables : this.offers.names, problems));
    const flags = (flag: "fd" | "key" | "text", texts: readonly string[] = [], table?: string): Declaration[] =>
      texts.flatMap((text) => problems.attempt(() => lists.flag(flag, text, table)) ?? []);
    const others = [
      ...this.files.map(({ format, source }) => (format === "list" ? lists.file(source) : [])),
      flags("fd", input.fds),
      flags("key", input.keys),
      (input.foreignKeys ?? []).flatMap((text) => problems.attempt(() => lists.foreignKey(text)) ?? []),
      flags("text", options.text),
      ...this.textOptions.map(([table, columns]) => flags("text", [columns], table)),
    ];
    return {
      declarations: declarations.concat(others.flat()),
      files: this.files,
      options,
      offers: this.offers,
      warnOfIdleOptions: () => this.warnOfIdleOptions(),
    };
  }

  private warnOfIdleOptions(): void {
    // Lists and hypergraphs have an encoding too.
    const isDecoded = this.files.some(({ format }) => format === "list" || format === "hypergraph");
    const options = isDecoded ? { ...this.options, encoding: undefined } : this.options;
    warnOfIdleOptions(options, [...this.opener.formats], this.context.problems);
  }

  private open(path: string): Given {
    const kind = kindByName(path);
    if (kind === "table" || (!kind && formatByContent(path))) return { path, kind: "table" };
    const encoding = kind === "dl" || kind === "sql" ? undefined : this.options.encoding;
    const file = readUtf8(
      path,
      kind ? LIMITS.specificationBytes : LIMITS.tableBytes,
      this.context,
      undefined,
      encoding,
    );
    return { path, file, kind: kind ?? kindByContent(path, file.source) };
  }

  private declare({ path, kind, file }: Given, name = tableName(path)): Declaration[] {
    const { context } = this;
    if (kind === "table") return [this.tableAt(name, path, () => ({}), undefined, file)];
    const text = decodedText(file!);
    const format = kind === "names" ? "hypergraph" : kind === "dl" && isSouffle(text.source.text) ? "souffle" : kind;
    this.files.push({ ...text, path: savedAs(path), format });
    if (format === "sql") return [readSql(text.source, context)];
    if (format === "hypergraph") return [readHypergraph(text.source, extensionOf(path) === ".hgr", context)];
    return format === "dl" ? this.statements(text.source, isNameless(path) ? "." : dirname(path)) : [];
  }

  /** A file of nothing but names is a table if the other inputs need one. A table with no name takes the one they lack. */
  private decide(given: Given, others: Declaration[], all: Given[]): Declaration[] {
    const { fds = [], keys = [] } = this.input;
    const { named, defined } = predicatesIn(others);
    const prefixes = [...fds, ...keys].map((text) => /^\s*([^\s:]+)\s*:/.exec(text)?.[1]);
    for (const prefix of prefixes) if (prefix) named.add(prefix);
    const lacking = [...named].filter((name) => !defined.has(name) && !this.offers.names.includes(name));
    const name = !isNameless(given.path) ? tableName(given.path) : lacking.length === 1 ? lacking[0] : "stdin";
    const hasTable = others.some(({ kind }) => kind === "table") || this.offers.databases.length > 0;
    const needsTable = !hasTable && (prefixes.includes(undefined) || all.some(({ kind }) => kind === "list"));
    const { delimiter, header } = this.options;
    const usesVertices = lacking.includes("v");
    const isLaidOut = !hasTable && (delimiter !== undefined || header !== undefined);
    const { source } = given.file!;
    if (given.kind === "table" && hasTable && !named.has(name)) {
      const hint =
        "give a table the extension .csv and rules .dl; a list of constraints has one on each line, as in a -> b";
      throw refusal(
        `${source.name} is not understood: it holds no rule or constraint, and no rule names it as a table`,
        hint,
        source.line(1),
      );
    }
    if (given.kind === "table" || needsTable || (!usesVertices && (lacking.includes(name) || isLaidOut)))
      return this.declare({ ...given, kind: "table" }, name);
    if (!usesVertices && (hasTable || lacking.length > 0 || looksLikeTable(source))) {
      this.context.problems.warn(
        source.line(1),
        `${source.name} is read as a hypergraph, with one edge a line`,
        'if it is one, give it the extension .edges; give a table .csv or .tsv, and write a dependency as "a -> b"',
      );
    }
    return this.declare(given);
  }

  private text(): Declaration[] {
    const { text, directory = "." } = this.input;
    if (text === undefined) return [];
    if (text.length > LIMITS.specificationBytes)
      throw failure("limit", "the specification is over 32 MiB", "pass large data as tables");
    const source = new Source("<text>", text);
    const format = isSouffle(text) ? "souffle" : "dl";
    this.files.push({ source, format, encode: (other) => Buffer.from(other) });
    return format === "dl" ? this.statements(source, directory) : [];
  }

  private sql(): Declaration[] {
    const { sql } = this.input;
    return sql === undefined ? [] : [readSql(new Source("--sql", sql), this.context)];
  }

  private statements(source: Source, folder: string): Declaration[] {
    const { context } = this;
    return parse(source, context.problems, () => context.poll(200), this.hasSouffle).map((statement) => {
      if (statement.kind !== "input") return statement;
      const { name, path, options, span } = statement;
      for (const option of options)
        if (option.name.text === "text") this.textOptions.push([name.text, quote(option.value.text)]);
      const settings = (): TableOptions =>
        options.reduce((all, o) => withOption(all, o.name.text, o.value.text, o.name.span), {});
      const file =
        isAbsolute(path.text) || isAddress(path.text) || path.text === "-" ? path.text : join(folder, path.text);
      return { ...this.tableAt(name.text, file, settings, path.span), span, pathSpan: path.span };
    });
  }

  private tableAt(name: string, path: string, own: () => TableOptions, at?: Span, file?: Utf8File): TableInput {
    const { origin, read } = this.opener.open(name, path, own, at, file);
    return { ...this.table(name, read), path, origin };
  }

  private table(name: string, read: TableInput["read"]): TableInput {
    let table: Table | undefined;
    // A trial run may have read it already. Only what was fetched from a database changes after that.
    const readAndFit: TableInput["read"] = (expected) => {
      if (!table || table.origin) table = read(expected);
      this.lists!.fit(name, expected.declared ?? table.header ?? []);
      return table;
    };
    return { kind: "table", name, read: readAndFit };
  }
}
