import { placePrefix, type Diagnostic } from "../../base/diagnostics/error.js";
import { clip, harmless, paint, widthOf, type Screen } from "../text/text.js";

/** A message may quote a cell, which may be of any length. */
const LONGEST_MESSAGE = 2000;

/** The place and cause stay on one line, where editors and scripts look for them. */
export function renderDiagnostic(problem: Diagnostic, screen: Screen): string {
  const { severity, message, hint, line, column = 1, sourceLine } = problem;
  const lines = [
    `${harmless(placePrefix(problem))}${paint(severity, severity === "error" ? "red" : "yellow", screen)}: ${clip(harmless(message), LONGEST_MESSAGE)}`,
  ];
  if (sourceLine !== undefined) {
    const show = (text: string): string => harmless(text.replaceAll("\t", " "));
    const room = Math.max(30, screen.width - String(line).length - 5);
    const from = column > room - 10 ? column - Math.floor(room / 2) : 0;
    const before = (from > 0 ? "…" : "") + show(sourceLine.slice(from, column - 1));
    lines.push(`  ${line} | ${clip(before + show(sourceLine.slice(column - 1, column + room)), room)}`);
    lines.push(`  ${" ".repeat(String(line).length)} | ${" ".repeat(widthOf(before))}^`);
  }
  if (hint) lines.push(`  hint: ${clip(harmless(hint), LONGEST_MESSAGE)}`);
  return lines.join("\n");
}
