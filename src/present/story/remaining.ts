/** The conflicts that `fix` leaves, told by the rows that are suspect in them. */
import type { Context } from "../../base/context.js";
import type { Spec } from "../../model/rules.js";
import { constraintsOf } from "../../tasks/fix/conflicts.js";
import type { Fixes } from "../../tasks/fix/fix.js";
import { withCorrections } from "../../tasks/fix/guard.js";
import { heading, wrap, type Screen } from "../text/text.js";
import { bestEffort } from "../../tasks/explain/best-effort.js";
import { decisive, NOT_LOOKED_UP, reasons } from "./clash-table.js";
import { findInvolvements } from "../../tasks/explain/involvements.js";

/** Of the `most` rows with the most conflicts, those that do not have the majority on their side. */
export function remainingLines(spec: Spec, fixes: Fixes, most: number, screen: Screen, context: Context): string[] {
  const { db } = spec;
  const { remaining, corrections, cut } = fixes;
  if (remaining.length === 0) return [];
  const conflicts = new Map<number, number>();
  for (const tuple of remaining.flat()) conflicts.set(tuple, (conflicts.get(tuple) ?? 0) + 1);
  const ranked = [...conflicts].sort(([a, x], [b, y]) => y - x || a - b).map(([tuple]) => tuple);
  const asked = ranked.slice(0, most);
  const told = bestEffort(context, (own) =>
    withCorrections(corrections, () => {
      const involvementsOf = findInvolvements(
        { plan: constraintsOf(spec, spec.constraints, own), answer: [] },
        asked,
        "tuple",
        own,
      );
      return asked.flatMap((tuple) => {
        const found = decisive(involvementsOf(tuple));
        return found[0]?.suspect === false ? [] : { tuple, why: reasons(db, found) };
      });
    }),
  );
  const rows = (told?.length ? told : asked.map((tuple) => ({ tuple, why: [] }))).sort((a, b) => a.tuple - b.tuple);
  const lines = ["", ...heading("Still in conflict", screen)];
  for (const { tuple, why } of rows) {
    const [first, ...more] = why;
    lines.push(...wrap(db.id(tuple) + (first ? `: ${first}` : ""), screen, "  ", "      "));
    for (const reason of more) lines.push(...wrap(reason, screen, "    ", "      "));
  }
  const notes = [
    remaining[0].length === 0 && "A constraint is violated by the data as a whole; whydl causes says which.",
    !told && NOT_LOOKED_UP,
    (cut || ranked.length > most) && "These are the rows with the most conflicts: use --all for every one.",
  ];
  return [...lines, ...notes.flatMap((note) => (note ? wrap(note, screen) : []))];
}
