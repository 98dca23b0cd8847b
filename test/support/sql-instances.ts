/** Random queries that PostgreSQL and SQLite read alike, on tiny tables with nulls and equal rows. */
import Sqlite from "libsql";
import { Random } from "../../src/base/random.js";
import { bothTexts, QueryWriter, type Columns, type Flavour, type Type } from "./sql-writer.js";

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
/** A `real` is only compared and selected, since SQLite would round what is calculated from it. */
const DOMAINS: Partial<Record<Type, Cell[]>> = {
  int: [1, 1, 2, 2, 3, 0, -3],
  text: ["x", "x", "xy", "Y", "y_"],
  real: [0.5, 1, 2.5],
};

const PLAIN: Flavour = {
  schema: SCHEMA,
  constants: Object.fromEntries(
    Object.entries(DOMAINS).map(([type, cells]) => [
      type,
      cells.map((cell) => (type === "text" ? `'${cell}'` : `(${cell})`)),
    ]),
  ),
  shown: ["int", "int", "int", "text", "real"],
  placesNulls: true,
};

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
  const writer = new QueryWriter(random, PLAIN, isMonotone);
  const { sql, oracle } = bothTexts(writer.statement());
  const sqlite = new Sqlite(":memory:");
  sqlite.exec("PRAGMA case_sensitive_like = ON");
  const tables: Record<string, Record<string, Cell>[]> = {};
  const rows: { id: string; deletion: string }[] = [];
  for (const [name, columns] of Object.entries(SCHEMA)) {
    const fresh = () =>
      Object.fromEntries(
        columns.map(([column, type]) => [column, writer.chance(6) ? null : writer.pick(DOMAINS[type]!)]),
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
  const statement = sqlite.prepare(oracle).raw();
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
