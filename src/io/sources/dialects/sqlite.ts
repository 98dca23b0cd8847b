import { groupBy } from "../../../base/collections/group-by.js";
import { BYTES, TEXT_CELL } from "../batch.js";
import { named, type SchemaColumn, type ListedTable, type TableSchema } from "../schema.js";
import { identifier, quoted, quotedWith, type Dialect } from "./dialect.js";

const TOKENS = /--.*|\/\*[^]*?(?:\*\/|$)|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\s+|[^]/g;

/** SQLite keeps its checks only in the text of CREATE TABLE. */
function checksIn(definition: string): TableSchema["checks"] {
  const tokens = (definition.match(TOKENS) ?? []).map((token) => (/^(?:--|\/\*)/.test(token) ? " " : token));
  return tokens.flatMap((token, at) => {
    if (token.toUpperCase() !== "CHECK") return [];
    const start = tokens.indexOf("(", at) + 1;
    let end = start;
    for (let depth = 1; depth > 0 && end < tokens.length; end++)
      depth += Number(tokens[end] === "(") - Number(tokens[end] === ")");
    const [word = "", name] = tokens
      .slice(0, at)
      .filter((own) => own.trim())
      .slice(-2);
    return {
      name: word.toUpperCase() === "CONSTRAINT" ? name.replace(/^["'`[](.*).$/s, "$1") : undefined,
      condition: tokens
        .slice(start, end - 1)
        .join("")
        .trim(),
    };
  });
}

/** Only a column with the affinity of text is sure to hold no number. */
function kindOf(type: string): SchemaColumn["kind"] {
  return !/INT/i.test(type) && /CHAR|CLOB|TEXT/i.test(type) ? "text" : "any";
}

export const SQLITE: Dialect = {
  name: "SQLite",

  tables: (connection) =>
    connection
      .list(
        `SELECT name, type FROM pragma_table_list WHERE schema = 'main' AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name`,
      )
      .map(([name, type]) => ({
        name,
        from: identifier(name),
        isView: type === "view",
        isPart: type === "shadow" || type === "virtual",
      })),

  describe(connection, table) {
    const name = quoted(table.name);
    const [[definition, withoutRowid]] = connection.list(
      `SELECT sql, (SELECT wr FROM pragma_table_list(${name})) FROM sqlite_schema WHERE name = ${name} AND type <> 'trigger'`,
    );
    const described = connection.list(
      `SELECT name, type, "notnull", pk, hidden FROM pragma_table_xinfo(${name}) WHERE hidden <> 1`,
    );
    const columns = described.map(([name, type, notNull, keyPart, hidden]): SchemaColumn => ({
      name,
      type,
      // A view takes the types of its first SELECT, and the others need not keep to them.
      kind: table.isView && /\bUNION\b/i.test(definition) ? "any" : kindOf(type),
      notNull: notNull === "1" || keyPart !== "0",
      generated: hidden !== "0",
      collated: /\bCOLLATE\b/i.test(definition),
    }));
    const indexed = connection.list(
      `SELECT i.name, c.cid FROM pragma_index_list(${name}) i, pragma_index_info(i.name) c
       WHERE i."unique" AND NOT i.partial AND i.origin <> 'pk' ORDER BY i.name, c.seqno`,
    );
    const rowid = ["rowid", "_rowid_", "oid"].find((word) => !columns.some(({ name }) => name.toLowerCase() === word));
    const key = [...columns.keys()]
      .filter((at) => described[at][3] !== "0")
      .sort((a, b) => Number(described[a][3]) - Number(described[b][3]));
    const indexes = [...groupBy(indexed, ([index]) => index)].map(([name, parts]) => ({
      name: name.startsWith("sqlite_") ? undefined : name,
      columns: parts.map(([, column]) => Number(column)),
    }));
    return {
      ...table,
      columns,
      key,
      rowNumber: table.isView || withoutRowid === "1" ? undefined : rowid,
      // An expression stands in an index as a negative column.
      uniques: [{ columns: key }, ...indexes].filter(
        (unique) => unique.columns.length > 0 && Math.min(...unique.columns) >= 0,
      ),
      checks: table.isView || table.isPart ? [] : checksIn(definition),
    };
  },

  foreignKeys(connection, tables) {
    const parts = connection.list(
      `SELECT t.name, k.id, k."table", k."from", k."to" FROM pragma_table_list t, pragma_foreign_key_list(t.name) k
       WHERE t.schema = 'main' AND t.type = 'table' ORDER BY t.name, k.id DESC, k.seq`,
    );
    const find = (name: string): ListedTable | undefined => named(tables, name, (table) => table.name);
    return [...groupBy(parts, ([child, id]) => `${id} ${child}`).values()].map((own) => ({
      child: find(own[0][0])!,
      columns: own.map((part) => part[3]),
      parentName: own[0][2],
      parent: find(own[0][2]),
      parentColumns: own.map((part) => part[4]).filter(Boolean),
    }));
  },

  // libsql cuts text short at a zero byte, and aborts on text that is not valid, so only ASCII comes as text.
  fetched: (_, cell) =>
    `CASE typeof(${cell}) WHEN 'blob' THEN CAST('${BYTES}\\x' || lower(hex(${cell})) AS BLOB)
     WHEN 'text' THEN iif(length(${cell}) < octet_length(${cell}) OR ${cell} GLOB '*[^ -~]*', CAST('${TEXT_CELL}' || ${cell} AS BLOB), ${cell})
     ELSE ${cell} END`,
  bytewise: (cell) => `+${cell} COLLATE BINARY`,
  literal: (text) => quotedWith("char", text),
};
