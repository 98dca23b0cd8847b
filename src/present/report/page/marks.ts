/** Cells that clash, and the letters in which two values differ. */
import { clipApart, excerpt, firstDifference } from "../../text/clip.js";
import { html } from "./dom.js";

const WIDEST_CELL = 48;

export interface Mark {
  suspect: boolean;
  rival?: string;
}

/** Shortens a column's values, and keeps different ones looking different. */
export function cutter(values: string[]): (value: string) => string {
  return clipApart(values, WIDEST_CELL);
}

/** By letter, whether it differs. Undefined where most do, since pointing at them all would tell nothing. */
function differences(own: string[], other: string[]): boolean[] | undefined {
  const common = Math.min(own.length, other.length);
  let [start, end] = [0, 0];
  while (start < common && own[start] === other[start]) start++;
  while (start + end < common && own.at(-1 - end) === other.at(-1 - end)) end++;
  const differs = own.map((letter, at) =>
    own.length === other.length ? letter !== other[at] : at >= start && at < own.length - end,
  );
  return 2 * differs.filter(Boolean).length > own.length ? undefined : differs;
}

/** `text`, with the letters underlined in which it departs from a similar `rival`. */
export function contrasted(text: string, rival = text, width = Infinity): (Node | string)[] {
  const focus = rival === text ? 0 : firstDifference(text, rival);
  const [own, other] = [text, rival].map((value) => [...excerpt(value, width, focus)]);
  const differs = differences(own, other);
  const runs: { text: string; differs: boolean }[] = [];
  own.forEach((letter, at) => {
    const last = runs.at(-1);
    if (last && last.differs === Boolean(differs?.[at])) last.text += letter;
    else runs.push({ text: letter, differs: Boolean(differs?.[at]) });
  });
  return runs.map((run) => (run.differs ? html("u", {}, run.text) : run.text));
}

/** A suspect cell has a solid frame and any other a dotted line, so colour is never the only sign. */
export function markedCell(text: string, { suspect, rival }: Mark, width = WIDEST_CELL): HTMLElement {
  return html("mark", { class: suspect ? "suspect" : "backed" }, ...contrasted(text, suspect ? rival : text, width));
}
