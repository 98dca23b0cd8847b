/** Why there is no update: a minimal set of named atoms and constraints that no changes satisfy together. */
import { minimalWithin } from "../../algorithms/hitting-set/list/shrink.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { citationOf, shortPlace } from "../../base/diagnostics/source.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Rule } from "../../model/rules.js";
import { MOST_IDS } from "../pipeline/ids.js";
import type { Loaded } from "../pipeline/load.js";
import { listRepairs } from "../repairs.js";
import type { NamedAtom } from "./request.js";

export function whyNoUpdate(spec: Loaded, named: NamedAtom[], context: Context): string {
  const { db } = spec;
  const statements = [...groupBy(spec.constraints, ({ span }) => span).values()];
  const demands: Rule[][] = [...statements, ...named.map(({ demand }) => [demand])];
  const repairsOf = (own: number[]): ReturnType<typeof listRepairs> =>
    listRepairs({ ...spec, priorities: [], constraints: own.flatMap((at) => demands[at]) }, {}, context);
  const core = minimalWithin(range(demands.length), (own) =>
    own.length > 0 && repairsOf(own).space.unrepairable ? own : undefined,
  )!;
  const atoms = core.flatMap((at) => named[at - statements.length] ?? []);
  const aims = atoms.map(({ name, values, wanted }) => `${db.values.showAtom(name, values)} ${wanted}`).join(" and ");
  const broken = core
    .flatMap((at) => statements[at]?.[0].span ?? [])
    .map((span) => `${shortPlace(span)}: ${citationOf(span)}`)
    .join(" or ");
  if (atoms.length === 0) return `Whatever is changed, the data violates ${broken}`;
  if (broken) return `Whatever makes ${aims} violates ${broken}`;
  if (atoms.length > 1) return `No changes make ${aims} at once.`;
  const { exogenousConflict: ids = [], problem } = repairsOf(core);
  if (!atoms[0].wanted && !problem!.plan.isGeneral && ids.length > 0)
    return `No changes make ${aims}: it follows from exogenous tuples alone, ${ids.length > MOST_IDS ? "among them" : "namely"} ${ids.slice(0, MOST_IDS).join(", ")}.`;
  return db.firstCandidate < db.size
    ? `No deletions, and none of the candidates, make ${aims}.`
    : `No deletions make ${aims}, and there is nothing to insert: declare what may be with #candidate.`;
}
