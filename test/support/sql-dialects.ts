/** Random queries in each database's own dialect, on columns of mixed types, compared with that database. */
import { Random } from "../../src/base/random.js";
import { plainRows, SqlSession, verdictOn, type Oracle, type Verdict } from "./sql-session.js";
import { bothTexts, QueryWriter, type Columns, type Flavour, type Type } from "./sql-writer.js";

interface DialectFlavour extends Flavour {
  /** The declared types of a column, of which each database picks one. */
  declared: Partial<Record<Type, string[]>>;
}

const columns = (list: string) => list.split(", ").map((column) => column.split(" ")) as Columns;
const list = (text: string) => text.split(/\s*;\s+/);

const SCHEMA = {
  r: columns("a int, b int, c text, e date, n cased"),
  s: columns("a int, c text, d real, f stamp, n cased"),
  t: columns("a int, b int, d real, e date"),
};
const CONSTANTS = {
  int: list("1; 1; 2; 2; 3; 0; (-3)"),
  text: list("'x'; 'x'; 'xy'; 'Y'; 'y_'; 'É'; 'x\\y'; ''"),
  real: list("0.5; 1.0; 2.5; (-1.5); 3.25"),
  date: list("DATE '2024-01-31'; DATE '2024-02-29'; DATE '2023-12-31'; DATE '2021-01-03'"),
  stamp: list("TIMESTAMP '2024-01-31 00:00:00'; TIMESTAMP '2024-02-29 23:59:59.5'; TIMESTAMP '2023-12-31 12:30:00'"),
  cased: list("'ann'; 'Ann'; 'Bo'; 'bo '; 'éa'; 'Z'; 'a b'"),
};
const TYPED_FORMS = {
  int: list(`CAST({real} AS integer); CAST({date} - {date} AS integer); CAST(extract(year FROM {date}) AS integer); CAST(extract(week FROM {date}) AS integer);
    CAST(date_part('dow', {stamp}) AS integer); greatest({int}, {int}); least({int}, {int}); strpos({text}, {text}); CAST(extract(day FROM {stamp} - {stamp}) AS integer)`),
  real: list(
    "({real} * {int}); round({real}); ({real} + {real}); floor({real}); ({real} / 4); extract(second FROM {stamp}); (extract(month FROM {date}) / 2)",
  ),
  text: list(
    "upper({text}); replace({text}, 'x', {text}); left({text}, 1); right({text}, -1); concat({text}, {int}); CAST({date} AS text); substr({text}, -1, 3); trim({text}, 'x')",
  ),
  date: list(
    "({date} + CAST({int} AS integer)); CAST({stamp} AS date); CAST({date} - INTERVAL '1' YEAR AS date); CAST(date_trunc('week', {date}) AS date)",
  ),
  stamp: list(
    "({date} + INTERVAL '1' MONTH); ({stamp} - INTERVAL '1 month 2 days'); date_trunc('month', {stamp}); ({stamp} + {int} * INTERVAL '12 hours'); COALESCE({date}, {stamp})",
  ),
};
const TYPED = {
  schema: SCHEMA,
  constants: CONSTANTS,
  shown: list("int; int; int; text; real; date; stamp; cased") as Type[],
};

