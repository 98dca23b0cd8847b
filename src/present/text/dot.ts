import { harmless } from "./text.js";

/** A Graphviz label that shows these lines as they are. */
export function dotString(...lines: string[]): string {
  return `"${lines.map((line) => harmless(line).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")).join("\\n")}"`;
}
