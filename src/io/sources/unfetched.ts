/** Texts that the lints should see of a column whose rows were mostly left in its database. */
import { asTyped } from "../cells/loose.js";
import { tidy } from "../table.js";
import { reference } from "./dialects/dialect.js";
import { OWN, type SourceTable } from "./source.js";

/** A query that an index answers at once must not turn into a scan of any size. */
const SEARCHED_ROWS = 1_000_000;
const MOST_TEXTS = 10_000;
const SAMPLED_ROWS = 1000;

/** Those with spaces around them or with more than ASCII, their plain twins, a sample, and for an order some of each length. */
export function tellingTexts({ source, schema }: SourceTable, index: number, isOrdered: boolean): string[] {
  const { connection, dialect } = source;
  const cell = dialect.bytewise(reference(OWN, schema.columns[index]));
  const all = `SELECT ${cell} AS c FROM ${schema.from} AS ${OWN}`;
  const ask = (select: string, rows: string, rest: string): string[] =>
    connection.list(`SELECT ${select} FROM (${all} ${rows}) AS t WHERE ${rest} LIMIT ${MOST_TEXTS}`).flat();
  // DuckDB filters a whole column faster than it hands on the first rows in their order.
  const [searched, bytes] = dialect.name === "DuckDB" ? ["", "strlen"] : [`LIMIT ${SEARCHED_ROWS}`, "octet_length"];
  const odd = ask("DISTINCT c", searched, `${bytes}(c) <> length(c) OR c LIKE ' %' OR c LIKE '% '`);
  const plain = odd.flatMap((text) => [tidy(text), tidy(asTyped(text))].filter((other) => other !== text));
  const twins =
    plain.length > 0 ? ask("DISTINCT c", "", `c IN (${plain.map((text) => dialect.literal(text)).join()})`) : [];
  const sample = ask("c", `LIMIT ${SAMPLED_ROWS}`, "c IS NOT NULL");
  const extremes = isOrdered ? ask("min(c), max(c)", searched, "c IS NOT NULL GROUP BY length(c)") : [];
  return [...new Set([...odd, ...twins, ...sample, ...extremes])].sort();
}
