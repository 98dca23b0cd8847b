/** What SQLite and DuckDB keep only in the text of CREATE TABLE and CREATE INDEX. */
import { quoted } from "./dialect.js";

const TOKENS =
  /--.*|\/\*[^]*?(?:\*\/|$)|(?:'[^']*')+|(?:"[^"]*")+|(?:`[^`]*`)+|\[[^\]]*\]|[\w$\u0080-\uffff]+|\s+|[^]/g;

/** A comment becomes a space. */
function tokensOf(sql: string): string[] {
  return (sql.match(TOKENS) ?? []).map((token) => (/^(?:--|\/\*)/.test(token) ? " " : token));
}

const withoutSpaces = (tokens: string[]): string[] => tokens.filter((token) => token.trim());

function unquoted(name: string): string {
  return /^["'`[]/.test(name) ? name.slice(1, -1).replaceAll(name[0] + name[0], name[0]) : name;
}

/** The first list in parentheses at or after `from`. `outer` has the tokens of each item that no further ones enclose. */
function listAt(tokens: string[], from: number): { items: string[]; outer: string[][]; end: number } {
  const [items, outer]: [string[], string[][]] = [[""], [[]]];
  let end = tokens.indexOf("(", from) + 1;
  for (let depth = 1; end > 0 && end < tokens.length; end++) {
    const token = tokens[end];
    if (token === ")" && --depth === 0) break;
    if (token === "," && depth === 1) outer[items.push("") - 1] = [];
    else items[items.length - 1] += token;
    if (token === "(") depth++;
    else if (depth === 1 && token.trim()) outer.at(-1)!.push(token);
  }
  return { items: items.map((item) => item.trim()), outer, end };
}

/** The keywords and marks, in upper case and one space apart. */
export function wordsIn(sql: string): string {
  return withoutSpaces(tokensOf(sql))
    .filter((token) => !/^["'`[]/.test(token))
    .join(" ")
    .toUpperCase();
}

export function checksIn(definition: string): { name?: string; condition: string }[] {
  const tokens = tokensOf(definition);
  return tokens.flatMap((token, at) => {
    if (token.toUpperCase() !== "CHECK") return [];
    const [word = "", name] = withoutSpaces(tokens.slice(0, at)).slice(-2);
    return {
      name: word.toUpperCase() === "CONSTRAINT" ? unquoted(name) : undefined,
      condition: listAt(tokens, at).items[0],
    };
  });
}

/** By column, in lower case. Undefined where text goes by code point. */
export function collationsIn(definition: string): (string | undefined)[] {
  return listAt(tokensOf(definition), 0).outer.map((words) => {
    const at = words.findLastIndex((word) => word.toUpperCase() === "COLLATE");
    const name = at < 0 ? "binary" : unquoted(words[at + 1]).toLowerCase();
    return ["binary", "c", "posix"].includes(name) ? undefined : name;
  });
}

export function indexIn(definition: string): { parts: string[]; where?: string } {
  const tokens = tokensOf(definition);
  const { items, end } = listAt(tokens, 0);
  return {
    parts: items.map((item) => item.replace(/\b(?:ASC|DESC)$/i, "").trim()),
    where: /^\s*WHERE\b(.*)$/is.exec(tokens.slice(end + 1).join(""))?.[1].trim(),
  };
}

/** In a schema, SQLite takes "a" for a text if no column has that name. In our queries it would not. */
export function withTextQuoted(sql: string, columns: string[]): string {
  const names = new Set([...columns, "rowid", "_rowid_", "oid"].map((name) => name.toLowerCase()));
  const tokens = tokensOf(sql);
  const beside = (at: number, step: number): string =>
    tokens[at + step]?.trim() === "" ? beside(at + step, step) : (tokens[at + step] ?? "");
  const isText = (token: string, at: number): boolean =>
    token[0] === '"' && !names.has(unquoted(token).toLowerCase()) && ![".", "("].includes(beside(at, 1));
  return tokens.map((token, at) => (isText(token, at) ? quoted(unquoted(token)) : token)).join("");
}
