import { groupBy } from "../../../base/collections/group-by.js";
import { BYTES, TEXT_CELL } from "../batch.js";
import type { Connection } from "../connection.js";
import { named, type SchemaColumn, type ListedTable, type TableSchema, type UniqueKey } from "../schema.js";
import { checksIn, collationsIn, indexIn, withTextQuoted, wordsIn } from "./definitions.js";
import { identifier, quoted, quotedWith, type Dialect } from "./dialect.js";

/** Only a column with the affinity of text is sure to hold no number. */
function kindOf(type: string): SchemaColumn["kind"] {
  return !/INT/i.test(type) && /CHAR|CLOB|TEXT/i.test(type) ? "text" : "any";
}

/** The driver answers EXPLAIN with the reason why the query does not compile, if there is one. */
function objectionTo(connection: Connection, query: string): string | undefined {
  return connection.list(`EXPLAIN ${query}`).at(0)?.[0];
}

/** A view's definition does not say, but a text that is united with its column takes on the collation. */
function collationOfView(connection: Connection, from: string, column: string): string | undefined {
  const probe = `SELECT iif(x = 'A', 'nocase', iif(x = 'a ', 'rtrim', NULL))
    FROM (SELECT x FROM (SELECT ${identifier(column)} AS x FROM ${from} WHERE 0 UNION ALL SELECT 'a') LIMIT 1)`;
  return objectionTo(connection, probe) ? "unknown" : connection.list(probe)[0][0] || undefined;
}

function uniquesOf(connection: Connection, table: string, columns: SchemaColumn[], key: number[]): UniqueKey[] {
  const indexed = connection.list(
    `SELECT i.name, i.origin, (SELECT sql FROM sqlite_schema WHERE name = i.name AND type = 'index'), c.cid, c.coll
     FROM pragma_index_list(${quoted(table)}) i, pragma_index_xinfo(i.name) c
     WHERE i."unique" AND c.key ORDER BY i.origin <> 'pk', i.name, c.seqno`,
  );
  const names = columns.map(({ name }) => name);
  const uniques = [...groupBy(indexed, ([index]) => index).values()].map((own): UniqueKey => {
    const [[name, origin, definition]] = own;
    const { parts, where } = indexIn(withTextQuoted(definition, names));
    // An expression stands in an index as a negative column.
    const positions = own.map((part) => Number(part[3]));
    const operands = positions.map((column, at) => (column < 0 ? `(${parts[at]})` : identifier(names[column])));
    return {
      name: definition ? name : undefined,
      columns: Math.min(...positions) < 0 ? [] : positions,
      parts: operands.map((operand, at) => `${operand} COLLATE ${identifier(own[at][4])}`),
      written: positions.map((column, at) => names[column] ?? parts[at]).join(", "),
      isPrimary: origin === "pk",
      where,
      isLoose: own.some((part) => part[4].toUpperCase() !== "BINARY"),
    };
  });
  if (key.length === 0 || uniques.at(0)?.isPrimary) return uniques;
  // An INTEGER PRIMARY KEY is the rowid, and has no index.
  return [{ columns: key, parts: [identifier(names[key[0]])], written: names[key[0]], isPrimary: true }, ...uniques];
}

