/** A proof as a tree for the terminal. Its length is linear in the proof's, however deep that is and whatever it shares. */
import { citationOf, shortPlace } from "../../base/diagnostics/source.js";
import type { ToldProof } from "../../tasks/explain/proofs.js";
import { clip, counted, paint, widthOf, wrap, type Screen } from "../text/text.js";

const MOST = {
  /** Unless everything is asked for, about so many lines, nearest to the answer first. */
  lines: 60,
  /** A branch that would be indented past this share of the screen goes on as a tree of its own. */
  indentation: 0.4,
  /** A cell may be of any length. */
  characters: 600,
  /** The notes of lines up to this width stand in one column. */
  alignedWidth: 60,
};

interface Line {
  /** What stands before the first row of the text, and before those that follow. */
  branch: string;
  stem: string;
  text: string;
  note: string;
}

/** The steps come breadth first, so those that are unfolded are the first few. */
function unfoldedSteps({ steps }: ToldProof, mostLines: number): number {
  let lines = 0;
  const first = steps.findIndex(
    ({ from = [], conditions = [] }, at) => (lines += from.length + conditions.length) > mostLines && at > 0,
  );
  return first < 0 ? steps.length : first;
}

function treeLines({ steps, sources }: ToldProof, unfolded: number, deepest: number, marked?: string): Line[] {
  const lines: Line[] = [];
  const told = new Map<number, "above" | "below">();
  const roots = [0];
  for (const root of roots) {
    if (root > 0) lines.push({ branch: "", stem: "", text: "", note: "" });
    const pending: { step: number | string; branch: string; stem: string }[] = [{ step: root, branch: "", stem: "" }];
    for (let next; (next = pending.pop());) {
      const { step, branch, stem } = next;
      const add = (text: string, note = ""): void => void lines.push({ branch, stem, text, note });
      if (typeof step === "string") {
        add(step);
        continue;
      }
      const { atom, id, from, conditions = [] } = steps[step];
      if (!from) add(atom, [id !== atom && id, id === marked && "<- this tuple"].filter(Boolean).join("  "));
      else if (step >= unfolded) add(atom, "…");
      else if (branch !== "" && (told.has(step) || stem.length > deepest)) {
        if (!told.has(step)) roots.push(step);
        add(atom, `see ${told.get(step) ?? told.set(step, "below").get(step)}`);
      } else {
        told.set(step, "above");
        const place = shortPlace(sources[step].rule!.span);
        add(atom, place === atom ? "" : place);
        [...from, ...conditions].reverse().forEach((child, fromEnd) =>
          pending.push({
            step: child,
            branch: stem + (fromEnd === 0 ? "└─ " : "├─ "),
            stem: stem + (fromEnd === 0 ? "   " : "│  "),
          }),
        );
      }
    }
  }
  return lines;
}

/** The tree, and then each rule that it uses. The stored tuple whose id is `marked` is pointed at. */
export function* proofLines(
  proof: ToldProof,
  screen: Screen,
  everything: boolean,
  indent = "",
  marked?: string,
): Generator<string> {
  const unfolded = unfoldedSteps(proof, everything ? Infinity : MOST.lines);
  const lines = treeLines(proof, unfolded, MOST.indentation * screen.width, marked);
  const widths = lines.map(({ branch, text }) => indent.length + branch.length + widthOf(text));
  const column = widths.reduce((widest, width) => (width <= MOST.alignedWidth ? Math.max(widest, width) : widest), 0);
  for (const { branch, stem, text, note } of lines) {
    const hanging = `${indent + stem}   `;
    const rows =
      text === "" ? [""] : wrap(everything ? text : clip(text, MOST.characters), screen, indent + branch, hanging);
    const last = rows.at(-1)!;
    const padded = last + " ".repeat(Math.max(0, column - widthOf(last)) + 2);
    const [inline, ...more] = wrap(note, screen);
    if (inline === undefined) yield* rows;
    else if (more.length === 0 && widthOf(padded + inline) <= screen.width)
      yield* rows.with(-1, padded + paint(inline, "dim", screen));
    else yield* [...rows, ...wrap(note, screen, hanging).map((row) => paint(row, "dim", screen))];
  }
  const spans = new Set(proof.sources.slice(0, unfolded).flatMap(({ rule }) => rule?.span ?? []));
  if (spans.size > 0) yield "";
  for (const span of [...spans].sort((a, b) => a.source.name.localeCompare(b.source.name) || a.start - b.start))
    yield* wrap(`${shortPlace(span)}  ${citationOf(span)}`, screen, indent, `${indent}    `).map((row) =>
      paint(row, "dim", screen),
    );
  const folded = proof.steps.slice(unfolded).filter(({ from }) => from).length;
  if (folded > 0)
    yield* wrap(
      `The proof goes on at each …, for ${counted(folded, "more derived atom")}: use --all, or ask whydl why about one with --query.`,
      screen,
      indent,
    );
}
