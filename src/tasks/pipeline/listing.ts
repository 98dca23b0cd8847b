/** What the tasks whose result is a list of sets share: the limit, the order and the cross-check. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { sortUnique } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { LIMITS } from "../../base/limits.js";
import type { Result, SetsResult } from "../../base/types.js";
import type { Item } from "../../model/database.js";
import { bestSoFar, publishBest } from "../smallest-repair.js";
import { checked, compareMembers, compareValues, disagree, SIDES, type Both } from "./cross-check.js";
import type { Loaded } from "./load.js";
import { objectionTo } from "./objections.js";
import { LIMIT, SOLVING, type Options, type OptionSpecs } from "./options.js";
import type { NamedSpace } from "./spaces.js";
import type { Task } from "./task.js";

export interface Listing extends NamedSpace {
  /** Lazy; the items of a set are in no particular order. */
  sets: Iterable<Item[]>;
  /** The item that was taken out of each repair, to leave a contingency set. */
  cause?: Item;
  minimum: boolean;
  /** Whether the sets are the smallest repairs of the whole space. */
  isOptimum?: boolean;
  /** A cut list of these sets cannot be checked one by one, so `--check` compares them all. */
  checkedInFull?: boolean;
}

/** Up to this limit a list is sorted. Under a higher one it streams, in the order found. */
const SORTED_UP_TO = 10_000;
/** A set of up to so many items is sorted in place by insertion, which spares it two copies. */
const SHORT_SET = 40;

function bySizeThenItems(a: Item[], b: Item[]): number {
  const at = a.findIndex((item, index) => item !== b[index]);
  return a.length - b.length || (at < 0 ? 0 : a[at] - b[at]);
}

function sorted(set: Item[]): Item[] {
  if (set.length > SHORT_SET) return Array.from(new Int32Array(set).sort());
  sortUnique(set, set.length);
  return set;
}

/** Passes on at most `limit` sets, each in input order. The sets must be the caller's to reorder. */
function drain(sets: Iterable<Item[]>, limit: number, onSet: (set: Item[]) => void, context: Context): Result {
  const held: Item[][] = [];
  let count = 0;
  context.detail = () => `${count} listed`;
  const stopped = context.untilStopped(() => {
    for (const set of sets) {
      context.poll(set.length + 1);
      if (++count > limit) return;
      if (limit <= SORTED_UP_TO) held.push(sorted(set));
      else onSet(sorted(set));
    }
  });
  held.sort(bySizeThenItems).forEach((set) => onSet(set));
  context.count("sets", Math.min(count, limit));
  return { complete: !stopped && count <= limit, stopped };
}

/** The same, for sets that are to be kept. */
export function firstSets(all: Iterable<Item[]>, limit: number, context: Context): { sets: Item[][]; result: Result } {
  const sets: Item[][] = [];
  return { sets, result: drain(all, limit, (set) => sets.push(set), context) };
}

type Collected = { listing: Listing } & ReturnType<typeof firstSets>;

/** Cut lists need not hold the same sets, so each side then checks the other's by the definition. */
function compareSets(both: Both<Collected>, context: Context): void {
  const [asp, native] = both;
  const show = (set: Item[]): string => `{${set.map(native.listing.id).join(", ")}}`;
  if (asp.result.complete && native.result.complete)
    return compareMembers("set", [asp.sets.map(show), native.sets.map(show)]);
  compareValues("the completeness of the list", [asp.result.complete, native.result.complete]);
  const { weightOf, minimum } = asp.listing;
  const weigh = (set?: Item[]): number | undefined => set?.reduce((sum, item) => sum + weightOf(item), 0);
  if (minimum) compareValues("the size of the smallest set", [weigh(asp.sets[0]), weigh(native.sets[0])]);
  both.forEach(({ sets }, side) => {
    const judge = both[1 - side].listing;
    for (const set of sets) {
      const repair = judge.cause === undefined ? set : [judge.cause, ...set];
      const objection = objectionTo(repair, judge, judge.problem?.semantics ?? "subset", context);
      if (objection) disagree(`${SIDES[side]} finds ${show(set)}, but by ${SIDES[1 - side]} ${objection.reason}`);
    }
  });
}

export interface SetStream {
  listing: Listing;
  /** Call once. */
  pour(onSet: (set: Item[]) => void): Omit<SetsResult, "sets">;
}

/** So much more work is spent on learning whether a list of smallest sets ends at its limit. */
const WORK_FOR_ONE_MORE = 3_000_000;

/** Ends the list with a stand-in for "there may be more" if the set after the last one wanted is costly to find. */
export function* sparingLast(sets: Iterable<Item[]>, limit: number, context: Context): Generator<Item[]> {
  const iterator = sets[Symbol.iterator]();
  try {
    for (let count = 0; ; count++) {
      const next = count < limit ? iterator.next() : context.within(WORK_FOR_ONE_MORE, () => iterator.next());
      if (next?.done) return;
      yield next?.value ?? [];
    }
  } finally {
    iterator.return?.();
  }
}

function pourListing(
  listing: Listing,
  limit: number,
  onSet: (set: Item[]) => void,
  context: Context,
): Omit<SetsResult, "sets"> {
  const { sets, minimum, isOptimum, space, id } = listing;
  let count = 0;
  const counting = (set: Item[]): void => void (++count && onSet(set));
  const result = drain(minimum ? sparingLast(sets, limit, context) : sets, limit, counting, context);
  const best = result.stopped && isOptimum && count === 0 ? bestSoFar(space, context) : undefined;
  return best ? { ...result, best: publishBest(best, id) } : result;
}

export type Lister = (spec: Loaded, options: Options, context: Context) => Listing;

export function streamSets(list: Lister, spec: Loaded, options: Options, context: Context): SetStream {
  const { limit = LIMITS.listedSets } = options;
  if (!options.check) {
    const listing = list(spec, options, context);
    return { listing, pour: (onSet) => pourListing(listing, limit, onSet, context) };
  }
  const collect = (_: Loaded, own: Options): Collected => {
    const listing = list(spec, own, context);
    return { listing, ...firstSets(listing.sets, listing.checkedInFull ? Infinity : limit, context) };
  };
  const { listing, sets, result } = checked(collect, (both) => compareSets(both, context))(spec, options, context);
  const pour: SetStream["pour"] = (onSet) => {
    const { complete } = context.unhurried(() => drain(sets, limit, onSet, context));
    return { ...result, complete: complete && result.complete };
  };
  return { listing, pour };
}

export interface ListTask extends Task<Options, SetsResult> {
  list: Lister;
}

export function listTask(list: Lister, options: OptionSpecs = {}, refuse?: ListTask["refuse"]): ListTask {
  const solve: ListTask["solve"] = (spec, given, context) => {
    const { listing, pour } = streamSets(list, spec, given, context);
    const sets: string[][] = [];
    const ids = new Map<Item, string>();
    const result = pour((set) => sets.push(set.map((item) => getOrInsert(ids, item, listing.id))));
    return { ...result, sets, exogenousConflict: listing.exogenousConflict };
  };
  return { options: { ...SOLVING, limit: LIMIT, ...options }, refuse, list, solve, nothing: { sets: [] } };
}
