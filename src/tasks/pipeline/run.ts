/** The pipeline in order: check the options, load the specification, run the task, and cross-check it if asked. */
import { load, type Loaded } from "./load.js";
import type { Item } from "../../spec/data/database.js";
import { failure } from "../../base/diagnostics/problems.js";
import { usesAsp } from "../../engines/problem.js";
import type { Input } from "../../spec/read/files.js";
import { Stopped, type Context, type StopReason } from "../../base/context.js";
import { LIMITS } from "../../base/limits.js";
import type {
  AnswersResult,
  CausesResult,
  ContingenciesOptions,
  CountResult,
  Result,
  SetsResult,
  VerifyResult,
} from "../../base/types.js";
import { findAnswers } from "../answers.js";
import { findCauses, type CausesOutcome } from "../causes.js";
import { compareAnswers, compareCauses, compareSets, compareValues, type Both } from "./cross-check.js";
import { drain } from "./drain.js";
import { emit } from "../emit.js";
import { checkOptions, type Command, type Options } from "./options.js";
import {
  listConflicts,
  listContingencies,
  listDiagnoses,
  listRepairs,
  type Listing,
  type SetCommand,
} from "../sets.js";
import { verify } from "../verify.js";

export interface Results {
  causes: CausesResult;
  contingencies: SetsResult;
  repairs: SetsResult;
  conflicts: SetsResult;
  diagnose: SetsResult;
  count: CountResult;
  answers: AnswersResult;
  verify: VerifyResult;
  emit: string;
}

export function prepare(command: Command, input: Input, options: Options, context: Context): Loaded {
  checkOptions(command, options);
  context.check();
  return load(input, options.query, context);
}

/**
 * With `check`, runs the task on both sides and compares. The native side goes first, being the quicker, so that
 * its result stands if time runs out, though marked as stopped: the check did not happen.
 */
function checked<Outcome>(
  options: Options,
  run: (options: Options) => Outcome,
  resultOf: (outcome: Outcome) => Result,
  compare: (both: Both<Outcome>) => void,
  context: Context,
): Outcome {
  if (!options.check) return run(options);
  const aspEngine = usesAsp(options.engine ?? "auto") ? options.engine : undefined;
  let outcome = run({ ...options, engine: "native" });
  const stopped =
    resultOf(outcome).stopped ??
    context.untilStopped(() => {
      const asp = run({ ...options, engine: aspEngine ?? "asp" });
      const reason = resultOf(asp).stopped;
      if (reason) throw new Stopped(reason);
      compare([asp, outcome]);
      if (aspEngine) outcome = asp;
    });
  if (stopped) Object.assign(resultOf(outcome), { complete: false, stopped });
  return outcome;
}

export function runCauses(spec: Loaded, options: Options, context: Context): CausesOutcome {
  return checked(
    options,
    (own) => findCauses(spec, own, context),
    ({ result }) => result,
    ([asp, native]) => compareCauses([asp.result, native.result]),
    context,
  );
}

const LISTERS = {
  repairs: listRepairs,
  contingencies: (spec: Loaded, options: Options, context: Context) =>
    listContingencies(spec, options as ContingenciesOptions, context),
  conflicts: listConflicts,
  diagnose: listDiagnoses,
};

export interface SetStream {
  listing: Listing;
  /** Call once. */
  pour(onSet: (set: Item[]) => void): Result;
}

