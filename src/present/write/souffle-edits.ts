/** Whether the copy of a Soufflé program can show a repair. Where it cannot, nothing is written. */
import { dirname, resolve } from "node:path";
import { groupBy } from "../../base/collections/group-by.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import type { Unit } from "../../model/database.js";
import type { Spec } from "../../model/rules.js";

const HINT = "list the repair without --write, and edit the program";

/** `edits` are the places in any file that the repair changes. */
export function checkSouffleEdits({ db, inputs }: Spec, edits: Span[], unit: Unit): void {
  const files = inputs.files.filter(({ format }) => format === "souffle");
  if (files.length === 0) return;
  if (new Set(files.map(({ path = "" }) => dirname(resolve(path)))).size > 1)
    throw refusal("this Soufflé program has files in several folders, so its copy would not find them", HINT);
  const keyOf = ({ source, start }: Span): string => `${start} ${source.name}`;
  const facts = groupBy(
    [...db.relations.values()].flatMap(({ name, factSpans }) => factSpans.flat().map((span) => ({ name, span }))),
    ({ span }) => keyOf(span),
  );
  for (const edit of edits.filter(({ source }) => files.some((file) => file.source === source))) {
    const [fact, other] = facts.get(keyOf(edit)) ?? [];
    if (!fact) continue;
    if (unit === "cell") throw refusal("a cell of this fact is to change, but Soufflé has no null", HINT, edit);
    const written = /^(?:[\w?]+\.)*([\w?]+) ?\(.*\.$/.exec(quoteOf(edit))?.[1];
    if (other || written !== fact.name.split(".").at(-1))
      throw refusal(`${fact.name} is to lose a fact that comes from a macro, or stands for several`, HINT, edit);
  }
}
