import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { Row } from "../../src/base/types.js";
import type { Input } from "../../src/lang/files.js";
import { outcome, outcomeOf, refusalsOf, type Files } from "../support/reading.js";
import { ask, folderWith, whydl } from "../support/run.js";

const FD = { fds: ["bin -> item"] };
const STOCK = "bin,item\n7,bolt\n7,nut\n8,cap\n";
const TABS = STOCK.replaceAll(",", "\t");
const BOTH = outcome("t#1 t#2");
const ROWS = [
  { bin: 7, item: "bolt" },
  { bin: 7, item: "nut" },
];

test.each<[string, string, string | Uint8Array, Input?]>([
  ["backslash escapes", "t.csv", 'bin,item\n7,"rod 5\\", steel"\n7,"cap"\n'],
  ["a backslash before a closing quote", "t.csv", 'bin,item\n7,"C:\\"\n7,"D:\\"\n'],
  ["inch marks", "t.csv", 'bin,item\n7,pipe 6"\n7,pipe 8"\n'],
  ["an unpaired quote among tabs", "t.tsv", 'bin\titem\n7\t"Big bolt\n7\tnut\n'],
  ["R's row names", "t.tsv", '"bin"\t"item"\n"a"\t7\t"bolt"\n"b"\t7\t"nut"\n'],
  ["R's spaces", "t.txt", '"bin" "item"\n"1" 7 "bolt"\n"2" 7 "nut"\n'],
  ["row names by option", "t.csv", "bin,item\nx,7,bolt\ny,7,nut\n", { tableOptions: { rownames: true } }],
  ["a delimiter after each row", "t.csv", "bin,item\n7,bolt,\n7,nut,\n"],
  ["a delimiter after the header", "t.csv", "bin,item,\n7,bolt\n7,nut\n"],
  ["TPC-H's bars", "t.tbl", "7|bolt|\n7|nut|\n", { text: "#relation t(bin, item)." }],
  ["notes below", "t.csv", `${STOCK}\n(3 rows)\r\n\r\nSource: "us\n\n`, { tableOptions: { footer: 2 } }],
  ["tabs in .txt", "t.txt", TABS],
  ["an unknown extension", "t.cvs", STOCK],
  ["gzip", "t.csv.gz", gzipSync(STOCK)],
  ["gzip that its name does not show", "t.csv", gzipSync(STOCK)],
  ["gzip in two parts", "t.csv.gz", Buffer.concat([gzipSync("bin,item\n7,bolt\n"), gzipSync("7,nut\n")])],
  ["unused nested fields", "t.json", JSON.stringify(ROWS.map((row) => ({ ...row, tags: [{ a: "]" }] })))],
  [
    "Python's NaN",
    "t.json",
    '[{"bin":7,"item":"a","kg":NaN},{"bin":7,"item":"b","kg":-Infinity},{"bin":7,"item":NaN}]',
  ],
  ["pandas' columns", "t.json", '{"bin":{"0":7,"1":7},"item":{"1":"nut","0":"bolt"}}'],
  ["pandas' index", "t.json", JSON.stringify({ ...ROWS })],
  ["pandas' split", "t.json", '{"columns":["bin","item"],"index":[0,1],"data":[[7,"bolt"],[7,"nut"]]}'],
  ["pandas' table", "t.json", JSON.stringify({ schema: { fields: [{ name: "bin" }] }, data: ROWS })],
  ["lists of columns", "t.json", '{"bin":[7,7],"item":["bolt","nut"]}'],
  ["lists under a header", "t.json", '[["bin","item"],[7,"bolt"],[7,"nut"]]'],
  ["JSON Lines named .json", "t.json", ROWS.map((row) => JSON.stringify(row)).join("\n")],
])("a table is read with %s", (_, name, content, input) => {
  expect(outcomeOf({ [name]: content }, { ...FD, ...input })).toEqual(BOTH);
});

