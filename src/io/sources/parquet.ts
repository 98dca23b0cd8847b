/** A Parquet file, or a folder of parts as Spark, Hive and Arrow write it, as one table that DuckDB can query. */
import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { binaryFormatOf, startOf, statsOf } from "../bytes/signatures.js";
import { parseMoment } from "../cells/dates.js";
import type { Connection } from "./connection.js";
import { identifier, quoted } from "./dialects/dialect.js";
import { columnsOf } from "./dialects/duckdb.js";
import { named, type TableSchema } from "./schema.js";

export interface ParquetPart {
  path: string;
  /** From the `key=value` folders above it. */
  partition: Map<string, string | undefined>;
}

const NULL_PARTITIONS = ["__HIVE_DEFAULT_PARTITION__", "NULL"];
/** These formats keep deleted rows in old parts, and only their log says which parts count. */
const LOGS: [RegExp, string][] = [
  [/^_delta_log$/, "Delta Lake"],
  [/\.metadata\.json$/, "Iceberg"],
  [/^\.hoodie$/, "Hudi"],
];
const [PART, OFFSET, ROW] = ["whydl part", "whydl offset", "whydl row"];
const DEEPEST = 16;

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** In the order of their names, with part-2 before part-10. */
export function partsIn(folder: string, problems: Problems, at?: Span): ParquetPart[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const [parts, others]: [ParquetPart[], string[]] = [[], []];
  const visit = (path: string, partition: ParquetPart["partition"], depth: number): void => {
    if (depth > DEEPEST)
      throw refusal(`the folders in ${folder} are nested too deeply`, "name the table's own folder", at);
    for (const name of readdirSync(path).sort(compare)) {
      const log = LOGS.find(([pattern]) => pattern.test(name));
      if (log)
        throw refusal(
          `${folder} is a ${log[1]} table, whose parts may hold rows that are deleted`,
          "export its current version as Parquet",
          at,
        );
      const [own, [, key, value] = []] = [join(path, name), /^([^=]+)=(.*)$/s.exec(name) ?? undefined];
      if (name.startsWith(".") || (name.startsWith("_") && key === undefined)) continue;
      const stats = statsOf(own);
      if (stats?.isDirectory()) {
        const inner = new Map(partition);
        if (key !== undefined)
          inner.set(unescaped(key), NULL_PARTITIONS.includes(value) ? undefined : unescaped(value));
        visit(own, inner, depth + 1);
      } else if (binaryFormatOf(startOf(own)) === "parquet") parts.push({ path: own, partition });
      else if (/\.parquet$/i.test(name))
        throw refusal(`the part ${own} is no Parquet file`, "it is empty or damaged", at);
      else if (stats?.size !== 0) others.push(own);
    }
  };
  try {
    visit(folder, new Map(), 0);
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? refusal(`cannot read ${folder}: ${message}`, "check its permissions", at) : error;
  }
  if (parts.length === 0)
    throw refusal(`cannot read ${folder}: it is a folder, and holds no Parquet files`, "name the files in it", at);
  if (others.length > 0)
    problems.warn(at, `${others[0]} is no Parquet file, so it is left out of the table`, "move such files elsewhere");
  return parts;
}

/** A folder's name has no type, so its key takes the one that all values have. 007 is no number. */
function partitionType(values: (string | undefined)[]): string {
  const all = (test: (value: string) => unknown): boolean =>
    values.every((value) => value === undefined || test(value));
  if (all((value) => /^(?:0|-?[1-9]\d{0,17})$/.test(value))) return "BIGINT";
  if (all((value) => /^-?(?:0|[1-9]\d{0,17})(?:\.\d{1,18})?$/.test(value))) return "DECIMAL(38,18)";
  if (all((value) => /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{1,6})?$/.test(value) && parseMoment(value)))
    return "TIMESTAMP";
  return all((value) => /^\d{4}-\d\d-\d\d$/.test(value) && parseMoment(value)) ? "DATE" : "VARCHAR";
}

/** DuckDB takes a path as a pattern. */
const listOf = (paths: string[]): string => `[${paths.map((path) => quoted(path.replace(/[*?[]/g, "[$&]"))).join()}]`;

