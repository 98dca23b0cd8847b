import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { junitLines } from "../../../src/present/output/junit.js";
import { folderWith, longTest, whydl } from "../../support/run.js";

/** Throws unless the document is well-formed. */
function parsed(xml: string) {
  const found = { tags: [] as Record<string, string>[], text: "" };
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => found.tags.push({ tag: name, ...attributes }));
  parser.on("text", (text) => (found.text += text));
  parser.write(xml).close();
  return found;
}

test("any character can stand in a name, a message and a cell", () => {
  const text = `]]><!-- &amp; ${Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join(" ")} 😀`;
  const problem = { kind: "failure" as const, message: text, details: [text] };
  const found = parsed([...junitLines(text, [{ name: text, file: text, problem }])].join("\n"));
  expect(found.text).toMatch(/]]><!-- &amp; \\u0000 .* \\ud800 .* \\uffff 😀/);
});

longTest("JUnit has a test case for each constraint, and the exit code follows the verdict", () => {
  const folder = folderWith({
    "t.csv": 'zip,city\n1,a\n1,a\n1,"<b>&""\x01"\n',
    "rules.dl": '"one <city>" #fd t: zip -> city.\n:- t{zip: Z}, Z < 0.',
  });
  const junit = (...more: string[]) => whydl(["validate", "t.csv", "rules.dl", "--format", "junit", ...more], folder);
  const [failed, tolerated] = [junit("--allow", "0"), junit("--allow", "1")];
  expect([failed.status, tolerated.status]).toEqual([1, 0]);
  expect(parsed(failed.stdout).tags).toMatchObject([
    { tag: "testsuites" },
    { tag: "testsuite", tests: "2", failures: "1", errors: "0" },
    { tag: "testcase", name: "one <city>", file: "rules.dl", line: "1" },
    { tag: "failure", message: "Violated, by 3 rows." },
    { tag: "testcase", name: ":- t{zip: Z}, Z < 0.", line: "2" },
  ]);
  expect(parsed(failed.stdout).text).toContain('t#3  zip: 1, city: <b>&"\\u0001');
  expect(parsed(tolerated.stdout).tags[1]).toMatchObject({ failures: "0", skipped: "1" });
});
