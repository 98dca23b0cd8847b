/** What names mean at one place in a query. */
import type { SelectStmt } from "libpg-query";
import { refusal, type Problems } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import type { Catalog, Entry } from "../../check/catalog.js";
import { quoted } from "../../../io/sources/dialects/dialect.js";
import { foldName } from "../../../io/table.js";
import type { Aggregation, ColumnReference, NamedQuery, SelectQuery, Scalar, Typed } from "../algebra.js";
import { meaningFor, type Meaning } from "../meanings.js";
import type { SqlText } from "../parse.js";
import type { Edit } from "../respell.js";
import { AffinityTyping } from "./affinities.js";
import { typedOf } from "./expressions.js";
import { Typing } from "./typing.js";

/** What all parts of one query share. */
export class Resolution {
  /** Whether one of the tables has the option `case = ignore`. */
  readonly ignoresCase: boolean;
  readonly meaning: Meaning;
  readonly typing: Typing;
  /** The names in double quotes that turned out to be text. */
  readonly quotedTexts = new Map<number, Edit>();
  private ids = 0;

  /** `tables` are those that the text reads. `query` resolves a subquery. */
  constructor(
    readonly text: SqlText,
    tables: Entry[],
    readonly catalog: Catalog,
    readonly problems: Problems,
    readonly query: (statement: SelectStmt, outer: Names) => SelectQuery,
  ) {
    this.ignoresCase = tables.some(({ table }) => table?.options.case === "ignore");
    const dialects = new Set(tables.map(({ table, derived }) => (derived ? undefined : table?.origin?.source.dialect)));
    const dialect = dialects.size === 1 ? [...dialects][0] : undefined;
    this.meaning = meaningFor(dialect);
    // These options ask for the cells to be read as a file's are.
    const isReread = ({ table }: Entry): boolean =>
      !table!.verbatim || Boolean(table!.options.dates ?? table!.options.decimal ?? table!.options.timezone);
    const isVerbatim = dialect !== undefined && !tables.some(isReread);
    const Own = isVerbatim && this.meaning.types === "affinities" ? AffinityTyping : Typing;
    this.typing = new Own(this.meaning, problems, catalog.db.values, isVerbatim);
  }

  newId(): number {
    return ++this.ids;
  }

  newColumn(name: string, typed: Typed, span: Span, id = this.newId()): ColumnReference {
    return { kind: "column", id, name, ...typedOf(typed), span };
  }
}

export interface NamedColumn {
  table?: string;
  name: string;
  value: Scalar;
  /** USING has merged it with another, so only its table's name reaches it. */
  isMerged?: boolean;
}

export interface Alias {
  name: string;
  value(): Scalar;
  /** It hides a column of the same name. */
  comesFirst?: boolean;
}

/** A query of a WITH. The first `names.length` of its columns are visible, and the rest are its rows' identity. */
export interface Definition {
  query: NamedQuery;
  names: string[];
  isSet: boolean;
}

/** By exact name, and else in any letter case. */
export function called<Thing>(things: Thing[], name: string, nameOf: (thing: Thing) => string | undefined): Thing[] {
  const like = things.filter((thing) => nameOf(thing) !== undefined && foldName(nameOf(thing)!) === foldName(name));
  return like.length > 1 && like.some((thing) => nameOf(thing) === name)
    ? like.filter((thing) => nameOf(thing) === name)
    : like;
}

export class Names {
  readonly definitions: Definition[] = [];
  /** Present while the clauses are read in which an aggregate may stand. */
  aggregations?: Aggregation[];
  /** The names in SELECT, for the clauses that may use them. */
  aliases: Alias[] = [];
  /** How many references have found a column here, and how many have gone on outwards, and how many aggregates there were. */
  readonly uses = { own: 0, outer: 0, aggregates: 0 };

  constructor(
    readonly shared: Resolution,
    readonly outer?: Names,
    readonly fields: NamedColumn[] = [],
  ) {}

  inside(fields: NamedColumn[] = []): Names {
    return new Names(this.shared, this, fields);
  }

  definition(name: string): Definition | undefined {
    return called(this.definitions, name, ({ query }) => query.name).at(-1) ?? this.outer?.definition(name);
  }

  /** The columns of a table, or else those that `*` stands for. */
  fieldsOf(table?: string): NamedColumn[] {
    return table === undefined
      ? this.fields.filter(({ isMerged }) => !isMerged)
      : called(this.fields, table, (field) => field.table);
  }

  column(table: string | undefined, name: string, span: Span): Scalar {
    const value = this.find(table, name, span);
    if (value) return value.kind === "column" ? { ...value, span } : value;
    const written = span.source.text.slice(span.start, span.end);
    const isQuoted = written[0] === '"' && table === undefined;
    if (isQuoted && this.shared.meaning.quotedText) {
      const text = written.slice(1, -1).replaceAll('""', '"');
      this.shared.quotedTexts.set(span.start, { ...span, text: quoted(text) });
      return this.shared.typing.text(text, span);
    }
    const all = this.visibleFields();
    const own = table === undefined ? all : called(all, table, (field) => field.table);
    if (table !== undefined && own.length === 0) throw this.noTable(table, span);
    const hint = didYouMean(name, [...new Set(own.map((field) => field.name))], "the columns are");
    const message = table === undefined ? `there is no column ${name}` : `${table} has no column ${name}`;
    throw refusal(message, isQuoted ? `text takes single quotes; otherwise, ${hint}` : hint, span);
  }

  knows(name: string): boolean {
    return called(this.visibleFields(), name, (field) => field.name).length > 0;
  }

  noTable(table: string, span: Span): Error {
    const tables = new Set(this.visibleFields().flatMap((field) => field.table ?? []));
    return refusal(`FROM has no table ${table} here`, didYouMean(table, [...tables], "it has"), span);
  }

  private visibleFields(): NamedColumn[] {
    return [...this.fields, ...(this.outer?.visibleFields() ?? [])];
  }

  private find(table: string | undefined, name: string, span: Span): Scalar | undefined {
    const fields = this.fieldsOf(table);
    const tables = new Set(fields.map((field) => field.table));
    // Letter case tells two columns of one table apart, but does not choose between tables.
    let found = [...tables].flatMap((own) =>
      called(fields, name, (field) => (field.table === own ? field.name : undefined)),
    );
    const [alias] = table === undefined ? called(this.aliases, name, (own) => own.name) : [];
    if (alias && (found.length === 0 || alias.comesFirst)) found = [{ name, value: alias.value() }];
    if (found.length > 1) {
      const choices = new Set(found.map((field) => `${field.table ?? "TABLE"}.${field.name}`));
      const hint =
        choices.size > 1 ? `write ${[...choices].join(" or ")}` : "rename the columns, as in FROM t AS u(a, b)";
      throw refusal(`${found.length} columns are named ${name}`, hint, span);
    }
    if (found.length === 0 && table !== undefined && fields.length > 0) return undefined;
    this.uses[found.length > 0 ? "own" : "outer"]++;
    return found[0]?.value ?? this.outer?.find(table, name, span);
  }
}