function warnOfUnlikeParts(connection: Connection, paths: string[], problems: Problems): void {
  const [[column, holder] = []] = connection.list(
    `SELECT lower(name), min(file_name) FROM parquet_schema(${listOf(paths)}) WHERE type IS NOT NULL
     AND name NOT IN ('element', 'item', 'array', '__index_level_0__')
     GROUP BY 1 HAVING count(DISTINCT file_name) < ${paths.length} ORDER BY 1 LIMIT 1`,
  );
  if (column !== undefined)
    problems.warn(
      undefined,
      `${holder} has the column ${column}, but other parts of its folder do not, so there it is null`,
      "if the files are different tables, name each of them",
    );
}

export function describeParquet(
  connection: Connection,
  name: string,
  parts: ParquetPart[],
  problems: Problems,
): TableSchema {
  const paths = parts.map(({ path }) => realpathSync(path));
  if (new Set(paths).size < paths.length) throw refusal(`two parts of ${name} are links to one file`, "remove one");
  const reading = (more = ""): string =>
    `read_parquet(${listOf(paths)}, hive_partitioning = false, union_by_name = ${paths.length > 1}${more})`;
  const stored = columnsOf(connection, reading());
  // Some writers do not mark their strings. Bytes are taken for text where a whole column is valid UTF-8.
  const isText = (cell: string): boolean =>
    connection.list(`SELECT 1 FROM ${reading()} WHERE ${cell} IS NOT NULL AND try(decode(${cell})) IS NULL LIMIT 1`)
      .length === 0;
  const cells = stored.map(({ name: column, type }) => {
    const cell = identifier(column);
    return `${type === "BLOB" && isText(cell) ? `decode(f.${cell})` : `f.${cell}`} AS ${cell}`;
  });
  const isNumbered = !named(stored, "file_row_number", (column) => column.name);
  const scan = (more = ""): string =>
    isNumbered
      ? reading(`, file_row_number = true${more}`)
      : `(SELECT *, row_number() OVER () AS ${identifier(ROW)} FROM ${reading(more)})`;
  let [from, offset] = [`${scan()} f`, "0"];
  const keys = [...new Set(parts.flatMap(({ partition }) => [...partition.keys()]))].filter(
    (key) => !stored.some((column) => column.name.toLowerCase() === key.toLowerCase()),
  );
  if (parts.length > 1 || keys.length > 0) {
    warnOfUnlikeParts(connection, paths, problems);
    const sizes = connection.list(`SELECT file_name, num_rows FROM parquet_file_metadata(${listOf(paths)})`);
    const sizeOf = new Map(sizes.map(([path, size]) => [path, Number(size)]));
    let before = 0;
    const rows = parts.map(({ partition }, at) => {
      const values = keys
        .map((key) => partition.get(key))
        .map((value) => (value === undefined ? "NULL" : quoted(value)));
      before += sizeOf.get(paths[at])!;
      return `(${[quoted(paths[at]), before - sizeOf.get(paths[at])!, ...values].join()})`;
    });
    from = `${scan(`, filename = ${quoted(PART)}`)} f
      JOIN (VALUES ${rows.join()}) p(${[PART, OFFSET, ...keys].map(identifier).join()}) USING (${identifier(PART)})`;
    offset = `p.${identifier(OFFSET)}`;
    for (const key of keys) {
      const type = partitionType(parts.map(({ partition }) => partition.get(key)));
      cells.push(`CAST(p.${identifier(key)} AS ${type}) AS ${identifier(key)}`);
    }
  }
  const place = isNumbered ? `${offset} + f.file_row_number + 1` : `f.${identifier(ROW)}`;
  const select = (more: string[]): string => `(SELECT ${[...cells, ...more].join(", ")} FROM ${from})`;
  const columns = columnsOf(connection, select([])).map((column) => ({ ...column, notNull: false }));
  const whole = select([`${place} AS ${identifier(ROW)}`]);
  return { name, from: whole, columns, key: [], rowNumber: identifier(ROW), uniques: [], checks: [] };
}
