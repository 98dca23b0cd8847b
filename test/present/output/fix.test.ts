import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { discover, fix } from "../../../src/entry/library/index.js";
import { folderWith, longTest, whydl } from "../../support/run.js";

const rowsOf = (zip: string, city: string) => `${zip};"${city}";a\r\n${zip};${city};"b;\nb"\r\n`.repeat(3);
const SOUND = `\uFEFFzip;city;note\r\n${rowsOf("01067", "Dresden")}${rowsOf("80331", "München")}`;
const FILES = {
  "t.csv": `${SOUND}80331;Münhcen;c\r\n01067;;d`,
  "t.dl": '#input t from "t.csv".\n#fd t: zip -> city.\n',
};

longTest("--write changes the corrected cells and no other byte, and never an input", () => {
  const folder = folderWith(FILES);
  const text = (path: string) => readFileSync(join(folder, path), "utf8");
  expect(whydl(["fix", "t.dl", "--write", "out"], folder).stdout).toContain(
    "2 corrections in 2 rows. No conflict remains.",
  );
  expect(text("out/t.csv")).toBe(`${SOUND}80331;München;c\r\n01067;Dresden;d`);
  expect(text("out/changes.csv").split("\n")).toEqual([
    "change,id,column,value,new value",
    "corrected,t#13[2],city,Münhcen,München",
    "filled,t#14[2],city,,Dresden",
    "",
  ]);
  const refused = whydl(["fix", "t.dl", "--write", "."], folder);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("never overwritten")]);
  expect([text("t.csv"), existsSync(join(folder, "changes.csv"))]).toEqual([FILES["t.csv"], false]);
});

test("what remains is told by the suspect cells of the corrected table, as the table spells them", () => {
  const rows = ["a,1.50", "a,1.50", "a,1.50", "a,1.50", "a,150", "a,7.00", "b,2.50", "b,9.00"];
  const folder = folderWith({ "t.csv": `item,price\n${rows.join("\n")}\n` });
  const { stdout } = whydl(["fix", "t.csv", "--fd", "item -> price", "--min-confidence", "0.9"], folder);
  expect(stdout).toContain("t#7: price is 2.50; 1 of the 2 rows with this item says 9.00 (item -> price)");
  expect(stdout).not.toContain("t#1:");
});

test("a stopped run writes nothing", () => {
  const folder = folderWith(FILES);
  const { status } = whydl(["fix", "t.dl", "--write", "out", "--timeout", "0.001"], folder);
  expect([status, existsSync(join(folder, "out"))]).toEqual([3, false]);
});

test.for([
  ["fix", fix, "changes"],
  ["discover", discover, "rules"],
] as const)("%s gives the same in a batch as in the library", async ([task, call, list]) => {
  const folder = folderWith(FILES);
  const { result } = JSON.parse(whydl(["batch", "t.dl", "--task", task], folder).stdout);
  expect(result[list]).toHaveLength(2);
  expect(await call({ files: [join(folder, "t.dl")] })).toEqual(result);
});
