import type { Loaded } from "../../tasks/pipeline/load.js";
import { wrap } from "../../present/output/text.js";
import { collectReport } from "../../present/report/collect.js";
import { reportHtml } from "../../present/report/html.js";
import type { Context } from "../../base/context.js";
import type { Options } from "../../tasks/pipeline/options.js";
import type { Result } from "../../base/types.js";
import { inputPaths, refuseToOverwrite, writeFileAtomically } from "../../present/write/files.js";
import type { Terminal } from "./terminal.js";

export function report(spec: Loaded, options: Options, path: string, terminal: Terminal, context: Context): Result {
  // Refused before the work, not after it.
  refuseToOverwrite([path], inputPaths(spec));
  const { data, stopped } = collectReport(spec, options, context);
  writeFileAtomically(path, reportHtml(data), inputPaths(spec));
  terminal.print(wrap(`Wrote ${path}.`, terminal.screen));
  return { complete: !stopped, stopped };
}
