/** Text to statements. Each statement is parsed alone, so one mistake never hides the next. */
import type { IToken } from "chevrotain";
import * as t from "./tokens.js";
import type { Problems } from "../src/base/diagnostics/problems.js";
import { quoteOf, type Source, type Span } from "../src/base/diagnostics/source.js";
import { didYouMean } from "../src/base/diagnostics/suggest.js";
import { LIMITS } from "../src/base/limits.js";
import { habitIn, type Habit } from "./dialects.js";
import { DIRECTIVE_FORMS, DIRECTIVES, StatementParser, unquote } from "./parser.js";
import { AGGREGATES, type LiteralNode, type Statement, type StatementBody } from "./syntax.js";

/** It keeps the recursion over an expression within the stack. */
const MOST_OPERATIONS = 500;
/** For habits. Only the start of a statement is searched, so the rest need not be put together. */
const SEARCHED_TOKENS = 1000;
const NAME_FORM = 'a name stands right before its constraint, as in  "one row a person" #key staff: name.';
const STATEMENT_STARTS = [t.Identifier, t.If, t.Ask, t.Directive];

let parser: StatementParser | undefined;

/**
 * With `isQualified`, `graph.edge` is one name, as the relations of Soufflé's components have. Otherwise the full stop ends
 * a statement, which it never does within a flag or an id.
 */
export function parse(
  source: Source,
  problems: Problems,
  poll?: () => void,
  isQualified = /^--\w+$|^id$/.test(source.name),
): Statement[] {
  const lexed = t.lexer().tokenize(source.text).tokens;
  const tokens = isQualified ? withQualifiedNames(lexed) : lexed;
  const statements: Statement[] = [];
  const told = new Set<Habit>();
  parser ??= new StatementParser();
  parser.source = source;
  for (let start = 0; start < tokens.length && !problems.full;) {
    poll?.();
    const name = isName(tokens[start], tokens[start + 1]) ? tokens[start++] : undefined;
    const chunk = nextChunk(tokens, start);
    start += chunk.length;
    const span = spanOf(source, chunk[0], chunk.at(-1));
    let fault = lexicalFault(chunk, source);
    if (!fault) {
      [parser.input, parser.hoisted] = [chunk, []];
      const body = parser.statement();
      fault =
        parser.errors.length > 0 ? grammarFault(parser.errors[0], chunk, source) : hoistInto(body, parser.hoisted);
      if (!fault && name) fault = nameFault(spanOf(source, name), body, (span.label = labelOf(name)));
      if (!fault) statements.push({ ...body, span });
    }
    if (!fault) continue;
    const found = name?.startOffset === fault.span.start ? undefined : habitIn(codeOf(chunk));
    // A weak constraint's weight stands after its full stop.
    if (found && tokens[start]?.image === "[") while (start < tokens.length && tokens[start++].image !== "]");
    if (!found) {
      problems.error(fault.span, fault.message, fault.hint);
      start -= fault.unread ?? 0;
    } else if (!told.has(found.habit)) {
      // A file in another language repeats its habits on every line, and one error says it all.
      told.add(found.habit);
      problems.error({ ...span, start: span.start + found.offset }, found.habit.message, found.habit.hint);
    }
  }
  return statements;
}

function withQualifiedNames(tokens: IToken[]): IToken[] {
  const joined: IToken[] = [];
  for (const token of tokens) {
    const [name, dot] = [joined.at(-2), joined.at(-1)];
    const continues =
      token.tokenType === t.Identifier &&
      name?.tokenType === t.Identifier &&
      dot!.tokenType === t.Dot &&
      token.startOffset === name.startOffset + name.image.length + 1;
    if (continues) joined.splice(-2, 2, { ...name, image: `${name.image}.${token.image}` });
    else joined.push(token);
  }
  return joined;
}

interface Fault {
  span: Span;
  message: string;
  hint: string;
  /** How many tokens at the end of the chunk belong to the next statement. */
  unread?: number;
}

/** No statement starts with a quoted text, so one that stands before a statement is its name. */
function isName(token: IToken, next?: IToken): boolean {
  return token.tokenType === t.Quoted && next !== undefined && [t.If, t.Ask, t.Directive].includes(next.tokenType);
}

function labelOf(name: IToken): string {
  return unquote(name.image).normalize("NFC").replace(/\s+/g, " ").trim();
}

function nameFault(span: Span, statement: StatementBody, label: string): Fault | undefined {
  if (!["rule", "dependency", "foreign"].includes(statement.kind))
    return { span, message: "only a constraint can have a name", hint: "these are  :- ...,  #fd, #key and #foreign" };
  return label === "" ? { span, message: "this name is empty", hint: NAME_FORM } : undefined;
}

/** The statement's text with comments and quoted texts blanked, so that offsets stay. */
function codeOf(chunk: IToken[]): string {
  const isText = ({ tokenType }: IToken): boolean =>
    tokenType === t.Quoted || tokenType === t.OpenQuote || tokenType === t.OpenComment;
  return chunk
    .slice(0, SEARCHED_TOKENS)
    .reduce(
      (code, token) =>
        code.padEnd(token.startOffset - chunk[0].startOffset) +
        (isText(token) ? '"'.repeat(token.image.length) : token.image),
      "",
    );
}

