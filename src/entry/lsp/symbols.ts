/** Hover and go to definition, for predicates, columns and the paths of tables. */
import { pathToFileURL } from "node:url";
import type { Hover, Location, Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Name } from "../../../grammar/syntax.js";
import * as t from "../../../grammar/tokens.js";
import { Problems } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import { counted } from "../../present/text/text.js";
import { asWritten, type Entry } from "../../lang/check/catalog.js";
import { isFact } from "../../lang/lower/store.js";
import type { Analysis } from "./analysis.js";
import { endOf, positionAt, roleAfter, statementBefore, tokenText } from "./place.js";
import { rangeOf } from "./problems.js";
import type { TableState } from "./tables.js";

interface Mention {
  range: Range;
  predicate: string;
  entry?: Entry;
  table?: TableState;
  column?: number;
  /** Whether it is the path in `#input`. */
  isPath: boolean;
}

const UNREAD: Partial<Record<TableState["state"], string>> = {
  pending: "The table is being read.",
  failed: "The table cannot be read.",
  closed: "The database is not opened.",
  stream: "The table is a stream, which only a run reads.",
};

export function signatureOf({ name, columns, arity }: Entry): string {
  return columns ? `${name}(${columns.map(asWritten).join(", ")})` : `${name}/${arity}`;
}

/** A cursor right after a word is still on it. */
function mentionAt(analysis: Analysis, document: TextDocument, offset: number): Mention | undefined {
  const { catalog, tables } = analysis;
  const tokens = analysis.tokens();
  const position = [positionAt(tokens, offset), positionAt(tokens, offset - 1)].find(
    (at) =>
      at >= 0 && offset <= endOf(tokens[at]) && [t.Identifier, t.Quoted, t.Numeral].includes(tokens[at].tokenType),
  );
  if (position === undefined) return undefined;
  const [token, before] = [tokens[position], statementBefore(tokens, position)];
  const role = roleAfter(before);
  const isPredicate = ["predicate", "statement"].includes(role.kind) && token.tokenType === t.Identifier;
  if (!isPredicate && role.kind !== "column" && role.kind !== "path") return undefined;
  const predicate = role.kind === "column" ? role.table : tokenText(isPredicate ? token : before[1]);
  const [entry, table] = [catalog?.entries.get(predicate), tables.find(({ input }) => input.name === predicate)];
  const range = rangeOf(document, token.startOffset, endOf(token));
  const mention = { range, predicate, entry, table, isPath: role.kind === "path" };
  if (role.kind !== "column") return entry || table ? mention : undefined;
  const name = { text: tokenText(token), span: new Source("", "").line(1) };
  const column = entry && new Problems(() => undefined).attempt(() => catalog!.column(entry, name));
  return column === undefined ? undefined : { ...mention, column };
}

/** Where the predicate is declared, read or derived, and its first fact. */
function definitionsOf(predicate: string, analysis: Analysis): { rules: number; names: Name[]; columns?: Name[] } {
  const found: ReturnType<typeof definitionsOf> = { rules: 0, names: [] };
  let hasFact = false;
  for (const statement of analysis.statements()) {
    if ((statement.kind === "input" || statement.kind === "relation") && statement.name.text === predicate) {
      found.names.push(statement.name);
      if (statement.kind === "relation") found.columns = statement.columns;
    }
    const heads = statement.kind === "rule" ? statement.heads : statement.kind === "candidate" ? [statement.head] : [];
    const head = heads.find(({ name }) => name.text === predicate);
    if (!head) continue;
    const isStored = statement.kind !== "rule" || isFact(statement);
    if (!isStored || !hasFact) found.names.push(head.name);
    if (isStored) hasFact = true;
    else found.rules++;
  }
  return found;
}

function contentsOf({ predicate, entry, table }: Mention, analysis: Analysis): string {
  const rows = table?.rows ?? entry?.table?.size;
  const facts = entry?.stored?.relation?.facts.length ?? 0;
  const rules = entry?.derived ? definitionsOf(predicate, analysis).rules : 0;
  const unread = table && (UNREAD[table.state] ?? (rows === undefined ? UNREAD.failed : undefined));
  const parts = [
    table && !unread && counted(rows!, "row"),
    facts > 0 && counted(facts, "fact"),
    rules > 0 && counted(rules, "rule"),
  ];
  return [unread, parts.filter(Boolean).join(", ")].filter(Boolean).join("\n") || "No facts and no rules.";
}

/** It is plain text, so that a header's characters are never taken for markup. */
export function hover(analysis: Analysis, document: TextDocument, offset: number): Hover | undefined {
  const mention = mentionAt(analysis, document, offset);
  if (!mention) return undefined;
  const { range, predicate, entry, column } = mention;
  const signature = entry ? signatureOf(entry) : predicate;
  const title = column === undefined ? signature : `Column ${column + 1} of ${signature}`;
  return { range, contents: { kind: "plaintext", value: `${title}\n${contentsOf(mention, analysis)}` } };
}

export function definitions(analysis: Analysis, document: TextDocument, offset: number): Location[] {
  const mention = mentionAt(analysis, document, offset);
  if (!mention) return [];
  const { predicate, table, column, isPath } = mention;
  const { names, columns } = definitionsOf(predicate, analysis);
  const own = isPath ? [] : column === undefined ? names : (columns?.slice(column, column + 1) ?? []);
  if (own.length > 0)
    return own.map(({ span }) => ({ uri: document.uri, range: rangeOf(document, span.start, span.end) }));
  // Only a plain file has a stamp.
  return table?.stamp ? [{ uri: pathToFileURL(table.input.path!).href, range: rangeOf(document, 0, 0) }] : [];
}
