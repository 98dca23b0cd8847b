/** Random queries that PostgreSQL and SQLite read alike, on tiny tables with nulls and equal rows. */
import Sqlite from "libsql";
import { Random } from "../../src/base/random.js";

/** A `real` is only compared and selected, since SQLite would round what is calculated from it. */
type Type = "int" | "text" | "real";
type Columns = [name: string, type: Type][];
type Cell = number | string | null;

export const SCHEMA: Record<string, Columns> = {
  r: [
    ["a", "int"],
    ["b", "int"],
    ["c", "text"],
  ],
  s: [
    ["a", "int"],
    ["c", "text"],
    ["d", "real"],
  ],
  t: [
    ["a", "int"],
    ["b", "int"],
  ],
};
const DOMAINS: Record<Type, Cell[]> = {
  int: [1, 1, 2, 2, 3, 0, -3],
  text: ["x", "x", "xy", "Y", "y_"],
  real: [0.5, 1, 2.5],
};

class QueryWriter {
  private readonly tables = { ...SCHEMA };
  private names = 0;

  /** With `isMonotone`, it keeps to what can only lose answers when rows are deleted. */
  constructor(
    private readonly random: Random,
    private readonly isMonotone: boolean,
  ) {}

  pick = <T>(choices: readonly T[]) => choices[this.random.below(choices.length)];
  chance = (odds: number) => this.random.below(odds) === 0;
  private oneOf = (...writers: (false | (() => string))[]) => this.pick(writers.filter((writer) => writer !== false))();
  private times = <T>(most: number, make: () => T) => Array.from({ length: 1 + this.random.below(most) }, make);
  private types = () => this.times(2, () => this.pick<Type>(["int", "int", "int", "text", "real"]));

  private constant(type: Type) {
    return this.chance(15)
      ? "NULL"
      : type === "text"
        ? `'${this.pick(DOMAINS.text)}'`
        : `(${this.pick(DOMAINS[type])})`;
  }

  private value(type: Type, scope: Columns, depth: number): string {
    const own = scope.filter((column) => column[1] === type);
    if (depth <= 0 || !this.chance(3)) return own.length > 0 ? this.pick(own)[0] : this.constant(type);
    const part = (wanted = type) => (this.chance(4) ? this.constant(wanted) : this.value(wanted, scope, depth - 1));
    const general = !this.isMonotone;
    return this.oneOf(
      type === "int" && (() => `(${part()} ${this.pick(["+", "-", "*", "/", "%"])} ${part()})`),
      type === "int" && (() => this.pick([`abs(${part()})`, `length(${part("text")})`, `(- ${part()})`])),
      type === "real" && (() => `(${part("int")} / 2.0)`),
      type === "text" && (() => this.pick([`(${part()} || ${part()})`, `lower(${part()})`, `substr(${part()}, 1, 1)`])),
      () => `${this.pick(["COALESCE", "NULLIF"])}(${part()}, ${part()})`,
      () =>
        `CASE WHEN ${this.condition(scope, general ? depth - 1 : 0)} THEN ${part()}${this.chance(2) ? ` ELSE ${part()}` : ""} END`,
      () => `CASE ${part("int")} WHEN 1 THEN ${part()} WHEN ${part("int")} THEN ${part()} ELSE ${part()} END`,
      general && (() => `(${this.scalarQuery(type, scope, depth - 1)})`),
    );
  }

  private scalarQuery(type: Type, outer: Columns, depth: number) {
    const [from, own] = this.from(0);
    if (this.chance(3)) {
      const value = this.value(type, own, 0);
      return `SELECT ${value} FROM ${from} WHERE ${value} = ${this.value(type, outer, 0)}`;
    }
    return `SELECT ${this.aggregate(type, own, 0)} FROM ${from}${this.where(own, outer, depth)}`;
  }

  private aggregate(type: Type, scope: Columns, depth: number) {
    const of = (name: string, wanted = type) =>
      `${name}(${this.chance(4) ? "DISTINCT " : ""}${this.value(wanted, scope, depth)})`;
    const call = this.oneOf(
      () => of(this.pick(["MIN", "MAX"])),
      type === "int" && (() => "COUNT(*)"),
      type === "int" && (() => of("COUNT", this.types()[0])),
      type === "int" && (() => of("SUM")),
      type === "real" && (() => of("AVG", "int")),
    );
    return this.chance(8) ? `${call} FILTER (WHERE ${this.condition(scope, 0)})` : call;
  }

  private operator = () => this.pick(["=", "=", "<>", "<", "<=", ">", ">="]);

