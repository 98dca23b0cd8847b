import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { NULL } from "../../src/model/values.js";
import { withoutExponent } from "../../src/io/cells/numbers.js";
import { load } from "../../src/tasks/pipeline/load.js";
import { ask, errorsOf, folderWith, normal } from "../support/run.js";

const RULES = ":- t{name: N, hired: A, pay: P}, t{name: N, hired: B, pay: Q}, A < B, P < Q.";
const CLEAN = "name,hired,pay\nJosé,2019-03-25,52000.5\nZoë €,2021-11-02,1250\nJosé,2020-01-05,\n";
const ROWS = [
  ["José", "2019-03-25", "52000.5"],
  ["Zoë €", "2021-11-02", "1250"],
  ["José", "2020-01-05", ""],
];

function rowsOf(content: string | Uint8Array, { file = "t.csv", text = RULES, options = "" } = {}) {
  const directory = folderWith({ [file]: content });
  const { db } = load({ text: `#input t from "${file}" ${options}.\n${text}`, directory }, undefined, new Context());
  const t = db.relations.get("t")!;
  return t.tuples.map((_, row) => t.row(row).map((value) => (value === NULL ? "" : db.values.spelling(value))));
}

const semicolons = CLEAN.replaceAll(",", ";");
const dated = (...dates: string[]) => CLEAN.replace(/\d{4}-\d\d-\d\d/g, () => dates.shift()!);

