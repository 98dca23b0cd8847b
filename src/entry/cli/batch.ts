import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { groupBy } from "../../base/collections/group-by.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { versions } from "../../base/package.js";
import { counted, table } from "../../present/text/text.js";
import { refuseToOverwrite } from "../../present/write/files.js";
import { checkedOptions } from "../../io/options.js";
import { publicAddress } from "../../io/sources/address.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { checkOptions } from "../../tasks/pipeline/task.js";
import { contentHash, expandFiles, inShard, jobKey, tablesNamedIn, type Job } from "../batch/jobs.js";
import { recordsCsv } from "../batch/records-csv.js";
import {
  abridged,
  FORMAT,
  holdsRecords,
  readRecords,
  ResultsFile,
  type BatchRecord,
  type Status,
} from "../batch/results-file.js";
import { runJob } from "../batch/run-job.js";
import { BATCH_TASKS, COMMANDS } from "../commands.js";
import { optionsFor, type Flags } from "./flags.js";
import { inputOf } from "./input-flags.js";
import type { Invocation } from "./program.js";
import type { Terminal } from "./terminal.js";

interface BatchFlags extends Flags {
  task: string;
  jobs?: number;
  memory: number;
  resume?: boolean;
  shard?: string;
}

const STATUSES: Status[] = ["ok", "error", "timeout", "mismatch"];
/** Between looks for a Ctrl-C. Nobody notices so short a wait. */
const TICK_MILLISECONDS = 50;

function jobsOf(files: string[], flags: BatchFlags): Job[] {
  if (flags.count && flags.task !== "repairs") throw refusal("--count counts repairs", "add --task repairs");
  const task = flags.count ? "count" : flags.task;
  const input = inputOf(flags);
  const hasTableOptions = Object.values(input.tableOptions!).some((value) => value !== undefined);
  const recorded = {
    ...input,
    db: input.db && publicAddress(input.db),
    tableOptions: hasTableOptions ? checkedOptions(input.tableOptions!) : undefined,
  };
  // Every flag that was given goes in, so that one that the task does not take is refused.
  const given = Object.assign(
    {},
    ...BATCH_TASKS.map((any) => optionsFor(COMMANDS[any].task, { ...flags, query: undefined })),
  ) as Options;
  const listed = (name: "engine" | "semantics", usual: string): (string | undefined)[] => {
    const names = flags[name] ?? (name in COMMANDS[task].task.options ? usual : undefined);
    return names === undefined ? [undefined] : [...new Set(names.split(",").map((one) => one.trim()))];
  };
  const settings = listed("engine", "auto").flatMap((engine) =>
    listed("semantics", "subset").flatMap((semantics) =>
      [...new Set(flags.query ?? [undefined])].map((query) => ({ ...given, query, engine, semantics }) as Options),
    ),
  );
  for (const options of settings) checkOptions(task, COMMANDS[task].task, options);
  const all = files.flatMap((file) => settings.map((options) => ({ file, options })));
  const belongs = inShard(flags.shard);
  const own = all.filter((_, position) => belongs(position));
  const hashes = new Map(
    [...new Set(own.map(({ file }) => file))].map((file) => [file, contentHash(file, flags.facts)]),
  );
  return own.map(({ file, options }) => ({
    file,
    hash: hashes.get(file) ?? null,
    task,
    options: { ...options, limit: flags.all ? "all" : options.limit, ...recorded },
  }));
}

function summary(records: BatchRecord[], terminal: Terminal): string[] {
  const groups = groupBy(records, ({ options }) => `${options.engine ?? "-"} ${options.semantics ?? "-"}`);
  const rows = [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([setting, own]) => [
      ...setting.split(" "),
      String(own.length),
      ...STATUSES.map((status) => String(own.filter((record) => record.status === status).length)),
      own.reduce((sum, { times }) => sum + times.total, 0).toFixed(1),
    ]);
  return table(["engine", "semantics", "jobs", ...STATUSES, "seconds"], rows, terminal.screen);
}

export async function batch(invocation: Invocation, terminal: Terminal): Promise<number> {
  const flags = invocation.flags as BatchFlags;
  const files = expandFiles(invocation.files);
  const asTable = flags.format === "csv";
  const stored = files.find(holdsRecords);
  if (stored !== undefined) {
    if (!asTable || !files.every(holdsRecords))
      throw refusal(
        `${stored} holds a batch's records, and is no specification`,
        "for a table of them, give only records, and --format csv; to go on with them, use --out and --resume",
      );
    if (flags.out !== undefined) throw refusal("--out takes the records of a run", "send the table to a file with >");
    for (const line of recordsCsv(files.flatMap((file) => readRecords(file).records))) terminal.write(line);
    return 0;
  }
  if (asTable && flags.out?.toLowerCase().endsWith(".csv"))
    throw refusal("--out takes the records, which are JSON Lines", "send the table to a file with >");
  const jobs = jobsOf(files, flags);
  if (flags.resume && flags.out === undefined)
    throw refusal("--resume needs the results so far", "name them with --out");
  if (flags.out !== undefined)
    refuseToOverwrite([flags.out], [...files, ...files.flatMap((file) => tablesNamedIn(file, flags.facts))]);
  const out = flags.out === undefined ? undefined : new ResultsFile(flags.out, Boolean(flags.resume));
  const earlier = new Map(out?.earlier.map((record) => [jobKey(record), record]));
  const records = jobs.flatMap((job) => earlier.get(jobKey(job)) ?? []);
  const pending = jobs.filter((job) => !earlier.has(jobKey(job))).values();
  if (records.length > 0) terminal.note(`${counted(records.length, "job")} already done.`);

  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const ticker = setInterval(() => {
    if (Atomics.load(terminal.launch.interrupt, 0) !== 0) stop.abort();
    terminal.progress(() => `${records.length} of ${jobs.length} jobs done`);
  }, TICK_MILLISECONDS);
  const work = async (): Promise<void> => {
    for (const job of pending) {
      const outcome = !stop.signal.aborted && (await runJob({ job, db: flags.db, memory: flags.memory }, stop.signal));
      if (!outcome) continue;
      const record: BatchRecord = { format: FORMAT, ...job, versions: versions(), ...outcome };
      if (out) out.append(record);
      else if (!asTable) terminal.print([JSON.stringify(record)]);
      records.push(abridged(record));
      const setting =
        [flags.query?.[1] && job.options.query, job.options.engine, job.options.semantics].filter(Boolean).join(", ") ||
        job.task;
      terminal.note(
        `[${records.length}/${jobs.length}] ${outcome.status} ${job.file} (${setting})${outcome.error ? `: ${outcome.error.message.split("\n")[0]}` : ""}`,
      );
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(jobs.length, flags.jobs ?? availableParallelism()) }, work));
  } finally {
    stop.abort();
    clearInterval(ticker);
    out?.close();
  }
  const order = new Map(jobs.map((job, position) => [jobKey(job), position]));
  if (asTable)
    for (const line of recordsCsv(records.sort((a, b) => order.get(jobKey(a))! - order.get(jobKey(b))!)))
      terminal.write(line);
  if (out && !asTable) terminal.print(summary(records, terminal));
  else terminal.noteLines(summary(records, terminal));
  if (records.length < jobs.length)
    terminal.note(
      `Interrupted with ${counted(jobs.length - records.length, "job")} to go${out ? "; --resume goes on from here" : ""}.`,
    );
  return records.some(({ status }) => status === "mismatch") ? 4 : records.length < jobs.length ? 3 : 0;
}
