/** Spellings of SQLite, DuckDB and the SQL standard that PostgreSQL's parser lacks, as edits that put them in its syntax. */
import { identifier } from "../../io/sources/dialects/dialect.js";

export interface Edit {
  start: number;
  end: number;
  text: string;
  /** It gives a JOIN the condition that it lacks. */
  isJoin?: boolean;
}

interface Token {
  text: string;
  /** In lower case. */
  word: string;
  start: number;
  end: number;
}

const TOKENS =
  /\s+|--.*|\/\*[^]*?(?:\*\/|$)|(\$(\w*)\$[^]*?\$\2\$|[eE]'(?:[^'\\]|\\[^]|'')*'|(?:'[^']*')+|(?:"[^"]*")+|(?:`[^`]*`)+|\[[^\]]*\]|\d+\.\d*|[\w$\u0080-\uffff]+|==|\/\/|! +=|[^])/g;
/** What stands for the ALL of DuckDB's GROUP BY ALL. */
export const ALL_COLUMNS = "all that is not aggregated";

const UNIT = /^(?:year|month|week|day|hour|minute|second)s?$/;
/** What ends the table of a JOIN. */
const AFTER_TABLE =
  /^(?:[,;)]|join|inner|left|right|full|cross|natural|where|group|having|window|order|limit|offset|fetch|union|intersect|except)$/;
/** Names to SQLite and to most people, but keywords to PostgreSQL. */
const NAMES =
  /^(?:analy[sz]e|array|asc|both|cast|column|day|desc|do|end|grant|hour|leading|minute|month|offset|only|placing|second|trailing|window|year)$/i;

function tokensOf(text: string): Token[] {
  return [...text.matchAll(TOKENS)].flatMap(({ 1: own, index: start }) =>
    own ? { text: own, word: own.toLowerCase(), start, end: start + own.length } : [],
  );
}

/** The first token from `from` on that passes the test outside any further parentheses, or the end. */
function nextOutside(tokens: Token[], from: number, test: (word: string) => boolean): number {
  let [at, depth] = [from, 0];
  for (; at < tokens.length && (depth > 0 || !test(tokens[at].word) || tokens[at - 1].word === "."); at++)
    depth += Number(tokens[at].word === "(") - Number(tokens[at].word === ")");
  return at;
}

/** For what the parser would take in another sense. The reader of `/` looks at how it was written. */
export function certainEdits(text: string): Edit[] {
  return tokensOf(text).flatMap(({ text: own, word, start, end }): Edit | [] => {
    if (own.length > 1 && own[0] === "`")
      return { start, end, text: identifier(own.slice(1, -1).replaceAll("``", "`")) };
    if (word === "user") return { start, end, text: identifier(own) };
    return own === "==" || own === "//" || /^! +=$/.test(own)
      ? { start, end, text: own[0] === "!" ? "!=" : own[0] }
      : [];
  });
}

/** For a text that the parser has refused. The reader of LIKE looks at how it was written. */
export function furtherEdits(text: string): Edit[] {
  const tokens = tokensOf(text);
  const wordAt = (at: number): string => tokens[at]?.word ?? "";
  const replacing = (at: number, fresh: string, last = at): Edit => ({
    start: tokens[at].start,
    end: tokens[last].end,
    text: fresh,
  });
  return tokens.flatMap(({ text: own, word, end }, at): Edit | Edit[] => {
    if (own.length > 2 && own[0] === "[") return replacing(at, identifier(own.slice(1, -1)));
    if (own === '""') return replacing(at, "''");
    if (own[0] === "'" && wordAt(at - 1) === "as")
      return replacing(at, identifier(own.slice(1, -1).replaceAll("''", "'")));
    if (word === "glob" && wordAt(at + 1) !== "(" && wordAt(at - 1) !== ".") return replacing(at, "LIKE");
    if (word === "all" && wordAt(at - 2) === "group") return replacing(at, identifier(ALL_COLUMNS));
    if (word === "is") {
      const isNot = wordAt(at + 1) === "not";
      if (/^(?:null|true|false|unknown|distinct|)$/.test(wordAt(at + 1 + Number(isNot)))) return [];
      return isNot ? replacing(at + 1, "DISTINCT FROM") : { start: end, end, text: " NOT DISTINCT FROM " };
    }
    if (word === "limit" && wordAt(at + 2) === ",") return [replacing(at, "OFFSET"), replacing(at + 2, " LIMIT ")];
    if (word === "interval" && UNIT.test(wordAt(at + 2))) {
      // The standard's precision of the field, as in DAY (3), says only how many digits it may have.
      const last = wordAt(at + 3) === "(" && wordAt(at + 5) === ")" ? at + 5 : at + 2;
      const amount = wordAt(at + 1).replaceAll("'", "");
      return /^[-+]?[\d.]+$/.test(amount) ? replacing(at + 1, `'${amount} ${wordAt(at + 2)}'`, last) : [];
    }
    if (word === ",") {
      // To SQLite a comma is a JOIN, so it may have a condition.
      const stop = nextOutside(
        tokens,
        at + 1,
        (next) => /^(?:on|using|select|from)$/.test(next) || AFTER_TABLE.test(next),
      );
      return wordAt(stop) === "on" || wordAt(stop) === "using" ? replacing(at, " JOIN ") : [];
    }
    if (word !== "join" || tokens.slice(Math.max(0, at - 3), at).some(({ word: own }) => own === "natural")) return [];
    const stop = nextOutside(tokens, at + 1, (next) => next === "on" || next === "using" || AFTER_TABLE.test(next));
    const hasCondition = wordAt(stop) === "on" || wordAt(stop) === "using";
    if (wordAt(at - 1) === "cross") return hasCondition ? replacing(at - 1, "INNER") : [];
    const { end: after } = tokens[stop - 1];
    return hasCondition ? [] : { start: after, end: after, text: " ON true ", isJoin: true };
  });
}

/** Quotes the keyword at which the parser has stopped, if it may be meant as a name. */
export function nameEdit(text: string, start: number): Edit | undefined {
  const [word = ""] = /^\w+/.exec(text.slice(start, start + 20)) ?? [];
  return NAMES.test(word) ? { start, end: start + word.length, text: identifier(word) } : undefined;
}

/** A text with edits that do not overlap. */
export class Edited {
  readonly text: string;
  /** Each edit, with where its text starts in the new one. */
  private readonly placed: (Edit & { at: number })[] = [];

  constructor(original: string, edits: Edit[]) {
    let [text, reached] = ["", 0];
    for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      text += original.slice(reached, edit.start);
      this.placed.push({ ...edit, at: text.length });
      [text, reached] = [text + edit.text, edit.end];
    }
    this.text = text + original.slice(reached);
  }

  /** The place in the original text. Within an edit, that is its start, or the end for the end of a token. */
  original(offset: number, isEnd = false): number {
    const edit = this.placed.findLast(({ at }) => at <= offset - Number(isEnd));
    if (!edit) return offset;
    const beyond = offset - edit.at - edit.text.length;
    return beyond >= 0 ? edit.end + beyond : isEnd ? edit.end : edit.start;
  }
}
