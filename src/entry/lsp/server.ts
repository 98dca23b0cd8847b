/** `whydl lsp --stdio`. Loading this file starts the server. */
import {
  CodeActionKind,
  createConnection,
  TextDocuments,
  TextDocumentSyncKind,
  type CodeAction,
  type Position,
  type Range,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { versions } from "../../base/package.js";
import type { Analysis } from "./analysis.js";
import { completions } from "./completion.js";
import { OpenDocument } from "./open-document.js";
import { findingsOf } from "./problems.js";
import { definitions, hover } from "./symbols.js";
import { isDatabase } from "./tables.js";

const READ_DATABASE = "whydl.readDatabase";

// It takes its transport from --stdio.
const connection = createConnection();
const texts = new TextDocuments(TextDocument);
const documents = new Map<string, OpenDocument>();

function publish({ text, analysis }: OpenDocument): void {
  const diagnostics = findingsOf(analysis, text).map(({ mark }) => mark);
  void connection.sendDiagnostics({ uri: text.uri, version: text.version, diagnostics });
}

function atCursor<Answer>(
  answer: (analysis: Analysis, text: TextDocument, offset: number) => Answer,
): (request: TextDocumentPositionParams) => Answer | undefined {
  return ({ textDocument, position }) => {
    const document = documents.get(textDocument.uri);
    return document && answer(document.analysis, document.text, document.text.offsetAt(position));
  };
}

function actionsIn({ text, analysis }: OpenDocument, range: Range): CodeAction[] {
  const offsetOf = (position: Position): number => text.offsetAt(position);
  const touches = (start: number, end: number): boolean => start <= offsetOf(range.end) && offsetOf(range.start) <= end;
  const fixes = findingsOf(analysis, text).flatMap(({ mark, fix }): CodeAction[] => {
    if (!fix || !touches(offsetOf(mark.range.start), offsetOf(mark.range.end))) return [];
    const edit = { changes: { [text.uri]: [fix.edit] } };
    return [{ title: fix.title, kind: CodeActionKind.QuickFix, diagnostics: [mark], isPreferred: true, edit }];
  });
  const readings = analysis.tables.flatMap(({ input: { name, path, span } }): CodeAction[] => {
    if (!span || !isDatabase(path!) || !touches(span.start, span.end)) return [];
    const title = "Read the columns from the database";
    const command = { title, command: READ_DATABASE, arguments: [text.uri, name] };
    return [{ title, kind: CodeActionKind.QuickFix, command }];
  });
  return [...fixes, ...readings];
}

connection.onInitialize(() => ({
  serverInfo: { name: "whydl", version: versions().whydl },
  capabilities: {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    completionProvider: { triggerCharacters: ["#", "{"] },
    hoverProvider: true,
    definitionProvider: true,
    codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    executeCommandProvider: { commands: [READ_DATABASE] },
  },
}));
connection.onCompletion(atCursor(completions));
connection.onHover(atCursor(hover));
connection.onDefinition(atCursor(definitions));
connection.onCodeAction(({ textDocument, range }) => {
  const document = documents.get(textDocument.uri);
  return document ? actionsIn(document, range) : [];
});
connection.onExecuteCommand(({ command, arguments: [uri, predicate] = [] }) => {
  if (command === READ_DATABASE) documents.get(String(uri))?.readDatabase(predicate);
});

texts.onDidOpen(({ document }) => {
  documents.get(document.uri)?.close();
  documents.set(document.uri, new OpenDocument(document, publish));
});
texts.onDidChangeContent(({ document }) => documents.get(document.uri)?.changed());
texts.onDidSave(({ document }) => documents.get(document.uri)?.saved());
texts.onDidClose(({ document: { uri } }) => {
  documents.get(uri)?.close();
  documents.delete(uri);
  void connection.sendDiagnostics({ uri, diagnostics: [] });
});
texts.listen(connection);
connection.listen();