  private condition(scope: Columns, depth: number): string {
    const type = this.pick(scope)[1];
    const value = (wanted = type) => this.value(wanted, scope, depth);
    const other = () => (this.chance(2) ? this.constant(type) : value());
    const not = () => (this.chance(2) ? "NOT " : "");
    const general = !this.isMonotone;
    if (depth <= 0 || this.chance(3))
      return this.oneOf(
        () => `${value()} ${this.operator()} ${other()}`,
        () => `${value()} ${this.operator()} ${value()}`,
        () => `${value()} IS ${not()}NULL`,
        () => `${value()} IS ${not()}DISTINCT FROM ${other()}`,
        () => `${value()} ${not()}BETWEEN ${other()} AND ${other()}`,
        () => `${value()} ${not()}IN (${this.times(5, () => this.constant(type)).join(", ")})`,
        () => `${value("text")} ${not()}LIKE ${this.pick(["'x%'", "'_'", "'%y%'", "'%!_' ESCAPE '!'", value("text")])}`,
      );
    const part = () => this.condition(scope, depth - 1);
    return this.oneOf(
      () => `(${part()} AND ${part()})`,
      () => `(${part()} OR ${part()})`,
      () => `NOT (${general ? part() : this.condition(scope, 0)})`,
      general && (() => `(${part()}) IS ${not()}${this.pick(["TRUE", "FALSE", "NULL"])}`),
      () => `${general ? not() : ""}EXISTS (${this.query(["int"], scope, depth - 1)})`,
      () => `${value()} ${general ? not() : ""}IN (${this.query([type], scope, depth - 1)})`,
      () => `(${value()}, ${value("int")}) ${general ? not() : ""}IN (${this.query([type, "int"], scope, depth - 1)})`,
    );
  }

  private where(own: Columns, outer: Columns, depth: number) {
    const link = () => `${this.value("int", own, 0)} ${this.operator()} ${this.value("int", outer, depth)}`;
    const parts = [
      outer.length > 0 && this.chance(2) && link(),
      !this.chance(3) && this.condition([...own, ...own, ...outer], depth),
    ];
    return parts.some(Boolean) ? ` WHERE ${parts.filter(Boolean).join(" AND ")}` : "";
  }

  private table(depth: number): [string, Columns] {
    const alias = `t${++this.names}`;
    const name = this.pick([...Object.keys(this.tables), Object.keys(this.tables).at(-1)!]);
    const types = depth > 0 && this.chance(4) ? this.types() : undefined;
    const columns: Columns = types?.map((type, at) => [`c${at}`, type]) ?? this.tables[name];
    const source = types ? `(${this.query(types, [], depth - 1)})` : name;
    return [`${source} AS ${alias}`, columns.map(([column, type]) => [`${alias}.${column}`, type])];
  }

  private from(depth: number): [string, Columns] {
    let [text, columns] = this.table(depth);
    for (let joins = 0; joins < 2 && this.chance(depth > 0 ? 2 : 5); joins++) {
      const [right, own] = this.table(depth);
      const kind = this.isMonotone ? "" : this.pick(["", "", "LEFT ", "LEFT ", "RIGHT ", "FULL "]);
      const equality = `${this.value("int", columns, 1)} = ${this.value("int", own, 1)}`;
      columns = [...columns, ...own];
      text += ` ${kind}JOIN ${right} ON ${this.chance(4) ? this.condition(columns, depth - 1) : equality}`;
    }
    return [text, columns];
  }

  private select(types: Type[], outer: Columns, depth: number) {
    const [from, own] = this.from(depth);
    const rest = ` FROM ${from}${this.where(own, outer, depth)}`;
    const list = (value: (type: Type) => string) =>
      `SELECT ${this.chance(5) ? "DISTINCT " : ""}${types.map((type, at) => `${value(type)} AS c${at}`).join(", ")}`;
    if (this.isMonotone || !this.chance(3)) return list((type) => this.value(type, own, depth)) + rest;
    const keys = this.chance(3) ? [] : this.times(2, () => this.pick(own));
    const grouped = (type: Type) =>
      keys.some((key) => key[1] === type) && this.chance(2)
        ? this.value(type, keys, 0)
        : this.aggregate(type, own, Math.min(1, depth));
    const type = this.types()[0];
    const having = this.chance(2)
      ? ` HAVING ${this.aggregate(type, own, 0)} ${this.operator()} ${this.chance(3) ? grouped(type) : this.constant(type)}`
      : "";
    return (
      list(grouped) + rest + (keys.length > 0 ? ` GROUP BY ${keys.map(([name]) => name).join(", ")}` : "") + having
    );
  }

