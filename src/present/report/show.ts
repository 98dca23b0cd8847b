import { basename, dirname } from "node:path";
import type { Show } from "../output/printer.js";
import { wrap } from "../text/text.js";
import { inputPaths, refuseToOverwrite, writeAtomically } from "../write/files.js";
import { collectReport } from "./collect.js";
import { reportHtml } from "./html.js";

export const showReport: Show = (spec, options, printer, context) => {
  const path = printer.flags.out ?? "report.html";
  // Refused before the work, not after it.
  refuseToOverwrite([path], inputPaths(spec));
  const { data, stopped } = collectReport(spec, options, context);
  writeAtomically(dirname(path), new Map([[basename(path), reportHtml(data)]]), inputPaths(spec));
  printer.print(wrap(`Wrote ${path}.`, printer.screen));
  return { complete: !stopped, stopped };
};
