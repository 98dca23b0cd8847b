/** Starts `whydl lsp --stdio` for .dl files. The server is the user's own whydl, so it agrees with their runs. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const ARGS = ["lsp", "--stdio"];

let client;

function serverCommand() {
  const installed = (workspace.workspaceFolders ?? [])
    .map(({ uri }) => join(uri.fsPath, "node_modules", "whydl", "dist", "cli.js"))
    .find((path) => existsSync(path));
  const path = workspace.getConfiguration("whydl").get("path") || installed;
  if (path?.endsWith(".js")) return { command: "node", args: [path, ...ARGS] };
  // On Windows, npm installs a command as a script that only the shell can start.
  return { command: path ?? "whydl", args: ARGS, options: { shell: !path && process.platform === "win32" } };
}

function start() {
  client = new LanguageClient("whydl", "whydl", serverCommand(), { documentSelector: [{ language: "whydl" }] });
  return client.start();
}

export async function activate(context) {
  if (workspace.isTrusted) await start();
  else context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(start));
}

export function deactivate() {
  return client?.stop();
}
