/** The checker's problems as the protocol's diagnostics, each with its fix where the hint leaves no choice. */
import { basename } from "node:path";
import type { IToken } from "chevrotain";
import { DiagnosticSeverity, type Diagnostic as Mark, type Range, type TextEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import * as t from "../../../grammar/tokens.js";
import type { Diagnostic } from "../../base/diagnostics/error.js";
import type { Analysis } from "./analysis.js";
import { endOf, positionAt, tokenText } from "./place.js";
import type { TableState } from "./tables.js";

export interface Finding {
  mark: Mark;
  fix?: { title: string; edit: TextEdit };
}

/** What the reader calls text that is given in memory. */
const OWN_FILE = "<text>";

/** Each finds, in a hint, what is to stand in place of the token that the problem points at. */
const REPLACEMENTS = [
  /^did you mean (.+)\?$/s,
  /^for a constant, write (".*")$/s,
  /^a variable starts with a capital letter: (\S+)$/,
  /^the data has (".*"); write that/s,
];

export function rangeOf(document: TextDocument, start: number, end: number): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** A comma may be what is missing, unless the next token could not follow one. */
function endsStatement(next: IToken | undefined, document: TextDocument): boolean {
  return (
    !next ||
    [t.If, t.Ask, t.Directive].includes(next.tokenType) ||
    document.positionAt(next.startOffset).character === 0
  );
}

function markOf({ severity, message, hint }: Diagnostic, range: Range, prefix = ""): Mark {
  return {
    range,
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "whydl",
    message: `${prefix}${message.replace(`${OWN_FILE}:`, "line ")}${hint ? `\nhint: ${hint}` : ""}`,
  };
}

function inDocument(problem: Diagnostic, document: TextDocument, tokens: IToken[]): Finding {
  const { line = 1, column = 1, message, hint = "" } = problem;
  const start = document.offsetAt({ line: line - 1, character: column - 1 });
  const position = positionAt(tokens, start);
  const token = tokens[position] as IToken | undefined;
  const replace = (end: number, newText: string, title = `Write ${newText}`): Finding => {
    const range = rangeOf(document, start, end);
    return { mark: markOf(problem, range), fix: { title, edit: { range, newText } } };
  };
  if (message === "missing full stop") {
    const next = token?.startOffset === start ? token : tokens[position + 1];
    if (endsStatement(next, document)) return replace(start, ".", "Add the full stop");
  } else if (document.getText().startsWith("=<", start) && hint === "write <=") return replace(start + 2, "<=");
  else if (token?.startOffset === start) {
    const replacement = REPLACEMENTS.map((pattern) => pattern.exec(hint)?.[1]).find(Boolean);
    if (replacement) return replace(endOf(token), replacement);
  }
  return { mark: markOf(problem, rangeOf(document, start, Math.max(start, token ? endOf(token) : 0))) };
}

/** Its path in `#input`, or else the first mention of its name. */
function rangeOfTable({ input }: TableState, document: TextDocument, tokens: IToken[]): Range {
  if (input.pathSpan) return rangeOf(document, input.pathSpan.start, input.pathSpan.end);
  const token = tokens.find((any) => any.tokenType === t.Identifier && tokenText(any) === input.name) ?? tokens[0];
  return rangeOf(document, token.startOffset, endOf(token));
}

function noteOn({ input: { name, path, span }, state }: TableState): string | undefined {
  if (state === "closed")
    return `the database is not opened unasked, so only #relation can give the columns of ${name}`;
  return span ? undefined : `${name} has no #input, so it is taken from ${basename(path!)}, which a run must be given`;
}

export function findingsOf({ problems, tables, tokens }: Analysis, document: TextDocument): Finding[] {
  const atTable = (problem: Diagnostic, table?: TableState): Finding => {
    const { file = OWN_FILE, line } = problem;
    const range = table ? rangeOfTable(table, document, tokens()) : rangeOf(document, 0, 0);
    return { mark: markOf(problem, range, file === OWN_FILE ? "" : `${basename(file)}:${line}: `) };
  };
  const ofTable = (table: TableState): Finding[] => {
    const found = table.problems.map((problem) => atTable(problem, table));
    const message = noteOn(table);
    if (!message) return found;
    const range = rangeOfTable(table, document, tokens());
    const mark = { range, severity: DiagnosticSeverity.Information, source: "whydl", message };
    return [...found, { mark }];
  };
  const own = problems.map((problem) =>
    problem.file === OWN_FILE
      ? inDocument(problem, document, tokens())
      : atTable(
          problem,
          tables.find(({ input }) => input.path === problem.file),
        ),
  );
  return [...own, ...tables.flatMap(ofTable)];
}
