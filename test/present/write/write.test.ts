import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { folderWith, longTest, whydl } from "../../support/run.js";

const ROWS = [
  "Staff\r\n",
  "k;v;note\r\n",
  '1; é ;"a;\r\nb"\r\n',
  "1;é;1,50\r\n",
  '1;"x" ;"=SUM(A1)"\r\n',
  "\r\n",
  "2;007;",
];
const read = (...path: string[]) => readFileSync(join(...path), "utf8");

longTest.each(["utf-8", "utf-16le", "windows-1252"])("what is kept stays byte for byte (%s)", (encoding) => {
  const encode = (rows: string[]) => iconv.encode(rows.join(""), encoding, { addBOM: true });
  const folder = folderWith({ "t.csv": encode(ROWS) });
  expect(whydl(["repairs", "t.csv", "--fd", "k -> v", "--write", "out/first"], folder).status).toBe(0);
  expect(readFileSync(join(folder, "out/first/t.csv"))).toEqual(encode(ROWS.toSpliced(4, 1)));
  expect(read(folder, "out/first/changes.csv")).toBe("change,id,k,v,note\nremoved,t#3,1,x,'=SUM(A1)\n");
  expect(readdirSync(join(folder, "out"))).toEqual(["first"]);

  whydl(["repairs", "t.csv", "--fd", "k -> v", "--semantics", "null", "--write", "nulled"], folder);
  const eitherCell = ['1;;"=SUM(A1)"\r\n', ';"x" ;"=SUM(A1)"\r\n'].map((row) => encode(ROWS.with(4, row)));
  expect(eitherCell).toContainEqual(readFileSync(join(folder, "nulled/t.csv")));
});

test.each(["subset", "null"])("the written specification loads with no violation (%s)", (semantics) => {
  const folder = folderWith({
    "spec.dl":
      '#input a from "x/t.json". #input b from "y/t.json". #input c from "changes.csv".\np(1). p(1). % twice\n#key a: k. #key b: k. #key c: k. :- p(1). ?- p(X).',
    "x/t.json": '[{"k": 1, "v": 9007199254740993}, {"k": 1, "v": 9007199254740993}, {"k": 1, "v": 2}]',
    "y/t.json": '{"k": 1, "v": 1}\n{"k": 1, "v": 2}\n',
    "changes.csv": "k,v\n1,1\n1,2\n",
  });
  expect(whydl(["repairs", "spec.dl", "--semantics", semantics, "--write", "out", "--check"], folder).status).toBe(0);
  expect(readdirSync(join(folder, "out")).sort()).toEqual([
    "_changes.csv",
    "_t.json",
    "changes.csv",
    "spec.dl",
    "t.json",
  ]);
  expect(read(folder, "out/t.json").match(/9007199254740993/g)).toHaveLength(2);
  expect(JSON.parse(whydl(["conflicts", "out/spec.dl", "--format", "json"], folder).stdout)).toEqual({
    complete: true,
    sets: [],
  });
});

test("an input is never overwritten, under any of its names", () => {
  const content = "k,v\n1,1\n1,2\n";
  const folder = folderWith({ "t.csv": content });
  symlinkSync(".", join(folder, "here"));
  mkdirSync(join(folder, "linked"));
  linkSync(join(folder, "t.csv"), join(folder, "linked/t.csv"));
  for (const args of [
    ["repairs", "--write", "."],
    ["repairs", "--write", "here"],
    ["repairs", "--write", "linked"],
    ["report", "--out", "here/t.csv"],
    ["batch", "--resume", "--out", "t.csv"],
  ]) {
    expect(whydl([...args, "t.csv", "--key", "k"], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is an input"),
    });
  }
  expect([read(folder, "t.csv"), ...readdirSync(folder).sort()]).toEqual([content, "here", "linked", "t.csv"]);
});
