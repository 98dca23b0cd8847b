import { expect, test } from "vitest";
import { COMMANDS, PURPOSES, TOOLS } from "../../../src/entry/commands.js";
import { readersShell } from "../../docs/pages.js";
import { longTest, whydl } from "../../support/run.js";

const INITIALIZE = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}';
const MESSAGES = [INITIALIZE, '{"jsonrpc":"2.0","id":2,"method":"shutdown"}', '{"jsonrpc":"2.0","method":"exit"}'];

longTest("--help groups the commands by purpose, and each has an example that runs", () => {
  const { stdout } = whydl(["--help"]);
  expect(stdout.match(/^\w[\w ]+:$/gm)).toEqual(["Options:", ...Object.values(PURPOSES), "Get help:"]);
  const examples = Array.from(stdout.matchAll(/^ +\$ (whydl (\w+) .*)$/gm));
  const names = [...Object.keys(COMMANDS).filter((name) => COMMANDS[name].help), ...Object.keys(TOOLS)];
  expect(examples.map(([, , name]) => name).sort()).toEqual(names.sort());
  const { run } = readersShell();
  // The server ends with its input, so the input stays open until the server has gone.
  const session = MESSAGES.map((body) => `Content-Length: ${body.length}\\r\\n\\r\\n${body}`).join("");
  for (const [, example, name] of examples) {
    const { status, stdout: printed } = run(
      name === "lsp" ? `mkfifo in; exec 3<>in; printf '${session}' >&3; ${example} <in` : example,
    );
    expect([status, /error:|warning:/.test(printed), printed === ""], `${example}\n${printed}`).toEqual([
      0,
      false,
      false,
    ]);
  }
});

test("a command's own help shows its example", () => {
  expect(whydl(["help", "validate"]).stdout).toContain(`whydl validate ${COMMANDS.validate.help!.example}`);
});
