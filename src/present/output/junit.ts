/** JUnit XML, as CI servers read it. */
import { escapeCharacter } from "../../model/values.js";
import { harmless } from "../text/text.js";

export interface TestCase {
  name: string;
  file: string;
  line?: number;
  /** Absent if it passed. */
  problem?: { kind: "failure" | "error" | "skipped"; message: string; details: string[] };
}

/** XML has no way to write a control character, a lone surrogate or U+FFFF, so they are spelled as in the language. */
function escaped(text: string): string {
  return harmless(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, escapeCharacter)
    .replace(/[&<>"]/g, (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[mark]!);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? "" : ` ${name}="${escaped(String(value))}"`))
    .join("");
}

export function* junitLines(suite: string, cases: TestCase[]): Generator<string> {
  const count = (kind: string): number => cases.filter(({ problem }) => problem?.kind === kind).length;
  const totals = { name: suite, tests: cases.length, failures: count("failure"), errors: count("error") };
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield `<testsuites${attributes(totals)}>`;
  yield `  <testsuite${attributes({ ...totals, skipped: count("skipped") })}>`;
  // GitLab shows only the first test case of a name.
  const [given, used] = [new Set(cases.map(({ name }) => harmless(name))), new Set<string>()];
  for (const { name: wanted, file, line, problem } of cases) {
    let name = harmless(wanted);
    for (let copy = 2; used.has(name) || (copy > 2 && given.has(name)); copy++) name = `${harmless(wanted)} (${copy})`;
    used.add(name);
    yield `    <testcase${attributes({ name, classname: file, file, line })}${problem ? "" : "/"}>`;
    if (!problem) continue;
    const { kind, message, details } = problem;
    yield `      <${kind}${attributes({ message })}>${details.map(escaped).join("\n")}</${kind}>`;
    yield "    </testcase>";
  }
  yield "  </testsuite>";
  yield "</testsuites>";
}
