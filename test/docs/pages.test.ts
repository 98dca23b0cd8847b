import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "../../grammar/parse.js";
import { Problems } from "../../src/base/diagnostics/problems.js";
import { Source } from "../../src/base/diagnostics/source.js";
import { LONG, longTest, whydl } from "../support/run.js";
import { blocksOf, PAGES, readersShell, textOf } from "./pages.js";

const withWildcards = (shown: string) =>
  new RegExp(`^${shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*")}$`, "s");

const RUN = PAGES.filter((page) => blocksOf(page).some(({ language }) => language === "console"));

test.for(LONG ? RUN : ["README.md"])("the commands in %s print what it shows", (page) => {
  const { folder, run } = readersShell();
  for (const { language, file, text } of blocksOf(page)) {
    if (file) writeFileSync(join(folder, file), text);
    if (language !== "console") continue;
    for (const exchange of text.split(/^\$ /m).slice(1)) {
      const [, command, shown] = /^(.*?)\n(.*)$/s.exec(exchange)!;
      const { stdout, status } = run(command);
      if (shown.includes("…")) expect(stdout, command).toMatch(withWildcards(shown));
      else expect(stdout, command).toBe(shown);
      expect(status, command).toBe(shown.includes("error: ") ? 2 : Number(/"valid":false|^Not valid/.test(shown)));
    }
  }
});

test("the statements that the language page shows on their own parse", () => {
  const page = "docs/language.md";
  const inline = Array.from(textOf(page).matchAll(/`([^`\n]+\.)`/g), ([, statement]) => statement);
  const blocks = blocksOf(page).flatMap(({ language, file, text }) => (language === "prolog" && !file ? text : []));
  expect(inline.length).toBeGreaterThan(10);
  for (const text of [...inline, ...blocks]) {
    const problems = new Problems(() => undefined);
    parse(new Source(page, text), problems);
    expect(problems.any, text).toBe(false);
  }
});

test("every link between the pages leads somewhere", () => {
  const anchorsOf = (page: string) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)$/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of PAGES) {
    for (const [link, path, anchor] of textOf(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(target), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), page).toContain(anchor);
    }
    if (page !== "README.md") expect(textOf("README.md")).toContain(`(${page})`);
  }
});

longTest("every command and flag is documented", () => {
  const manual = PAGES.map(textOf).join("\n");
  const tableOptions = textOf("docs/tables.md")
    .match(/^\|[^|]*/gm)!
    .join();
  const commands = Array.from(whydl(["--help"]).stdout.matchAll(/^ +\$ whydl (\w+) /gm), ([, name]) => name);
  expect(commands).toContain("causes");
  for (const command of commands) {
    expect(textOf("docs/commands.md")).toContain(`\`${command}\``);
    for (const [, flag] of whydl([command, "--help"]).stdout.matchAll(/^ {2}--([\w-]+)/gm))
      expect(manual.includes(`--${flag}`) || tableOptions.includes(`\`${flag}\``), flag).toBe(true);
  }
});