test.each<[string, string, string | Uint8Array, RegExp]>([
  ["a quote that a later cell closes", "t.csv", 'bin,item\n7,"bolt\n7,nut\n8,"cap"\n', /^2: .*not closed on its line/],
  ["text after a closing quote", "t.csv", 'bin,item\n7,nut\n7,"big" bolt\n', /^3: text follows/],
  ["a cell too many in each row", "t.csv", "bin,item\n1,7,bolt\n2,7,nut\n", /^2: every row has 3 cells.*--rownames/],
  ["notes below", "t.csv", `${STOCK}(3 rows)\n\nSource: us\n`, /^5: .*--footer 2/],
  ["a table as psql draws it", "t.txt", " bin | item\n-----+-----\n   7 | nut\n(1 row)\n", /^2: .*psql --csv/],
  ["gzip that is cut short", "t.csv.gz", gzipSync(STOCK).subarray(0, 20), /t\.csv\.gz is damaged gzip/],
  ["bzip2", "t.csv.bz2", "BZh91AY&SY", /t\.csv\.bz2 is compressed, but not with gzip/],
  ["two lists of rows", "t.json", JSON.stringify({ a: ROWS, b: ROWS }), /several lists of rows: a, b/],
])("one error names the cause for %s", (_, name, content, cause) => {
  expect(refusalsOf({ [name]: content }, FD)).toEqual([expect.stringMatching(cause)]);
});

test("two stray quotes that hide the rows between them draw a warning", () => {
  const rows = 'bin,item\n6,"Big bolt\n7,nut\n7,cap\n8,pipe 6"\n';
  expect(outcomeOf({ "t.csv": rows }, FD)).toEqual(outcome("", /each looks like a row.*--quotes/));
  expect(outcomeOf({ "t.tsv": rows.replaceAll(",", "\t") }, FD)).toEqual(outcome("t#2 t#3", /taken as text/));
  expect(outcomeOf({ "t.csv": rows }, { ...FD, tableOptions: { quotes: "none" } })).toEqual(outcome("t#2 t#3"));
  expect(outcomeOf({ "t.csv": 'bin,item\n7,"long,\nthin, and red"\n7,nut\n' }, FD)).toEqual(BOTH);
});

test.each(["701,bolt\n701,nut\n", "p1,bolt\np1,nut\n", "red,bolt\nred,nut\n"])("%j may have no header", (rows) => {
  const read = (header?: boolean) => outcomeOf({ "t.csv": rows }, { fds: ["1 -> 2"], tableOptions: { header } });
  expect([read(), read(false), read(true)]).toEqual([outcome("", /looks like data.*--header/), BOTH, outcome("")]);
});

describe("a last row of totals", () => {
  const files = { "t.csv": "item,price\nbolt,4\nnut,9\nTotal,13\n" };
  const text = ":- t(_, P), P > 5.";

  test("draws a warning until it is dropped or kept", () => {
    expect([undefined, 1, 0].map((footer) => outcomeOf(files, { text, tableOptions: { footer } }))).toEqual([
      outcome("t#2 t#3", /"Total" looks like the label of totals.*--footer 1/),
      outcome("t#2"),
      outcome("t#2 t#3"),
    ]);
    expect(outcomeOf({ "t.csv": "firm,seat\nEni,Rome\nTotal,Paris\n" }, { keys: ["firm"] })).toEqual(outcome(""));
  });

  test("is still there in a written repair", () => {
    const folder = folderWith({ ...files, "q.dl": text });
    expect(whydl(["repairs", "t.csv", "q.dl", "--footer", "1", "--write", "out"], folder).status).toBe(0);
    expect(readFileSync(join(folder, "out", "t.csv"), "utf8")).toBe("item,price\nbolt,4\nTotal,13\n");
  });
});

test("comments above a table are its title, even with delimiters in them", () => {
  expect(outcomeOf({ "t.csv": `# made on Monday, at noon\n# v2\n${STOCK}` }, FD)).toEqual(outcome("t#1 t#2", /line 3/));
});

test("a nested field that a rule orders is an error", () => {
  expect(refusalsOf({ "t.json": '[{"kg": 1},\n{"kg": [2]}]' }, { text: ":- t{kg: K}, K > 1." })).toEqual([
    expect.stringMatching(/^2: a cell in column kg holds a list/),
  ]);
});

