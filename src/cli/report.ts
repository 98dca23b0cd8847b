import type { Loaded } from "../check/load.js";
import { wrap } from "../output/text.js";
import { collectReport } from "../report/collect.js";
import { reportHtml } from "../report/html.js";
import type { Context } from "../runtime/context.js";
import type { Options } from "../tasks/options.js";
import type { Result } from "../types.js";
import { inputPaths, refuseToOverwrite, writeFileAtomically } from "../write/files.js";
import type { Terminal } from "./terminal.js";

export function report(spec: Loaded, options: Options, path: string, terminal: Terminal, context: Context): Result {
  // Refused before the work, not after it.
  refuseToOverwrite([path], inputPaths(spec));
  const { data, stopped } = collectReport(spec, options, context);
  writeFileAtomically(path, reportHtml(data), inputPaths(spec));
  terminal.print(wrap(`Wrote ${path}.`, terminal.screen));
  return { complete: !stopped, stopped };
}