function hoistInto(statement: StatementBody, equations: LiteralNode[]): Fault | undefined {
  if (equations.length === 0) return undefined;
  if ("body" in statement && (statement.kind !== "rule" || statement.body.length > 0))
    return void statement.body.push(...equations);
  const { span } = equations[0];
  return {
    span,
    message: "a fact holds values, not arithmetic",
    hint: `if this is one value, quote it: "${quoteOf(span)}"`,
  };
}

function spanOf(source: Source, first: IToken, last = first): Span {
  return { source, start: first.startOffset, end: last.startOffset + last.image.length };
}

/** The tokens up to the next full stop, or up to a token that can only start a statement. */
function nextChunk(tokens: IToken[], start: number): IToken[] {
  let end = start + 1;
  const ends = (token: IToken): boolean => [t.Dot, t.OpenQuote, t.ForeignLine].includes(token.tokenType);
  const begins = (token: IToken): boolean => [t.Ask, t.Directive, t.ForeignLine].includes(token.tokenType);
  while (end < tokens.length && !ends(tokens[end - 1]) && !begins(tokens[end])) end++;
  return tokens.slice(start, end);
}

/** What is wrong below the grammar: stray characters, open quotes, unknown directives, deep nesting. */
function lexicalFault(chunk: IToken[], source: Source): Fault | undefined {
  let [depth, operations] = [0, 0];
  for (const [at, token] of chunk.entries()) {
    const { tokenType: type, image } = token;
    let fault: [string, string] | undefined;
    if (type === t.Close || type === t.CloseBrace) depth = Math.max(0, depth - 1);
    else if ((type === t.Open || type === t.OpenBrace) && ++depth > LIMITS.nesting) {
      fault = [
        `parentheses nest deeper than the limit of ${LIMITS.nesting}`,
        "name a part of the expression, as in  Y = X + 1",
      ];
    } else if (isOperation(token, chunk[at - 1]) && ++operations > MOST_OPERATIONS) {
      fault = [`this statement has over ${MOST_OPERATIONS} operations, which is the limit`, "split it into views"];
    } else if (type === t.Numeral && isCode(token, chunk[at + 1], chunk[at + 3])) {
      fault = [
        "this looks like a date or a code, but would be read as arithmetic",
        'quote it, as in "2024-01-31"; to calculate, put spaces around the signs',
      ];
    } else if (type === t.Stray) {
      fault = [
        `unexpected character '${image}'`,
        image === "&" ? "separate conditions with ','" : "put text that is not a plain name in double quotes",
      ];
    } else if (type === t.OpenQuote) {
      fault = ["this quote is never closed", 'close it on the same line; write a line break as \\n and a quote as \\"'];
    } else if (type === t.OpenComment) {
      fault = ["this comment is never closed", "close it with */"];
    } else if (type === t.Aggregate && !AGGREGATES.some((name) => image === `#${name}`)) {
      fault = [
        `unknown aggregate ${image}`,
        "the aggregates are #count, #sum, #min and #max; an average is a #sum divided by a #count",
      ];
    } else if (type === t.Directive && !DIRECTIVES.includes(image)) {
      fault = [`unknown directive ${image}`, didYouMean(image, DIRECTIVES, "the directives are")];
    }
    if (fault) return { span: spanOf(source, token), message: fault[0], hint: fault[1] };
  }
  return undefined;
}

function isOperation({ tokenType: type, image }: IToken, previous?: IToken): boolean {
  if (type === t.Numeral) return image[0] === "-" && previous?.tokenType !== t.Comma;
  return type === t.Sign || type === t.Star || type === t.Slash || type === t.Backslash;
}

/** `555-1234`, `2024-01-31` and `31/01/2024`, but not `1/3`. */
function isCode(numeral: IToken, next?: IToken, fourth?: IToken): boolean {
  if (next?.startOffset !== numeral.startOffset + numeral.image.length) return false;
  return (
    next.tokenType === t.Numeral ||
    (next.tokenType === t.Slash && fourth?.tokenType === t.Slash && fourth.startOffset - next.startOffset <= 3)
  );
}

function grammarFault(error: { token: IToken; message: string }, chunk: IToken[], source: Source): Fault {
  const found = chunk.indexOf(error.token);
  const previous = spanOf(source, chunk.at(found < 0 ? -1 : Math.max(0, found - 1))!);
  const after = { source, start: previous.end, end: previous.end };
  if (error.message === "'.'" && (found < 0 || STATEMENT_STARTS.includes(error.token.tokenType))) {
    const hint = "end every statement with '.', and separate conditions with ','";
    return { span: after, message: "missing full stop", hint, unread: found < 0 ? 0 : chunk.length - found };
  }
  const hint = hintFor(chunk, error.token);
  if (found < 0) return { span: after, message: `expected ${error.message}, but the statement ends here`, hint };
  return {
    span: spanOf(source, error.token),
    message: `expected ${error.message}, found '${error.token.image.slice(0, 40)}'`,
    hint,
  };
}

function hintFor(chunk: IToken[], found: IToken): string {
  const form = DIRECTIVE_FORMS[chunk[0].image];
  if (chunk[0].tokenType === t.Quoted) return NAME_FORM;
  if (form) return `write it like this: ${form}`;
  if (chunk.some(({ tokenType }) => tokenType === t.Aggregate))
    return "an aggregate looks like  #count{S : enrol(S, C)} > 30";
  if (found.tokenType === t.Identifier || found.tokenType === t.Numeral) {
    return "separate arguments with ',' and quote a value that is not one word, as in \"New York\"";
  }
  return "a fact looks like  r(a, b).  and a rule like  q(X) :- r(X, Y), s(Y).";
}
