/** Writes random queries. */
import type { Random } from "../../src/base/random.js";

/** `cased` is text with a collation, and `mixed` is whatever SQLite has been given. */
export type Type = "int" | "text" | "real" | "date" | "stamp" | "cased" | "mixed";
export type Columns = [name: string, type: Type][];

export interface Flavour {
  schema: Record<string, Columns>;
  /** Constants, as SQL. */
  constants: Partial<Record<Type, string[]>>;
  /** Further expressions of each type. `{int}` stands for one of that type. */
  forms?: Partial<Record<Type, string[]>>;
  /** The types that a column of a result may have. */
  shown: Type[];
  /** Whether values of any two types may be compared, and GROUP BY may leave out columns. */
  isLoose?: boolean;
  /** Whether ORDER BY always says where the nulls go. */
  placesNulls?: boolean;
}

/** Where `⟦ours¦theirs⟧` stands, a database is asked in other words, so that it keeps ties whole too. */
export function bothTexts(written: string) {
  const [sql, oracle] = ["$1", "$2"].map((side) => written.replace(/⟦(.*?)¦(.*?)⟧/g, side));
  return { sql, oracle };
}

export class QueryWriter {
  private readonly tables: Flavour["schema"];
  private names = 0;

  /** With `isMonotone`, it keeps to what can only lose answers when rows are deleted. */
  constructor(
    private readonly random: Random,
    private readonly flavour: Flavour,
    private readonly isMonotone = false,
  ) {
    this.tables = { ...flavour.schema };
  }

  pick = <T>(choices: readonly T[]) => choices[this.random.below(choices.length)];
  chance = (odds: number) => this.random.below(odds) === 0;
  private oneOf = (...writers: (false | (() => string))[]) => this.pick(writers.filter((writer) => writer !== false))();
  private times = <T>(most: number, make: () => T) => Array.from({ length: 1 + this.random.below(most) }, make);
  private types = () => this.times(2, () => this.pick(this.flavour.shown));

  private constant(type: Type) {
    return this.chance(15) ? "NULL" : this.pick(this.flavour.constants[type]!);
  }

  private value(type: Type, scope: Columns, depth: number): string {
    const own = scope.filter((column) => column[1] === type);
    const forms = this.flavour.forms?.[type];
    const fill = (_: string, wanted: Type) => this.value(wanted, scope, depth - 1);
    if (forms && depth > 0 && this.chance(3)) return this.pick(forms).replace(/\{(\w+)\}/g, fill);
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
    const otherType = () => (this.flavour.isLoose && this.chance(2) ? this.pick(scope)[1] : type);
    const other = () => (this.chance(2) ? this.constant(otherType()) : value(otherType()));
    const not = () => (this.chance(2) ? "NOT " : "");
    const general = !this.isMonotone;
    if (depth <= 0 || this.chance(3))
      return this.oneOf(
        () => `${value()} ${this.operator()} ${other()}`,
        () => `${value()} ${this.operator()} ${value()}`,
        () => `${value()} IS ${not()}NULL`,
        () => `${value()} IS ${not()}DISTINCT FROM ${other()}`,
        () => `${value()} ${not()}BETWEEN ${other()} AND ${other()}`,
        () => `${value()} ${not()}IN (${this.times(5, () => this.constant(otherType())).join(", ")})`,
        () => `${value("text")} ${not()}LIKE ${this.pick(["'x%'", "'_'", "'%y%'", "'%!_' ESCAPE '!'", value("text")])}`,
      );
    const part = () => this.condition(scope, depth - 1);
    return this.oneOf(
      () => `(${part()} AND ${part()})`,
      () => `(${part()} OR ${part()})`,
      () => `NOT (${general ? part() : this.condition(scope, 0)})`,
      general && (() => `(${part()}) IS ${not()}${this.pick(["TRUE", "FALSE", "NULL"])}`),
      () => `${general ? not() : ""}EXISTS (${this.query(["int"], scope, depth - 1)})`,
      () => `${value()} ${general ? not() : ""}IN (${this.query([otherType()], scope, depth - 1)})`,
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
        ? this.value(type, this.flavour.isLoose && this.chance(4) ? own : keys, 0)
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
    const all = this.unlimited(types, outer, depth);
    if (this.isMonotone || !this.chance(5)) return all;
    const nulls = () => this.pick([" NULLS FIRST", " NULLS LAST", ...(this.flavour.placesNulls ? [] : ["", ""])]);
    const order = this.times(2, () => `c${this.random.below(types.length)}${this.pick(["", " DESC"])}${nulls()}`);
    const [count, offset] = [1 + this.random.below(3), this.pick([0, 0, 1])];
    const ranked = `SELECT ${types.map((_, at) => `c${at}`).join(", ")} FROM (SELECT *, rank() OVER (ORDER BY ${order}) AS place FROM (`;
    const limit = ` ORDER BY ${order} LIMIT ${count}${offset ? ` OFFSET ${offset}` : ""}`;
    return `⟦¦${ranked}⟧${all}⟦${limit}¦) AS x) AS y WHERE place > ${offset} AND place <= ${offset + count}⟧`;
  }

  private unlimited(types: Type[], outer: Columns, depth: number): string {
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