export const FLAVOURS: Record<"SQLite" | "DuckDB" | "PostgreSQL", DialectFlavour> = {
  SQLite: {
    schema: { ...SCHEMA, r: [...SCHEMA.r, ["m", "mixed"]], s: [...SCHEMA.s, ["m", "mixed"]] },
    constants: {
      ...CONSTANTS,
      text: [...CONSTANTS.text, "'2'", "'2.0'", "' 3'", "'1x'"],
      date: CONSTANTS.date.map((date) => date.slice(5)),
      stamp: [...CONSTANTS.stamp.map((stamp) => stamp.slice(10)), "'2024-01-31T10:00+02:00'"],
      mixed: list("1; 2; 2.5; 3.0; '2'; '02'; '2.5'; 'x'; ''; '3 m'"),
    },
    declared: {
      int: list("INTEGER; INT"),
      text: list("TEXT; VARCHAR(9)"),
      real: list("REAL; DECIMAL(5,2)"),
      date: list("DATE; TEXT"),
      stamp: ["DATETIME"],
      cased: list("TEXT COLLATE NOCASE; TEXT COLLATE RTRIM"),
      mixed: ["INTEGER", "NUMERIC", "TEXT", "REAL", ""],
    },
    forms: {
      int: list(
        "CAST({mixed} AS INTEGER); CAST({real} AS INTEGER); length({mixed}); instr({text}, {mixed}); (strftime('%Y', {date}) + 0); ({mixed} > {mixed}); ({text} GLOB '[x-z]*'); max({int}, {int}); ({mixed} IS {int}); unixepoch({stamp}); ({cased} = {text} COLLATE NOCASE)",
      ),
      real: list(
        "CAST({mixed} AS REAL); round({real}); ({real} / 2); (julianday({date}) - julianday({date})); ({real} * {int})",
      ),
      text: list(
        "upper({text}); ({mixed} || {real}); substr({text}, {int}, {int}); substr({mixed}, {int}); strftime('%m %w %j', {stamp}); replace({text}, 'x', {mixed}); CAST({mixed} AS TEXT)",
      ),
      date: list(
        "date({stamp}); date({date}, '+1 month'); date({date}, 'start of month', '-1 day'); date({date}, {int} || ' days'); date({date}, 'weekday 1')",
      ),
      stamp: list("datetime({date}); datetime({stamp}, '+1.5 hours'); datetime({stamp}, '-1 year')"),
      mixed: list(
        "({mixed} + {mixed}); ({mixed} / 2); (({mixed} * 2) / 4); ({mixed} % {int}); COALESCE({mixed}, {text}); iif({mixed}, {int}, {real}); (+ {mixed}); CAST({mixed} AS NUMERIC); min({mixed}, {text})",
      ),
    },
    shown: [...TYPED.shown, "mixed", "mixed"],
    isLoose: true,
  },
  DuckDB: {
    ...TYPED,
    declared: {
      int: list("INTEGER; BIGINT"),
      text: ["VARCHAR"],
      real: list("DOUBLE; DECIMAL(5,2)"),
      date: ["DATE"],
      stamp: ["TIMESTAMP"],
      cased: list("VARCHAR COLLATE NOCASE; VARCHAR COLLATE NOACCENT; VARCHAR"),
    },
    forms: {
      ...TYPED_FORMS,
      int: [...TYPED_FORMS.int, ...list("({int} // {int}); date_diff('month', {date}, {date}); year({stamp})")],
      text: [...TYPED_FORMS.text, "strftime({stamp}, '%d %b %Y')"],
    },
  },
  PostgreSQL: {
    ...TYPED,
    declared: {
      int: list("integer; bigint"),
      text: list("text; varchar(9)"),
      real: list("float8; numeric(5,2)"),
      date: ["date"],
      stamp: ["timestamp"],
      cased: list('text COLLATE "en-x-icu"; text COLLATE "sv-x-icu"'),
    },
    forms: { ...TYPED_FORMS, text: [...TYPED_FORMS.text, "to_char({stamp}, 'YYYY-MM Dy HH24')"] },
  },
};

/** Replaces the tables r, s and t. */
export function randomTables(flavour: DialectFlavour, seed: number) {
  const writer = new QueryWriter(new Random(seed), flavour);
  const cased = writer.pick(flavour.declared.cased!);
  const scripts = Object.entries(flavour.schema).map(([name, own]) => {
    const types = own.map(
      ([column, type]) => `${column} ${type === "cased" ? cased : writer.pick(flavour.declared[type]!)}`,
    );
    const row = () => `(${own.map(([, type]) => (writer.chance(7) ? "NULL" : writer.pick(flavour.constants[type]!)))})`;
    return `DROP TABLE IF EXISTS ${name}; CREATE TABLE ${name} (${types.join(", ")}); INSERT INTO ${name} VALUES ${Array.from({ length: 5 }, row)};`;
  });
  return scripts.join("\n");
}

export interface Comparison {
  verdict: Verdict;
  report: string;
}

/** `count` queries on the tables of one seed. Those that the database rejects, as for a division by zero, are left out. */
export async function compareOn(
  flavour: DialectFlavour,
  seed: number,
  count: number,
  address: string,
  open: () => Promise<Oracle>,
) {
  const script = randomTables(flavour, seed);
  const oracle = await open();
  await oracle.run(script);
  const asked = [];
  for (let at = 0; at < count; at++) {
    const { sql, oracle: text } = bothTexts(new QueryWriter(new Random(1000 * seed + at), flavour).statement());
    const expected = await oracle.rows(text).catch(() => undefined);
    if (expected) asked.push({ sql, expected });
  }
  await oracle.close();
  const session = new SqlSession(address);
  return asked.map(({ sql, expected }): Comparison => {
    const outcome = session.ask(sql);
    // The database has been asked to keep ties whole, so they excuse nothing.
    const warnings = outcome.warnings.filter((warning) => !/falls among/.test(warning));
    const report = [
      sql,
      script,
      `whydl: ${outcome.refusal ?? plainRows(outcome.rows)}`,
      `expected: ${plainRows(expected)}`,
      ...warnings,
    ].join("\n");
    return { verdict: verdictOn({ ...outcome, warnings }, expected), report };
  });
}
