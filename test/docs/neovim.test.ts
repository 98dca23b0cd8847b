import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folderWith, LONG } from "../support/run.js";

const hasNeovim = Boolean(process.env.CI) || spawnSync("nvim", ["--version"]).status === 0;

test.runIf(LONG && hasNeovim)("the manual's lines make Neovim show an error in its place", () => {
  const [, lines] = /```lua\n(.*?)```/s.exec(readFileSync("docs/editors.md", "utf8"))!;
  const folder = folderWith({
    "init.lua": lines,
    "unsafe.dl": "p(a).\nq(X) :- p(Y).\n",
    "look.lua": `
      vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
      io.stdout:write(vim.fn.json_encode(vim.diagnostic.get(0, { severity = 1 })))
      vim.cmd("qa!")`,
  });
  symlinkSync(CLI, join(folder, "whydl"));
  const { stdout, stderr } = spawnSync("nvim", ["--headless", "-n", "-u", "init.lua", "unsafe.dl", "-S", "look.lua"], {
    cwd: folder,
    encoding: "utf8",
    env: { HOME: folder, PATH: folder + delimiter + process.env.PATH },
  });
  expect(JSON.parse(stdout), stderr).toMatchObject([{ lnum: 1, col: 2, message: expect.stringContaining("X") }]);
});
