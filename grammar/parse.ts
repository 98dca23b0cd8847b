/** Text to statements. Each statement is parsed alone, so one mistake never hides the next. */
import type { IToken } from "chevrotain";
import type { Problems } from "../src/base/diagnostics/problems.js";
import type { Source, Span } from "../src/base/diagnostics/source.js";
import { didYouMean } from "../src/base/diagnostics/suggest.js";
import { LIMITS } from "../src/base/limits.js";
import { DIRECTIVES, StatementParser } from "./parser.js";
import type { Statement } from "./syntax.js";
import * as t from "./tokens.js";

const STRAY_HINTS: Record<string, string> = {
  ";": "separate conditions with ',' and alternative heads with '|'",
  "!": "write 'not p(X)' for negation and '!=' for inequality",
  "\\": "write 'not p(X)' for negation and '!=' for inequality",
  "&": "separate conditions with ','",
  "-": 'quote a value that holds a hyphen, as in "2024-01-31"; there is no arithmetic',
};
const STATEMENT_STARTS = [t.Identifier, t.If, t.Ask, t.Directive];

let parser: StatementParser | undefined;

export function parse(source: Source, problems: Problems, poll?: () => void): Statement[] {
  const { tokens } = t.lexer.tokenize(source.text);
  const statements: Statement[] = [];
  parser ??= new StatementParser();
  parser.source = source;
  for (let start = 0; start < tokens.length && !problems.full;) {
    poll?.();
    const chunk = nextChunk(tokens, start);
    start += chunk.length;
    if (!readable(chunk, source, problems)) continue;
    parser.input = chunk;
    const body = parser.statement();
    if (parser.errors.length === 0) statements.push({ ...body, span: spanOf(source, chunk[0], chunk.at(-1)) });
    else start -= report(parser.errors[0], chunk, source, problems);
  }
  return statements;
}

function spanOf(source: Source, first: IToken, last = first): Span {
  return { source, start: first.startOffset, end: last.startOffset + last.image.length };
}

/** The tokens up to the next full stop, or up to a token that can only start a statement. */
function nextChunk(tokens: IToken[], start: number): IToken[] {
  let end = start + 1;
  const ends = (token: IToken): boolean => token.tokenType === t.Dot || token.tokenType === t.OpenQuote;
  const begins = (token: IToken): boolean => token.tokenType === t.Ask || token.tokenType === t.Directive;
  while (end < tokens.length && !ends(tokens[end - 1]) && !begins(tokens[end])) end++;
  return tokens.slice(start, end);
}

/** Reports what is wrong below the grammar: stray characters, open quotes, unknown directives, deep nesting. */
function readable(chunk: IToken[], source: Source, problems: Problems): boolean {
  let depth = 0;
  for (const token of chunk) {
    const { tokenType: type, image } = token;
    let fault: [string, string] | undefined;
    if (type === t.Close) depth = Math.max(0, depth - 1);
    else if (type === t.Open && ++depth > LIMITS.nesting) {
      fault = [`parentheses nest deeper than the limit of ${LIMITS.nesting}`, "only ab(...) may hold another atom"];
    } else if (type === t.Stray) {
      fault = [
        `unexpected character '${image}'`,
        STRAY_HINTS[image] ?? "put text that is not a plain name in double quotes",
      ];
    } else if (type === t.OpenQuote) {
      fault = ["this quote is never closed", 'close it on the same line; write a line break as \\n and a quote as \\"'];
    } else if (type === t.OpenComment) {
      fault = ["this comment is never closed", "close it with */"];
    } else if (type === t.Directive && !DIRECTIVES.includes(image)) {
      fault = [`unknown directive ${image}`, didYouMean(image, DIRECTIVES, "the directives are")];
    }
    if (fault) {
      problems.error(spanOf(source, token), ...fault);
      return false;
    }
  }
  return true;
}

/** Returns how many tokens of the chunk belong to the next statement. */
function report(
  error: { token: IToken; message: string },
  chunk: IToken[],
  source: Source,
  problems: Problems,
): number {
  const found = chunk.indexOf(error.token);
  const previous = spanOf(source, chunk.at(found < 0 ? -1 : Math.max(0, found - 1))!);
  const after = { source, start: previous.end, end: previous.end };
  const wantsStop = error.message === "'.'";
  if (wantsStop && (found < 0 || STATEMENT_STARTS.includes(error.token.tokenType))) {
    problems.error(after, "missing full stop", "end every statement with '.', and separate conditions with ','");
    return found < 0 ? 0 : chunk.length - found;
  }
  const hint = hintFor(chunk, error.token);
  if (found < 0) problems.error(after, `expected ${error.message}, but the statement ends here`, hint);
  else
    problems.error(
      spanOf(source, error.token),
      `expected ${error.message}, found '${error.token.image.slice(0, 40)}'`,
      hint,
    );
  return 0;
}

const DIRECTIVE_FORMS: Record<string, string> = {
  "#input": '#input staff from "staff.csv".',
  "#relation": "#relation staff(name, dept).",
  "#text": "#text staff: zip.",
  "#exogenous": "#exogenous staff.  or  #exogenous r(a, _).",
  "#fd": '#fd staff: zip -> city, "Home state".',
  "#key": "#key staff: name.",
  "#prefer": "#prefer r(X) > s(X).",
  "#blame": "#blame r(X) > s(X).",
  "#component": "#component G :- gate(G).",
};

function hintFor(chunk: IToken[], found: IToken): string {
  const form = DIRECTIVE_FORMS[chunk[0].image];
  if (form) return `write it like this: ${form}`;
  if (chunk[0].tokenType === t.Ask)
    return "a query is one atom; put several conditions in a rule, as in  q :- r(X), s(X).  ?- q.";
  if (found.tokenType === t.Identifier || found.tokenType === t.Numeral || found.tokenType === t.Slash) {
    return "separate arguments with ',' and quote a value that is not one word, as in \"New York\"";
  }
  return "a fact looks like  r(a, b).  and a rule like  q(X) :- r(X, Y), s(Y).";
}
