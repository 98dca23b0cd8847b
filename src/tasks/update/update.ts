/** View updates (Section 8.6): the changes that make facts of views false or true, and what else those disturb. */
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { LIMITS } from "../../base/limits.js";
import type { Update, UpdateOptions, UpdateResult } from "../../base/types.js";
import { AspUpdates } from "../../engines/asp/updates.js";
import { NativeUpdates } from "../../engines/native/updates.js";
import type { Plan } from "../../engines/plan/plan.js";
import { usesAsp } from "../../engines/problem.js";
import type { UpdateSearch } from "../../engines/updates.js";
import type { Item } from "../../model/database.js";
import { checked, compareMembers, compareValues, type Both } from "../pipeline/cross-check.js";
import { firstSets, sparingLast } from "../pipeline/listing.js";
import type { Loaded } from "../pipeline/load.js";
import { BY_ENGINE, LIMIT, LIMITING, refuseIf } from "../pipeline/options.js";
import type { Task } from "../pipeline/task.js";
import { listRepairs } from "../repairs.js";
import { whyNoUpdate } from "./obstacle.js";
import { namedAtoms, namesAtoms, REQUEST, updateProblem } from "./request.js";

export interface UpdateOutcome {
  result: UpdateResult;
  /** The items of each update in the result, or else those of its `best`. */
  sets: Item[][];
  search: UpdateSearch;
  plan: Plan;
}

function describe({ db }: Loaded, search: UpdateSearch, set: Item[]): Update {
  const { values } = db;
  const effects = search
    .sideEffects(set)
    .sort((a, b) => (a.name === b.name ? values.compareLists(a.values, b.values) : a.name < b.name ? -1 : 1));
  return {
    set: set.toSorted(ascending).map((tuple) => db.id(tuple)),
    size: set.reduce((sum, tuple) => sum + db.weightOf(tuple), 0),
    sideEffects: effects.map((fact) => (fact.becomes ? "+" : "-") + values.showAtom(fact.name, fact.values)),
  };
}

function findUpdates(spec: Loaded, options: UpdateOptions, context: Context): UpdateOutcome {
  const { least = "side-effects", limit = LIMITS.listedSets, engine = "auto" } = options;
  const named = namedAtoms(spec, options);
  const problem = updateProblem(spec, named, options, context);
  const search = new (usesAsp(engine) ? AspUpdates : NativeUpdates)(problem, context);
  const plan = problem.demands;
  const constraints = [...spec.constraints, ...named.map(({ demand }) => demand)];
  function* candidates(): Generator<Item[]> {
    if (least === "subset") yield* listRepairs({ ...spec, priorities: [], constraints }, { engine }, context).sets;
    else yield* sparingLast(search.best(), limit, context);
  }
  const { sets, result: listing } = firstSets(candidates(), limit, context);
  const described: { set: Item[]; update: Update }[] = [];
  const stopped =
    context.untilStopped(() => sets.forEach((set) => described.push({ set, update: describe(spec, search, set) }))) ??
    listing.stopped;
  described.sort(({ update: a }, { update: b }) => a.sideEffects.length - b.sideEffects.length || a.size - b.size);
  const result: UpdateResult = {
    complete: listing.complete && !stopped,
    stopped,
    updates: described.map(({ update }) => update),
  };
  if (described.length > 0) return { result, sets: described.map(({ set }) => set), search, plan };
  const { incumbent, lower } = search;
  if (incumbent)
    result.best = {
      ...describe(spec, search, incumbent),
      [least === "size" ? "sizeAtLeast" : "sideEffectsAtLeast"]: lower,
    };
  else if (result.complete) context.untilStopped(() => (result.reason = whyNoUpdate(spec, named, context)));
  return { result, sets: incumbent ? [incumbent] : [], search, plan };
}

/** Cut lists need not hold the same updates. Then the best must cost the same, and ASP's are judged natively. */
function compareUpdates([asp, native]: Both<UpdateOutcome>, spec: Loaded, { least }: UpdateOptions): void {
  const show = ({ set, sideEffects }: Update): string => `{${set.join(", ")}} with {${sideEffects.join(", ")}}`;
  const isWhole = asp.result.complete && native.result.complete;
  const others = isWhole ? native.result.updates : asp.sets.map((set) => describe(spec, native.search, set));
  compareMembers("update", [asp.result.updates.map(show), others.map(show)]);
  const costs = ({ result: { updates } }: UpdateOutcome): string =>
    `${updates[0]?.sideEffects.length} side effects at size ${updates[0]?.size}`;
  if (least !== "subset") compareValues("the cost of a best update", [costs(asp), costs(native)]);
}

export const runUpdate = checked(findUpdates, compareUpdates);

export const updateTask: Task<UpdateOptions, UpdateResult> = {
  reads: "all rows",
  options: { ...REQUEST, limit: LIMIT, ...LIMITING, ...BY_ENGINE },
  refuse: (options) =>
    refuseIf(!namesAtoms(options), "update needs --delete or --insert", "name a fact, as in --delete 'reads(ann,pay)'"),
  solve: (spec, options, context) => runUpdate(spec, options, context).result,
  nothing: { updates: [] },
};
