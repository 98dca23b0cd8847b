import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, whydl } from "../../support/run.js";

test("markup in the data cannot end the script that holds it", () => {
  const cell = "</script><!--<b>";
  const folder = folderWith({ "t.csv": `k,v\n1,${cell}\n1,x\n` });
  whydl(["report", "t.csv", "--key", "k", "--out", "report.html"], folder);
  const [, json] = /id="data">(.*?)<\/script>/s.exec(readFileSync(join(folder, "report.html"), "utf8"))!;
  expect(json).not.toContain("<");
  expect(JSON.parse(json).items).toContainEqual(expect.objectContaining({ cells: ["1", cell] }));
});