test.each<[unknown[], RegExp]>([
  [[ROWS[0], null], /row 2 of t is not a plain object/],
  [["7,bolt"], /row 1 of t is not a plain object/],
  [[new Map(Object.entries(ROWS[0]))], /row 1 of t is not a plain object/],
  [[ROWS[0], [7, "nut"]], /some rows are objects and others are lists/],
  [[[7, "bolt"], [7]], /row 2 is shorter/],
  [[[7], [7, "nut"]], /row 2 is longer/],
  [[{ bin: 7, item: { name: "bolt" } }], /cell item of t#1 is not text/],
  [[{ bin: new Date(NaN), item: "bolt" }], /cell bin of t#1 is not text/],
  [[{ bin: 7, "bin ": 8, item: "bolt" }], /has the name of another/],
])("bad rows in memory are refused: %j", (rows, cause) => {
  expect(refusalsOf({}, { tables: { t: rows as Row[] }, fds: ["1 -> 2"] })).toEqual([expect.stringMatching(cause)]);
});

describe("a file of nothing but names", () => {
  test("is a table if a rule needs one", () => {
    expect(outcomeOf({ "t.txt": TABS }, { text: ":- t(B, X), t(B, Y), X != Y." })).toEqual(BOTH);
  });

  test.each<Files>([{ "t.txt": "bin\titem\n7\tbolt\n" }, { "t.csv": STOCK, "keys.txt": "bin,item\n" }])(
    "is no hypergraph in silence: %j",
    (files) => {
      expect(outcomeOf(files).warnings).toEqual([expect.stringContaining(".txt is read as a hypergraph")]);
    },
  );
});

test("a PACE file has the vertices that it declares, also those in no edge", () => {
  const files = [join(folderWith({ "g.hgr": "p hs 4 1\n3 1\n" }), "g.hgr")];
  expect(ask("answers", { files }, { query: "v(X)" }).answers).toEqual(["v(2)", "v(4)"]);
});

describe("other tools' formats", () => {
  test.each([
    ...["->", "-->", "=>", "→", "⇒"].map((arrow) => `# found by a profiler\nbin ${arrow} item\n`),
    "[bin] -> item",
    "[t.csv.bin] --> t.csv.item",
    "!(t.bin == s.bin and t.item != s.item)",
    "¬{ t.bin == s.bin ∧ t.item != s.item }",
  ])("the list %j means the dependency", (list) => {
    expect(outcomeOf({ "t.csv": STOCK, "list.txt": list })).toEqual(BOTH);
  });

  test("HoloClean compares in lower case, unless it is told otherwise", () => {
    const files = {
      "t.csv": "Sex,Role,Home\nFemale,Husband,Rome\nMale,Husband,ROME\n",
      "c.txt": 't1&EQ(t1.Sex,"female")&EQ(t1.Role,"husband")\nt1&t2&EQ(t1.Role,t2.Role)&IQ(t1.Home,t2.Home)\n',
    };
    expect(outcomeOf(files)).toEqual(outcome("t#1"));
    expect(outcomeOf(files, { tableOptions: { case: "exact" } }).causes).toBe("t#1 t#2");
  });

  test("Soufflé's relations are sets, with an empty symbol and no quoting", () => {
    const read = (facts: string, rules: string) => outcomeOf({ "t.facts": facts }, { text: rules });
    expect(read("a\tb\na\tb\n", "?- t(a, b).")).toEqual(outcome("t#1"));
    expect(read("a\t\nb\t\n", ":- t(a, Y), t(b, Y).")).toEqual(BOTH);
    expect(read('"7"\t"8"\n', '?- t("7", _).')).toEqual(outcome("", /quote marks.*--quotes double/));
  });
});

test("a header that comes again, and a key in two letter cases, are told of", () => {
  expect(outcomeOf({ "t.csv": `${STOCK}bin,item\n9,item\n` }, FD)).toEqual(outcome("t#1 t#2", /repeats the header/));
  expect(outcomeOf({ "t.csv": `${STOCK}9,item\n` }, FD)).toEqual(BOTH);
  const rows = (second: object) => ({ "t.json": JSON.stringify([ROWS[0], second]) });
  expect(outcomeOf(rows({ BIN: 7, item: "nut" }), FD)).toEqual(outcome("", /"BIN" and "bin" are taken as two columns/));
  expect(outcomeOf(rows({ ...ROWS[1], BIN: 8 }), FD)).toEqual(BOTH);
});
