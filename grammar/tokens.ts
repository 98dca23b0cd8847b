import { Lexer } from "chevrotain";
import { quotedText, Vocabulary } from "./vocabulary.js";

const { token, types, lexer } = new Vocabulary();
export { types as allTokens, lexer };

const QUOTE_MARKS = { '"': '"', "'": "'", "“": '”“"', "”": '”“"', "„": "“”", "‘": "’‘'", "’": "’'" };
/** Past this, the marks are a banner's. Giving up keeps a file that is full of them from taking quadratic time. */
const DEEPEST_COMMENT = 16;

/** Chevrotain cannot analyse Unicode property escapes, so such patterns are matched by hand. */
function unicode(pattern: RegExp): (text: string, offset: number) => RegExpExecArray | null {
  return (text, offset) => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
}

/**
 * clingo's %* ... *%, which nests. It is a block only if it is closed, and a line that is a comment by itself closes
 * nothing, so banners of stars stay line comments.
 */
function starredComment(text: string, offset: number): [string] | null {
  if (!text.startsWith("%*", offset)) return null;
  const marks = /%\*|\*%|\n[ \t]*%(?!\*).*/g;
  marks.lastIndex = offset;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    if (mark[0] === "%*") depth++;
    else if (mark[0] === "*%" && --depth === 0)
      return text[marks.lastIndex] === "*" ? null : [text.slice(offset, marks.lastIndex)];
    if (depth > DEEPEST_COMMENT) break;
  }
  return null;
}

const FOREIGN_LINE =
  /(?<=^[ \t]*)\.(?:decl|input|output|type|printsize|functor|comp|init|pragma|limitsize)[ \t]+[\p{L}_"].*|@[a-z]+\b.*|#(?![A-Za-z]).*/muy;

token("Space", "space", /[ \t\r\n\f\u00a0\u202f\u200b\ufeff]+/, Lexer.SKIPPED);
token("StarredComment", "a comment", starredComment, Lexer.SKIPPED);
token("LineComment", "a comment", /(?:%|\/\/)[^\r\n]*/, Lexer.SKIPPED);
token("BlockComment", "a comment", /\/\*[\s\S]*?\*\//, Lexer.SKIPPED);
export const OpenComment = token("OpenComment", "an unclosed comment", /\/\*[\s\S]*/);

/** A line in another tool's language. It is one token, so that it is one error. */
export const ForeignLine = token("ForeignLine", "a line of another language", unicode(FOREIGN_LINE));

export const If = token("If", "':-'", ":-");
export const Ask = token("Ask", "'?-'", "?-");
export const Arrow = token("Arrow", "'->'", "->");
export const Comparison = token("Comparison", "a comparison", /<=|>=|!=|<>|==|=|<|>|≠|≤|≥/);
export const Open = token("Open", "'('", "(");
export const Close = token("Close", "')'", ")");
export const OpenBrace = token("OpenBrace", "'{'", "{");
export const CloseBrace = token("CloseBrace", "'}'", "}");
export const Comma = token("Comma", "','", ",");
export const Colon = token("Colon", "':'", ":");
export const Range = token("Range", "'..'", /\.\.(?=[\w-])/);
export const Dot = token("Dot", "'.'", ".");
export const Bar = token("Bar", "'|'", "|");
export const Slash = token("Slash", "'/'", "/");
export const Numeral = token("Numeral", "a number", /-?\d+(?:\.\d+)?/);
export const Sign = token("Sign", "'+' or '-'", /[+-]/);
/** Prolog's `\+` is a negation, and is told as one. */
export const Backslash = token("Backslash", "'\\'", /\\(?![+=])/);
export const Star = token("Star", "'*'", "*");
export const Aggregate = token("Aggregate", "an aggregate", /#[A-Za-z]+(?=\s*\{)/);
export const Directive = token("Directive", "a directive", /#[A-Za-z]+/);
export const Quoted = token("Quoted", "a quoted text", quotedText(QUOTE_MARKS, "\r\n"));
export const Identifier = token("Identifier", "a name", unicode(/[\p{L}_][\p{L}\p{M}\p{N}_]*/uy));
export const OpenQuote = token("OpenQuote", "an unclosed quote", /["'“”„‘’][^\r\n]*/);
/** Anything else, so that lexing never fails and every error is reported with its statement. */
export const Stray = token("Stray", "a character", unicode(/[^]/uy));
