import { Lexer, type IToken } from "chevrotain";
import type { Span } from "../../src/base/diagnostics/source.js";
import { quotedText, Vocabulary } from "../vocabulary.js";

const { token, types, lexer } = new Vocabulary();
export { types as souffleTokens, lexer as souffleLexer };

token("Space", "space", /[ \t\v\f\ufeff]+|\\\r?\n/, Lexer.SKIPPED);
/** Only the preprocessor sees these. */
export const LineEnd = token("LineEnd", "the end of the line", /\r\n?|\n/);
token("Comment", "a comment", /\/\/(?:\\\r?\n|[^\r\n])*|\/\*[\s\S]*?\*\//, Lexer.SKIPPED);
export const OpenComment = token("OpenComment", "an unclosed comment", /\/\*[\s\S]*/);
export const Word = token("Word", "a name", /choice-domain|[A-Za-z_?][\w?]*/);
export const Keyword = token(
  "Keyword",
  "a directive",
  /\.(?:decl|functor|input|output|printsize|limitsize|type|comp|init|number_type|symbol_type|override|pragma|plan|lattice|include|once)(?!\S)/,
);
export const Numeral = token("Numeral", "a number", /\d+\.\d+\.\d+\.\d+|\d+\.\d+|(?:0b[01]+|0x[\da-fA-F]+|\d+)u?/);
export const Quoted = token("Quoted", "a quoted symbol", quotedText({ '"': '"' }, "\n"));
export const If = token("If", "':-'", ":-");
export const Subtype = token("Subtype", "'<:'", "<:");
export const Comparison = token("Comparison", "a comparison", /<=|>=|!=|[=<>]/);
export const Sign = token("Sign", "an operator", /[-+*/%^]/);
export const Open = token("Open", "'('", "(");
export const Close = token("Close", "')'", ")");
export const OpenBrace = token("OpenBrace", "'{'", "{");
export const CloseBrace = token("CloseBrace", "'}'", "}");
export const Comma = token("Comma", "','", ",");
export const Semicolon = token("Semicolon", "';'", ";");
export const Colon = token("Colon", "':'", ":");
export const Dot = token("Dot", "'.'", ".");
export const Bar = token("Bar", "'|'", "|");
export const Not = token("Not", "'!'", "!");
/** Anything else, so that lexing never fails. */
export const Stray = token("Stray", "a character", /##|[\ud800-\udbff][\udc00-\udfff]|[\s\S]/);

/** Where the user wrote a token. For one that comes from a macro, that is where the macro is used. */
export function spanOfToken(token: IToken): Span {
  return token.payload as Span;
}

export function between(first: IToken, last: IToken): Span {
  const [from, to] = [spanOfToken(first), spanOfToken(last)];
  return from.source === to.source && to.end > from.start ? { ...from, end: to.end } : from;
}
