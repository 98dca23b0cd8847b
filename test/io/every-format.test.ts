/** One table in every format gives the same causes as its CSV file, or a warning whose option makes it so. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { hasPostgres, Postgres } from "../../bench/postgres.js";
import { Random } from "../../src/base/random.js";
import type { TableOptions } from "../../src/base/types.js";
import type { Input } from "../../src/lang/files.js";
import { duckdb, sqlite } from "../support/databases.js";
import { csv } from "../support/reading.js";
import { ask, folderWith, LONG, seeds } from "../support/run.js";
import { formatted, readWorkbooksHere, serialOf, workbookOf } from "../support/workbooks.js";

/** A column of this `type` holds `clean` cells. One that is `awkward` is stored as text. */
const KINDS = [
  {
    type: "text",
    constant: '"Köln"',
    clean: ["Köln", "Ulm", "Bad Ems", "it's"],
    awkward: ["Ko\u0308ln", "Ulm ", " Ulm", "Bad\u00a0Ems", "", "NA"],
  },
  { type: "int", constant: "950", clean: ["900", "950", "1000", "-5", "20"], awkward: ["950.0", " 20", "1000", ""] },
  {
    type: "numeric(9,2)",
    constant: "9.5",
    clean: ["9.5", "10.25", "0.1", "100"],
    awkward: ["9.50", "$12.00", "1e+02"],
  },
  {
    type: "date",
    constant: '"2026-02-01"',
    clean: ["2026-01-31", "2026-02-01", "2027-03-15"],
    awkward: ["15/03/2027", "14/01/2020", "31 Jan 2026"],
  },
  { type: "time", constant: '"09:00:00"', clean: ["08:30:00", "09:00:00", "17:45:00"], awkward: ["8:30", "5:45 PM"] },
];

function randomTable(seed: number) {
  const random = new Random(seed);
  const pick = <T>(choices: T[]) => choices[random.below(choices.length)];
  const isClean = seed % 3 === 2;
  const kinds = [KINDS[seed % KINDS.length], pick(KINDS)];
  const [a, b] = kinds;
  // Columns a and c are of one kind, so that they can be compared.
  const columns = [a, b, a].map((kind) => {
    const isText = !isClean && random.below(4) > 0;
    const pool = isText ? [...kind.clean, pick(kind.awkward), pick(kind.awkward)] : kind.clean;
    const cells = Array.from(
      { length: 10 },
      (_, row) => kind.clean[row] ?? (random.below(9) === 0 ? null : pick(pool)),
    );
    return { type: isText ? "text" : kind.type, cells };
  });
  const rows = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  const rules = [
    "#fd t: a -> b.",
    `:- t{a: A}, A > ${a.constant}.`,
    ":- t{a: A, c: C}, A < C.",
    `:- t{b: ${b.constant}}.`,
    "#key t: c.",
    ":- t{id: I, a: A}, t{id: J, c: A}, I < J.",
  ];
  return { isClean, types: columns.map(({ type }) => type), rows, text: pick(rules) };
}

let server: Postgres | undefined;
afterAll(() => server?.stop());

async function written({ types, rows }: ReturnType<typeof randomTable>): Promise<Record<string, Input>> {
  const folder = folderWith();
  const file = (name: string, content?: string | Uint8Array) => {
    if (content) writeFileSync(join(folder, name), content);
    return { files: [join(folder, name)] };
  };
  const header = ["id", "a", "b", "c"];
  const literal = (cell: string | null) => (cell === null ? "NULL" : `'${cell.replaceAll("'", "''")}'`);
  const script = `DROP TABLE IF EXISTS t; CREATE TABLE t (id int PRIMARY KEY, ${types.map((type, at) => `${header[at + 1]} ${type}`)});
    INSERT INTO t VALUES ${rows.map((row, at) => `(${at + 1}, ${row.map(literal)})`)};`;
  const isNumber = (at: number) => /int|numeric/.test(types[at]);
  const typed = rows.map((row, id) => [id + 1, ...row.map((cell, at) => (cell && isNumber(at) ? Number(cell) : cell))]);
  const inSheet = (cell: string | number | null, at: number) =>
    cell && types[at - 1] === "date"
      ? formatted(serialOf(`${cell}T00:00`), "dd/mm/yyyy")
      : cell && types[at - 1] === "time"
        ? formatted(serialOf(`1899-12-30T${cell}`), "hh:mm:ss")
        : cell;
  const book = (type: "xlsx" | "xls" | "ods") =>
    file(`t.${type}`, workbookOf([header, ...typed.map((row) => row.map(inSheet))], { type }));
  sqlite(join(folder, "t.sqlite"), script).close();
  const always = {
    csv: file("t.csv", csv(header, ...rows.map((row, at) => [String(at + 1), ...row.map((cell) => cell ?? "")]))),
    json: file(
      "t.json",
      JSON.stringify(typed.map((row) => Object.fromEntries(row.map((cell, at) => [header[at], cell])))),
    ),
    xlsx: book("xlsx"),
    sqlite: file("t.sqlite"),
  };
  if (!LONG) return always;
  await duckdb(join(folder, "firm.duckdb"), `${script} COPY t TO '${join(folder, "t.parquet")}'`);
  if (hasPostgres) (server ??= new Postgres()).run(`SET client_min_messages = error; ${script}`);
  return {
    ...always,
    xls: book("xls"),
    ods: book("ods"),
    duckdb: file("firm.duckdb"),
    parquet: file("t.parquet"),
    ...(server && { postgres: { db: server.address() } }),
  };
}

test.each(seeds(5, 2))("a random table reads alike in every format, seed %i", async (seed) => {
  readWorkbooksHere();
  const table = randomTable(seed);
  const read = (input: Input, tableOptions: TableOptions = {}) => {
    const warnings: string[] = [];
    const onWarning = ({ message, hint }: { message: string; hint?: string }) => warnings.push(`${message} (${hint})`);
    const pushdownRows = seed % 2 === 0 ? 0 : Infinity;
    const { results } = ask("causes", { ...input, text: table.text, tableOptions }, { onWarning }, { pushdownRows });
    return { causes: results.flatMap(({ causes }) => causes.map(({ id, size }) => `${id} ${size}`)).sort(), warnings };
  };
  const { csv: reference, ...others } = await written(table);
  const expected = read(reference);
  if (table.isClean) expect(expected.warnings).toEqual([]);
  for (const [format, input] of Object.entries(others)) {
    const found = read(input);
    const about = `${format}: ${JSON.stringify(table)} ${found.warnings}`;
    if (table.isClean) expect(found, about).toEqual(expected);
    else if (/json|xls|ods/.test(format)) expect(found.causes, about).toEqual(expected.causes);
    else if (found.causes.join() !== expected.causes.join()) {
      expect(found.warnings.join(), about).toMatch(/--types infer|--null/);
      expect(read(input, { types: "infer" }).causes, about).toEqual(expected.causes);
    }
  }
});