test.each<[string, string | Uint8Array, object?]>([
  ["clean", CLEAN],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
  ["UTF-16, big-endian and unmarked", iconv.encode(CLEAN, "utf-16be")],
  ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
  ["another code page, by option", iconv.encode(CLEAN, "iso-8859-15"), { options: 'with encoding = "iso-8859-15"' }],
  ["decomposed accents", CLEAN.normalize("NFD")],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["mixed line ends, and none at the end", CLEAN.replace("\n", "\r").replace("\n", "\r\n").trimEnd()],
  ["semicolons", semicolons],
  ["tabs", CLEAN.replaceAll(",", "\t")],
  ["a sep= line", `sep=;\n${semicolons}`],
  ["quotes and stray spaces", CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
  ["tabs, quotes and stray spaces", CLEAN.replace(/[^,\n]+/g, ' "$&" ').replaceAll(",", "\t")],
  ["decimal commas", semicolons.replace("52000.5", "52000,5")],
  ["thousands points", semicolons.replace("52000.5", "52.000,50").replace("1250", "1.250")],
  ["thousands commas", CLEAN.replace("52000.5", '"52,000.5"').replace("1250", '"1,250"')],
  ["thousands spaces", semicolons.replace("52000.5", "52\u00a0000,5").replace("1250", "1 250")],
  ["a title and empty rows", `Staff, March\n\n${CLEAN.replace("\nZ", "\n,,\n\nZ")}\n\n`],
  ["a padded title", `Staff;;\n;;\n${semicolons}`],
  ["a header in capitals", CLEAN.replace("name,hired,pay", " NAME, Hired ,PAY")],
  ["no header", CLEAN.replace(/.*\n/, ""), { text: `#relation t(name, hired, pay). ${RULES}` }],
  ["a header and #relation", CLEAN, { text: `#relation t(name, hired, pay). ${RULES}` }],
  [
    "Soufflé's facts",
    CLEAN.replace(/.*\n/, "").replaceAll(",", "\t"),
    { file: "t.facts", text: `#relation t(name, hired, pay). ${RULES}` },
  ],
  ["another null", CLEAN.replace(/,\n$/, ",\\N\n"), { options: 'with null = "\\N"' }],
  ["day first", dated("25/03/2019", "02/11/2021", "5/1/2020")],
  ["month first", dated("3/25/19", "11/2/21", "1/5/20"), { options: "with dates = mdy" }],
  ["month names", dated("25 March 2019", '"Nov 2, 2021"', "05-Jan-20")],
  [
    "JSON",
    JSON.stringify(ROWS.map(([name, hired, pay]) => ({ name, hired, pay: pay ? Number(pay) : null }))),
    { file: "t.json" },
  ],
  [
    "JSON Lines",
    '{"name":"José","hired":"2019-03-25","pay":5.20005e4}\n\n{"pay":1250,"name":"Zoë €","hired":"2021-11-02"}\n{"name":"José","hired":"2020-01-05"}',
    { file: "t.jsonl" },
  ],
])("%s reads as the clean file", (_, content, settings) => {
  expect(rowsOf(content, settings)).toEqual(ROWS);
});

test.each<[string, string | Uint8Array, number, string, object?]>([
  ["a short row", `${CLEAN}Ann,2020-01-01\n`, 5, "has 2 cells"],
  ["a long row after a quoted line break", `${CLEAN}"A\nB",2020-01-01,1\nC,2020-01-01,1,2\n`, 7, "has 4 cells"],
  ["an open quote", `${CLEAN}"Ann,2020-01-01,1\n`, 5, "never closed"],
  ["an ambiguous date", dated("01/02/2019", "03/04/2021", "05/06/2020"), 2, "--dates"],
  ["an ambiguous number", semicolons.replace("52000.5", "52,000").replace("1250", "7"), 2, "--decimal"],
  ["two decimal marks", semicolons.replace("1250", "12,5"), 3, "--decimal"],
  [
    "a header that half fits #relation",
    CLEAN,
    1,
    "--header",
    { text: "#relation t(name, hired, salary). :- t(_,_,_)." },
  ],
  ["a broken byte in UTF-8", Buffer.concat([Buffer.from(CLEAN), Buffer.from([0xe9, 44, 44, 10])]), 5, "--encoding"],
  ["a packed workbook", gzipSync("PK\x03\x04"), 1, "unpack it"],
  ["a repeated name that a rule uses", "name,name,hired,pay\na,b,c,d\n", 2, "name_1 or name_2"],
  ["broken JSON", '[\n{"name": "a"},\n{"name": }]', 3, "invalid JSON", { file: "t.json" }],
  ["nested JSON", `[\n{"name": ${"[".repeat(100_000)}`, 2, "a cell holds a list", { file: "t.json" }],
])("%s is a located error", (_, content, line, words, settings) => {
  const [error] = errorsOf(() => rowsOf(content, settings));
  expect([error.line, `${error.message} ${error.hint}`]).toEqual([line, expect.stringContaining(words)]);
});

test("differences are never merged away", () => {
  const text = "#fd t: k -> v.";
  for (const pair of [
    ["Paris", "paris"],
    ["007", "7"],
    ["205 325 810", "205325810"],
    ["25/03/2019", "2019-03-25"],
    ["a b", "a  b"],
    ["NULL", ""],
  ]) {
    expect(rowsOf(`k,v\n1,${pair[0]}\n1,${pair[1]}\n`, { text }).map(([, value]) => value)).toEqual(pair);
  }
  expect(rowsOf("k,k,v\n1,2,3\n", { text: "#fd t: k_2 -> v." })).toEqual([["1", "2", "3"]]);
  expect(rowsOf('[{"k": 9007199254740993, "v": true}]', { file: "t.json", text })).toEqual([
    ["9007199254740993", "true"],
  ]);
});

test("any cells survive being quoted", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab,;"\t\n\r é😀'), maxLength: 6 }).map((middle) => `<${middle}>`);
  const property = fc.property(
    fc.array(fc.tuple(cell, cell), { maxLength: 4 }),
    fc.constantFrom(",", ";", "\t"),
    fc.constantFrom("\n", "\r\n"),
    (rows, delimiter, end) => {
      const content = [["k", "v"], ...rows]
        .map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`).join(delimiter) + end)
        .join("");
      expect(rowsOf(content, { text: "#fd t: k -> v." })).toEqual(rows);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("exponents are resolved exactly", () => {
  expect(["1e3", "-1.25E+1", "12e-4", "0.05e1", "1e99999"].map(withoutExponent)).toEqual([
    "1000",
    "-12.5",
    "0.0012",
    "0.5",
    undefined,
  ]);
});

test("HoloClean's t1 and t2 are different rows", () => {
  const folder = folderWith({
    "my table.csv": "Zip Code,City\n1,a\n1,a\n2,b\n2,c\n3,d\n",
    "equal.txt": "t1&t2&EQ(t1.Zip Code,t2.Zip Code)&EQ(t1.City,t2.City)\n\n",
    "other.txt": 't1&t2&EQ(t1.Zip Code,t2.Zip Code)&IQ(t1.City,t2.City)\r\nt1&GTE(t1.Zip Code,"3")\r\n',
  });
  const files = (name: string) => [join(folder, "my table.csv"), join(folder, name)];
  for (const engine of ["native", "asp"] as const) {
    expect(normal(ask("conflicts", { files: files("equal.txt") }, { engine }).sets)).toEqual(["my_table#1 my_table#2"]);
    expect(normal(ask("conflicts", { files: files("other.txt") }, { engine }).sets)).toEqual([
      "my_table#3 my_table#4",
      "my_table#5",
    ]);
  }
  expect(normal(ask("conflicts", { files: files("").slice(0, 1), fds: ["zip code->City"] }).sets)).toEqual([
    "my_table#3 my_table#4",
  ]);
});

test("hypergraphs are read in both forms", () => {
  const folder = folderWith({
    "a.hgr": "c a path\np hs 4 2\n1 2\n2 3\n",
    "b.txt": "1 2\n3 2\n",
    "short.hgr": "p hs 2 3\n1 2\n1 3\n",
  });
  for (const name of ["a.hgr", "b.txt"])
    expect(ask("repairs", { files: [join(folder, name)] }, { check: true }).sets.map((set) => set.length)).toEqual([
      1, 2,
    ]);
  expect(errorsOf(() => ask("repairs", { files: [join(folder, "short.hgr")] })).map(({ line }) => line)).toEqual([
    1, 3,
  ]);
});