function triggersOf(connection: Connection, table: string): Pick<TableSchema, "triggers" | "untestable"> {
  const triggers = connection
    .list(`SELECT name, sql FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ${quoted(table)} COLLATE NOCASE`)
    .map(([name, definition]) => ({ name, words: wordsIn(definition) }));
  return {
    triggers: triggers.map(({ name, words }) => ({ name, events: /\b(?:INSERT|UPDATE|DELETE)\b/.exec(words)![0] })),
    untestable: triggers
      .filter(({ words }) => /\bRAISE \( (?!IGNORE)/.test(words))
      .map(({ name }) => ({ name, reason: "a trigger judges changes, not stored rows" })),
  };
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
    const key = [...described.keys()]
      .filter((at) => described[at][3] !== "0")
      .sort((a, b) => Number(described[a][3]) - Number(described[b][3]));
    const [[keyHasIndex, mayCollate, failing]] = connection.list(
      `SELECT EXISTS (SELECT 1 FROM pragma_index_list(${name}) WHERE origin = 'pk'),
       EXISTS (SELECT 1 FROM sqlite_schema WHERE sql LIKE '%COLLATE%'),
       (SELECT group_concat(sql, char(10)) FROM sqlite_schema WHERE sql LIKE '%FAIL%')`,
    );
    const collations = table.isView
      ? described.map(([column]) => (mayCollate === "1" ? collationOfView(connection, table.from, column) : undefined))
      : collationsIn(definition);
    const columns = described.map(([name, type, notNull, keyPart, hidden], at): SchemaColumn => ({
      name,
      type,
      // A view takes the types of its first SELECT, and the others need not keep to them.
      kind: table.isView && /\bUNION\b/i.test(definition) ? "any" : kindOf(type),
      // SQLite lets a primary key be null, unless it is the rowid.
      notNull: notNull === "1" || (keyPart !== "0" && keyHasIndex === "0"),
      generated: hidden !== "0",
      collated: collations[at] !== undefined,
      collation: collations[at],
    }));
    const names = columns.map(({ name }) => name);
    const rowid = ["rowid", "_rowid_", "oid"].find((word) => !names.some((name) => name.toLowerCase() === word));
    const checks = table.isView || table.isPart ? [] : checksIn(definition);
    return {
      ...table,
      columns,
      key,
      rowNumber: table.isView || withoutRowid === "1" ? undefined : rowid,
      uniques: uniquesOf(connection, table.name, columns, key),
      checks: checks.map(({ name, condition }) => ({ name, condition: withTextQuoted(condition, names) })),
      ...triggersOf(connection, table.name),
      resolvesConflicts: wordsIn(definition).includes("ON CONFLICT"),
      mayStopHalfway: /(?:RAISE \(|OR|CONFLICT) FAIL\b/.test(wordsIn(failing)),
    };
  },

  foreignKeys(connection, tables) {
    const parts = connection.list(
      `SELECT t.name, k.id, k."table", k."from", k."to", k.on_delete, k.on_update,
         (SELECT c.coll FROM pragma_index_list(k."table") i, pragma_index_xinfo(i.name) c
          WHERE k."to" IS NULL AND i.origin = 'pk' AND c.seqno = k.seq)
       FROM pragma_table_list t, pragma_foreign_key_list(t.name) k
       WHERE t.schema = 'main' AND t.type = 'table' ORDER BY t.name, k.id DESC, k.seq`,
    );
    const find = (name: string): ListedTable | undefined => named(tables, name, (table) => table.name);
    return [...groupBy(parts, ([child, id]) => `${id} ${child}`).values()].map((own) => ({
      child: find(own[0][0])!,
      columns: own.map((part) => part[3]),
      parentName: own[0][2],
      parent: find(own[0][2]),
      parentColumns: own.map((part) => part[4]).filter(Boolean),
      // The parent's affinity and collation decide, and + takes the child's away.
      matches: own.map(([, , , , , , , collation]) => ({
        parent: (cell) => (collation ? `${cell} COLLATE ${identifier(collation)}` : cell),
        operator: "=",
        child: (cell) => `+${cell}`,
        isLoose: !/^(?:BINARY)?$/i.test(collation),
      })),
      onDelete: /CASCADE|SET.*/.exec(own[0][5])?.[0],
      onUpdate: /CASCADE|SET.*/.exec(own[0][6])?.[0],
    }));
  },

  // libsql cuts text short at a zero byte, and aborts on text that is not valid, so only ASCII comes as text.
  fetched: (_, cell) =>
    `CASE typeof(${cell}) WHEN 'blob' THEN CAST('${BYTES}\\x' || lower(hex(${cell})) AS BLOB)
     WHEN 'text' THEN iif(length(${cell}) < octet_length(${cell}) OR ${cell} GLOB '*[^ -~]*', CAST('${TEXT_CELL}' || ${cell} AS BLOB), ${cell})
     ELSE ${cell} END`,
  bytewise: (cell) => `+${cell} COLLATE BINARY`,
  literal: (text) => quotedWith("char", text),
  isNull: (cell) => `${cell} IS NULL`,
  objectionTo,
};