export function runSets(command: SetCommand, spec: Loaded, options: Options, context: Context): SetStream {
  const { limit = LIMITS.listedSets } = options;
  if (!options.check) {
    const listing = LISTERS[command](spec, options, context);
    return { listing, pour: (onSet) => drain(listing.sets, limit, onSet, context) };
  }
  // Conflicts are compared in full: unlike repairs, a cut list of them cannot be checked one by one.
  const collect = (own: Options): { listing: Listing; sets: Item[][]; result: Result } => {
    const listing = LISTERS[command](spec, own, context);
    const sets: Item[][] = [];
    return {
      listing,
      sets,
      result: drain(listing.sets, command === "conflicts" ? Infinity : limit, (set) => sets.push(set), context),
    };
  };
  const compare = ([a, b]: Both<ReturnType<typeof collect>>): void =>
    compareSets([a.listing, b.listing], [a.sets, b.sets], [a.result.complete, b.result.complete]);
  const { listing, sets, result } = checked(options, collect, (outcome) => outcome.result, compare, context);
  const pour: SetStream["pour"] = (onSet) => {
    const { complete } = context.unhurried(() => drain(sets, limit, onSet, context));
    return { ...result, complete: complete && result.complete };
  };
  return { listing, pour };
}

function countRepairs(spec: Loaded, options: Options, context: Context): CountResult {
  const { space, minimum, exogenousConflict } = listRepairs(spec, options, context);
  const tally = { count: 0n };
  const stopped = context.untilStopped(() => space.count(minimum, tally, context));
  return stopped
    ? { complete: false, stopped, countAtLeast: String(tally.count) }
    : { complete: true, count: String(tally.count), exogenousConflict };
}

function collectSets(command: SetCommand, spec: Loaded, options: Options, context: Context): SetsResult {
  const { listing, pour } = runSets(command, spec, options, context);
  const sets: string[][] = [];
  const ids = new Map<Item, string>();
  const result = pour((set) =>
    sets.push(set.map((item) => ids.get(item) ?? ids.set(item, listing.id(item)).get(item)!)),
  );
  return { ...result, sets, exogenousConflict: listing.exogenousConflict };
}

export function solve<Name extends Command>(
  name: Name,
  spec: Loaded,
  options: Options,
  context: Context,
): Results[Name] {
  const simple = <Outcome extends Result>(
    task: (spec: Loaded, options: Options, context: Context) => Outcome,
    compare: (both: Both<Outcome>) => void,
  ): Outcome =>
    checked(
      options,
      (own) => task(spec, own, context),
      (result) => result,
      compare,
      context,
    );
  const tasks: { [Key in Command]: () => Results[Key] } = {
    causes: () => runCauses(spec, options, context).result,
    contingencies: () => collectSets("contingencies", spec, options, context),
    repairs: () => collectSets("repairs", spec, options, context),
    conflicts: () => collectSets("conflicts", spec, options, context),
    diagnose: () => collectSets("diagnose", spec, options, context),
    count: () =>
      simple(countRepairs, ([asp, native]) => compareValues("the number of repairs", [asp.count, native.count])),
    answers: () => simple(findAnswers, compareAnswers),
    verify: () => simple(verify, ([asp, native]) => compareValues("the verdict", [asp.valid, native.valid])),
    emit: () => emit(spec, options, context),
  };
  return tasks[name]();
}

/** What is reported when time runs out before anything is known. */
export function emptyResult<Name extends Command>(name: Name, stopped: StopReason): Results[Name] {
  if (name === "emit")
    throw failure("limit", `${stopped === "timeout" ? "out of time" : "interrupted"} before the program was written`);
  const fields: Partial<Record<Command, object>> = {
    causes: { results: [] },
    count: {},
    answers: { answers: [] },
    verify: { reason: "the check did not finish" },
  };
  return { complete: false, stopped, ...(fields[name] ?? { sets: [] }) } as Results[Name];
}

/** One whole run on this thread. Fields that have no value are left out of the result. */
export function run<Name extends Command>(name: Name, input: Input, options: Options, context: Context): Results[Name] {
  try {
    return withoutUndefined(solve(name, prepare(name, input, options, context), options, context));
  } catch (error) {
    if (error instanceof Stopped) return emptyResult(name, error.reason);
    throw error;
  } finally {
    context.close();
  }
}

function withoutUndefined<T>(result: T): T {
  for (const record of [result, ...((result as Partial<CausesResult>).results ?? [])] as Record<string, unknown>[]) {
    if (typeof record === "object")
      for (const key of Object.keys(record)) if (record[key] === undefined) delete record[key];
  }
  return result;
}