  private query(types: Type[], outer: Columns, depth: number): string {
    if (!this.chance(5)) return this.select(types, outer, depth);
    const operator = this.pick(["UNION", "UNION ALL", "INTERSECT", this.isMonotone ? "UNION" : "EXCEPT"]);
    return `${this.select(types, outer, depth - 1)} ${operator} ${this.select(types, outer, depth - 1)}`;
  }

  statement() {
    const types = this.types();
    const recursion = () => {
      const [step, test] = this.pick([
        ["t.b", "TRUE"],
        ["w.c1 + 1", "w.c1 < 4"],
      ]);
      const more = this.condition(
        [
          ["w.c0", "int"],
          ["w.c1", "int"],
          ["t.b", "int"],
        ],
        0,
      );
      const join = `FROM w JOIN t ON t.a = w.c1 WHERE ${test}${this.chance(2) ? ` AND ${more}` : ""}`;
      return `WITH RECURSIVE w(c0, c1) AS (SELECT a, b FROM ${this.pick(["r", "t"])} UNION SELECT w.c0, ${step} ${join}) `;
    };
    // Where it inlines a WITH that has a RIGHT JOIN, SQLite 3.45 can lose a WHERE.
    const start = this.chance(3)
      ? this.oneOf(recursion, () => `WITH w AS MATERIALIZED (${this.query(["int", "int"], [], 1)}) `)
      : "";
    if (start)
      this.tables.w = [
        ["c0", "int"],
        ["c1", "int"],
      ];
    return start + this.query(types, [], this.pick([1, 1, 2]));
  }
}

/** Numbers to nine places, and text without quotes. */
export function plainAnswer(answer: string) {
  const values = answer.slice("answer(".length, -1).split(",");
  const plain = (text: string) => {
    const [top, bottom = "1"] = text.split("/");
    return /^-?\d/.test(text) ? Number((Number(top) / Number(bottom)).toFixed(9)) + 0 : text.replaceAll('"', "");
  };
  return values.map(plain).join();
}

export function sqlInstance(seed: number, isMonotone = false) {
  const random = new Random(seed);
  const writer = new QueryWriter(random, isMonotone);
  const sql = writer.statement();
  const sqlite = new Sqlite(":memory:");
  sqlite.exec("PRAGMA case_sensitive_like = ON");
  const tables: Record<string, Record<string, Cell>[]> = {};
  const rows: { id: string; deletion: string }[] = [];
  for (const [name, columns] of Object.entries(SCHEMA)) {
    const fresh = () =>
      Object.fromEntries(
        columns.map(([column, type]) => [column, writer.chance(6) ? null : writer.pick(DOMAINS[type])]),
      );
    const own = (tables[name] = [fresh()]);
    for (let more = name === "s" ? random.below(2) : 1 + random.below(2); more > 0; more--)
      own.push(writer.chance(4) ? own[0] : fresh());
    sqlite.exec(`CREATE TABLE ${name} (${columns.map((column) => column.join(" ")).join(", ")})`);
    own.forEach((row, at) => {
      sqlite.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => "?").join()})`).run(Object.values(row));
      rows.push({ id: `${name}#${at + 1}`, deletion: `DELETE FROM ${name} WHERE rowid = ${at + 1};` });
    });
  }
  const statement = sqlite.prepare(sql).raw();
  const used = rows.filter(({ id }) => new RegExp(`\\b${id[0]}\\b`).test(sql));
  const within = (mask: number) => used.filter((_, bit) => (mask >> bit) & 1);

  /** What SQLite answers once the rows of `mask` are deleted. */
  const answers = (mask = 0) => {
    sqlite.exec(
      `BEGIN; ${within(mask)
        .map(({ deletion }) => deletion)
        .join(" ")}`,
    );
    const found = (statement.all() as Cell[][]).map((row) => plainAnswer(`answer(${row.map(String).join()})`));
    sqlite.exec("ROLLBACK");
    return [...new Set(found)].sort();
  };

  /** For each answer and each row, the size of the smallest minimal set with that row whose deletion ends the answer. */
  const causes = () => {
    const worlds = Array.from({ length: 2 ** used.length }, (_, mask) => answers(mask));
    const sizesFor = (answer: string) => {
      const minimal: number[] = [];
      worlds.forEach(
        (world, mask) =>
          !world.includes(answer) && !minimal.some((less) => (less & mask) === less) && minimal.push(mask),
      );
      const largestFirst = minimal.map(within).sort((a, b) => b.length - a.length);
      return Object.fromEntries(largestFirst.flatMap((set) => set.map(({ id }) => [id, set.length])));
    };
    return Object.fromEntries(worlds[0].map((answer) => [answer, sizesFor(answer)]));
  };
  return { input: { tables, sql }, answers, causes, label: `seed ${seed}: ${sql}\n${JSON.stringify(tables)}` };
}
