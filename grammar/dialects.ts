/** The habits that people bring from Soufflé, DLV, Nemo, clingo and Prolog, each with our spelling. */

export interface Habit {
  pattern: RegExp;
  message: string;
  hint: string;
}

const habit = (pattern: RegExp, message: string, hint: string): Habit => ({ pattern, message, hint });
const NEGATION = "write  not p(X)";

const HABITS = [
  habit(
    /^\.[a-z]/,
    "this is a Soufflé directive, but the file has no .decl",
    'declare each relation, and the file is read as Soufflé; or write  #input road from "road.facts".  and  ?- reach(X).',
  ),
  habit(
    /^@/,
    "this is a Nemo directive",
    'write  #input road from "road.csv".  and  ?- reach(X).  for @import and @export',
  ),
  habit(/^#(?![A-Za-z])/, "# starts a directive, not a comment", "comments start with % or //"),
  habit(
    /^#(?:show|const|program|include|external|maxint)\b/,
    "this is a directive of clingo or DLV",
    "write  ?- q(X).  for what to show, put constants in place, and name further files on the command line",
  ),
  habit(
    /^(?::~|#m(?:in|ax)imi[sz]e\b)/,
    "there are no weak constraints",
    "write  #weight r(X) = 2.  and use --semantics cardinality",
  ),
  habit(
    /^\d*\s*\{/,
    "there are no choice rules",
    "a repair chooses what to delete; write  #candidate p(X) :- q(X).  for what it may insert",
  ),
  habit(
    /[?!][A-Za-z]\w*(?=\s*[,)<>=!+*/.-])/,
    "a variable has no ? or ! before it",
    "a variable starts with a capital letter: write X for ?x",
  ),
  habit(/(?<=[\w)]\s*)\?(?!-)/, "a query does not end with ?", "write  ?- q(X)."),
  habit(/=:=|\\==?|=\\=/, "this is Prolog's spelling of a comparison", "write = or !="),
  habit(/(?<=[\w)]\s+)(?:mod|rem)(?=\s+[\w(])/, "this is Prolog's spelling of a remainder", "write  X \\ 2"),
  habit(/=</, "=< is Prolog's spelling", "write <="),
  habit(/=>/, "=> is no comparison", "write >=, or  head :- body.  for a rule"),
  habit(/^[^:]*?<-(?!\d)/, "<- is no rule arrow here", "write  head :- body."),
  habit(/\\\+|[!~](?=\s*[\p{L}_])|\bnot\s*\((?=\s*\p{Ll}\w*\()/u, "this is another language's negation", NEGATION),
  habit(
    /(?<=^|:-\s*|,\s*)-\p{Ll}\w*\(/u,
    "there is no strong negation",
    `${NEGATION}, or give the opposite a name of its own`,
  ),
  habit(
    /(?<=^[^:]*[\w)]\s+)v(?=\s+\p{L})|(?<=^[^:]*);/u,
    "alternative heads are not written like this",
    "write  up(X) | down(X) :- n(X).",
  ),
  habit(/;/, "a body has no alternatives", "separate conditions with ',', and write one rule for each alternative"),
  habit(/(?<=\b[A-Z]\w*\s+)is\b/, "is is Prolog's spelling", "write  Y = X + 1"),
  habit(
    /\.\.(?=[\w-])/,
    "there are no ranges",
    "write the facts one by one, as in  n(1). n(2). n(3).  or compare, as in  1 <= X, X <= 3",
  ),
  habit(
    /(?<!#)\b(?:count|sum|min|max|mean)\b[^,:(]*:\s*[{\p{L}]|#(?:count|sum|min|max)\s*\(/u,
    "aggregates are not written like this",
    "write  N = #count{X : p(X)}  or  S = #sum{A, L : line(L, A)}",
  ),
  habit(
    /[<>]=?(?:[^,:{}<>=]|\{[^{}]*\})+[<>]=?/,
    "comparisons cannot be chained",
    "write 0 < X, X < 3; for an aggregate, write  N = #count{...}, 0 < N, N < 3",
  ),
];

/** Longer statements are not searched, since some patterns take quadratic time. */
const LONGEST = 2000;

/** The habit that explains why `code`, a statement without its quoted texts and comments, could not be read. */
export function habitIn(code: string): { habit: Habit; offset: number } | undefined {
  for (const known of HABITS) {
    const found = known.pattern.exec(code.slice(0, LONGEST));
    if (found) return { habit: known, offset: found.index };
  }
  return undefined;
}
