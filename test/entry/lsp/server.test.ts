import { readFileSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Database from "libsql";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import * as lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { EditorClient } from "../../../bench/editor-client.js";
import { folderWith, whydl } from "../../support/run.js";

const STAFF = "name,zip,Home city\nAnn,1,Berlin\nBo,1,Bremen\n";
const INPUT = '#input staff from "staff.csv".\n';
const client = new EditorClient();
beforeAll(() => client.start());
afterAll(async () => expect(await client.stop()).toBe(0));

/** `‸` marks the cursor. */
async function open(marked: string, files: Record<string, string> = {}) {
  const folder = folderWith({ "staff.csv": STAFF, ...files });
  const text = marked.replace("‸", "");
  const document = TextDocument.create("", "whydl", 0, text);
  const diagnostics = await client.open(join(folder, "rules.dl"), text);
  return { folder, document, diagnostics, cursor: document.positionAt(marked.indexOf("‸")) };
}

const actionsAt = (range: lsp.Range) =>
  client.connection.sendRequest(lsp.CodeActionRequest.type, {
    textDocument: client.textDocument,
    range,
    context: { diagnostics: [] },
  }) as Promise<lsp.CodeAction[]>;
const hoverOnceRead = (cursor: lsp.Position) => expect.poll(() => client.hover(cursor), { timeout: 100_000 });

test("errors and warnings come as one types, with columns in UTF-16 units", async () => {
  const { diagnostics } = await open(`${INPUT}:- staff{name: N}, N != "😀é", staff{zap: N}.\r\nq(X) :- staff(X`);
  expect(diagnostics).toMatchObject([
    { severity: 1, range: { start: { line: 1, character: 37 }, end: { line: 1, character: 40 } } },
    { severity: 1, range: { start: { line: 2, character: 15 } }, message: expect.stringContaining("expected") },
  ]);
  expect(await client.edit("zip", diagnostics[0].range)).toHaveLength(1);
  expect(await client.edit(`${INPUT}:- staff{name: "ann"}.`)).toMatchObject([{ severity: 2 }]);
  expect(await client.edit(`${INPUT}:- staff{name: "Ann"}.`)).toEqual([]);
});

test.for([
  ["#fd staff: zpi -> name.", "#fd staff: zip -> name."],
  ['#key staff: "Home cty".', '#key staff: "Home city".'],
  ["#kye staff: zip.", "#key staff: zip."],
  [":- staf(_, _, _).", ":- staff(_, _, _)."],
  [":- staff{zip: Zip}, Zap > 1.", ":- staff{zip: Zip}, Zip > 1."],
  [":- staff{zip: Z}, Z =< 1.", ":- staff{zip: Z}, Z <= 1."],
  [':- staff{name: "ann"}.', ':- staff{name: "Ann"}.'],
  ["r(Ann).", 'r("Ann").'],
  ["r(1)\n#key staff: zip.", "r(1).\n#key staff: zip."],
])("a quick fix turns %j into %j", async ([wrong, right]) => {
  const { document, diagnostics } = await open(INPUT + wrong);
  const [{ edit }] = await actionsAt(diagnostics[0].range);
  const fixed = TextDocument.applyEdits(document, edit!.changes![client.textDocument.uri]);
  expect(fixed).toBe(INPUT + right);
  expect(await client.edit(fixed)).toEqual([]);
});

test("where a comma could be meant as well, no full stop is offered", async () => {
  const { diagnostics } = await open("r(1). :- r(X) r(X).");
  expect(diagnostics[0].message).toContain("missing full stop");
  expect(await actionsAt(diagnostics[0].range)).toEqual([]);
});

const COLUMNS = ["name", "zip", '"Home city"'];
test.for([
  [":- staff{‸", COLUMNS],
  [":- staff{name: N, z‸}.\nr(1).", COLUMNS],
  ['#fd staff: zip -> "Ho‸', COLUMNS],
  ["#relation r(id).\n#foreign r: id -> staff: ‸", COLUMNS],
  ["#relation r(id).\n#foreign staff: zip -> ‸", ["r", "staff"]],
  [":- staff{zip: Z\n#key ‸", ["staff"]],
  ["v(X) :- staff(X, _, _).\n:- not ‸", ["staff", "v"]],
  [":- staff{zip: Zip}, Zip > ‸", ["Zip"]],
  [":- ‸\nv(X) :- staff(X, _, _).", ["staff", "v"]],
  [":- #count{X : staff{‸", COLUMNS],
  [":- staff{zip: Z}, #‸", ["#count", "#sum", "#min", "#max"]],
  ['"a name" #f‸', expect.arrayContaining(["#fd", "#foreign"])],
  ["% sta‸", []],
  [':- staff{name: "sta‸', []],
] as [string, string[]][])("completion in %j", async ([text, labels]) => {
  const { cursor } = await open(INPUT + text);
  expect((await client.complete(cursor)).map(({ label }) => label)).toEqual(labels);
});

test("a completion replaces the whole word", async () => {
  const { cursor, document } = await open(`${INPUT}#fd staff: zip -> "Ho‸m".`);
  const { textEdit } = (await client.complete(cursor))[2];
  expect(TextDocument.applyEdits(document, [textEdit as lsp.TextEdit])).toBe(`${INPUT}#fd staff: zip -> "Home city".`);
});

test.for([
  [":- sta‸ff{", 'staff(name, zip, "Home city")\n2 rows'],
  ["#key staff: ZIP‸.", 'Column 2 of staff(name, zip, "Home city")\n2 rows'],
  ["v(1). v(X) :- staff(_, X, _). ?- ‸v(X).", "v/1\n1 fact, 1 rule"],
  [":- staff{name: sta‸ff}.", undefined],
])("hover in %j", async ([text, shown]) => {
  expect(await client.hover((await open(INPUT + text)).cursor)).toBe(shown);
});

test("a predicate leads to its definitions, and a column to its table", async () => {
  const places = async (text: string) => {
    const { cursor: position, folder } = await open(INPUT + text);
    const request = { textDocument: client.textDocument, position };
    const found = (await client.connection.sendRequest(lsp.DefinitionRequest.type, request)) as lsp.Location[];
    const base = pathToFileURL(folder).href;
    return found.map(({ uri, range }) => `${uri.replace(base, "")} ${range.start.line}:${range.start.character}`);
  };
  expect(await places("v(1). v(2).\n v(X) :- staff(X, _, _).\n:- ‸v(")).toEqual(["/rules.dl 1:0", "/rules.dl 2:1"]);
  expect(await places("#key st‸aff: zip.")).toEqual(["/rules.dl 0:7"]);
  expect(await places("#key staff: z‸ip.")).toEqual(["/staff.csv 0:0"]);
});

test("every beginning of a file gets an answer, and never an internal fault", async () => {
  const text = readFileSync("examples/shop/shop.dl", "utf8").replace(/^%.*\n/, "");
  await client.open("examples/shop/typed.dl", "");
  for (let end = 0; end < text.length; end += 7) {
    const cursor = TextDocument.create("", "whydl", 0, text).positionAt(end);
    const answers = [await client.edit(text.slice(0, end)), await client.complete(cursor), await client.hover(cursor)];
    expect(JSON.stringify(answers), text.slice(0, end)).not.toContain("internal fault");
  }
  expect(await client.edit(text)).toEqual([]);
});

test("a fault in a table is shown at its path, and a table beside the file stands in for #input", async () => {
  const broken = await open('#input t from "t.csv".', { "t.csv": "a,b\n1,2\n3,4\n1,2,3\n" });
  expect(broken.diagnostics).toMatchObject([
    { message: expect.stringMatching(/^t\.csv:4: /), range: { start: { line: 0, character: 14 } } },
  ]);
  const { diagnostics, cursor } = await open("#key staff: ‸zip.");
  expect(diagnostics).toMatchObject([{ severity: 3, message: expect.stringContaining("staff.csv") }]);
  expect(await client.complete(cursor)).toHaveLength(3);
});

test("a large table is read once, and again when it changes", async () => {
  const table = (rows: number) => `id,note\n${Array.from({ length: rows }, (_, at) => `${at},some words\n`).join("")}`;
  const text = '#input big from "big.csv".\n#exogenous ‸big{id: 5}.\n';
  const { cursor, folder } = await open(text, { "big.csv": table(20_000) });
  await hoverOnceRead(cursor).toBe("big(id, note)\n20,000 rows");
  expect(await client.edit(text.replace("‸", ""))).toEqual([]);
  // Were it read anew, its uses would go unchecked for now.
  expect(await client.edit(`${text.replace("‸", "")}#key big: nte.`)).toMatchObject([
    { range: { start: { line: 2 } } },
  ]);
  writeFileSync(join(folder, "big.csv"), table(30_000));
  await hoverOnceRead(cursor).toContain("30,000 rows");
});

test("standard input, which carries the protocol, is never read as a table", async () => {
  const { cursor, diagnostics } = await open('#input t from "-". #key ‸t: a.');
  expect([diagnostics, await client.hover(cursor)]).toEqual([[], expect.stringContaining("stream")]);
});

async function askToRead(range: lsp.Range) {
  const [{ command }] = await actionsAt(range);
  await client.connection.sendRequest(lsp.ExecuteCommandRequest.type, command!);
}

test("a server is connected to only when the user asks", async () => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy()));
  await new Promise<void>((ready) => server.listen(0, "127.0.0.1", ready));
  onTestFinished(() => void server.close());
  const address = `postgresql://me:secret@127.0.0.1:${(server.address() as AddressInfo).port}/firm`;
  const { cursor, diagnostics } = await open(`#input t from "${address}". #relation t(a, b). #key t: ‸a.`);
  expect(diagnostics).toMatchObject([{ severity: 3 }]);
  expect(await client.complete(cursor)).toHaveLength(2);
  expect([await client.hover(cursor), connections]).toEqual([expect.stringContaining("not opened"), 0]);
  await askToRead(diagnostics[0].range);
  const failed = await client.diagnostics((found) => found.some(({ severity }) => severity === 1));
  expect(connections).toBeGreaterThan(0);
  expect(JSON.stringify(failed)).not.toContain("secret");
});

test("once asked, a database gives its columns and its row count", async () => {
  const { cursor, folder, diagnostics } = await open('#input t from "firm.sqlite". #key ‸t: id.');
  const database = new Database(join(folder, "firm.sqlite"));
  database.exec("CREATE TABLE t (id INTEGER, city TEXT); INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, 'c')");
  database.close();
  await askToRead(diagnostics[0].range);
  await hoverOnceRead(cursor).toBe("t(id, city)\n3 rows");
  expect(await client.edit('#input t from "firm.sqlite". #fd t: id -> city.')).toEqual([]);
});

test("without --stdio the command says what it needs", () => {
  expect(whydl(["lsp"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--stdio") });
});
