/** The one table of commands. The command line, its help, the library and batches all read it. */
import type { Context } from "../base/context.js";
import type { Result, RunOptions } from "../base/types.js";
import { showAnswers } from "../present/output/answers.js";
import { showCauses } from "../present/output/causes.js";
import { showCount } from "../present/output/count.js";
import { showDiscovered } from "../present/output/discover.js";
import { showFix } from "../present/output/fix.js";
import type { OutputFormat, Show } from "../present/output/printer.js";
import { showProgram } from "../present/output/program.js";
import { showAnswersOrRanges } from "../present/output/ranges.js";
import { COMPARE, showCausesOrScores } from "../present/output/scores.js";
import { showSets } from "../present/output/sets.js";
import { showUpdates } from "../present/output/updates.js";
import { showValidation } from "../present/output/validation.js";
import { showVerdict } from "../present/output/verdict.js";
import { showWhy } from "../present/output/why.js";
import { showWrittenRepair } from "../present/output/written-repair.js";
import { showReport } from "../present/report/show.js";
import type { Input } from "../lang/files.js";
import { APPROXIMATE, causesTask } from "../tasks/causes.js";
import { conflictsTask } from "../tasks/conflicts.js";
import { answersOrRanges } from "../tasks/consistent-answers.js";
import { contingencySets } from "../tasks/contingency-sets.js";
import { diagnoses } from "../tasks/diagnoses.js";
import { discover } from "../tasks/discover/discover.js";
import { emitTask } from "../tasks/emit.js";
import { fix } from "../tasks/fix/fix.js";
import type { Loaded } from "../tasks/pipeline/load.js";
import { LIMIT, option, refuseBoth, SOLVING, type OptionSpec, type OptionSpecs } from "../tasks/pipeline/options.js";
import { checkOptions, runTask, type AnyTask } from "../tasks/pipeline/task.js";
import { queryTask } from "../tasks/query.js";
import { repairCount } from "../tasks/repair-count.js";
import { repairsTask } from "../tasks/repairs.js";
import { causesOrScores, SCORE } from "../tasks/scores.js";
import { updateTask } from "../tasks/update/update.js";
import { validateTask } from "../tasks/validate/validate.js";
import { verifyTask } from "../tasks/verify.js";
import { whyTask } from "../tasks/why.js";

/** What people want to do, in the order of `--help`. */
export const PURPOSES = {
  clean: "Check and clean data:",
  explain: "Explain an answer or a violation:",
  repair: "Repair and diagnose:",
  connect: "Work with other tools:",
};

export interface Help {
  purpose: keyof typeof PURPOSES;
  summary: string;
  /** What follows the command's name. It runs in a checkout, and in the installed package's folder. */
  example: string;
}

export interface Command {
  task: AnyTask;
  show: Show<never>;
  /** Absent where another command's flag leads here. */
  help?: Help;
  /** The command line's flags, beyond the task's options. */
  flags?: OptionSpecs;
  /** The choices of `--format` beyond the usual ones. With "none", the command prints no result and lacks the flag. */
  formats?: OutputFormat[] | "none";
  /** Whether `batch` offers it, as it does by default. */
  inBatch?: boolean;
  /** The command that takes over for these flags or, once it is loaded, for this specification. */
  instead?(flags: Record<string, unknown>, spec?: Loaded): string | undefined;
}

export const SHOW_ALL = option("--all", "list and show everything");
export const COUNT_REPAIRS = option("--count", "count the repairs instead of listing them");
const writing = (what: string): OptionSpec => option("--write <dir>", `write ${what} there`, "text");
const LISTING = { limit: LIMIT, all: SHOW_ALL };
const OUT = option("--out <file>", "where to write the page (default: report.html)", "text");

const STAFF = "examples/staff/staff.dl";
const ACCESS = "examples/access.dl";

function about(purpose: Help["purpose"], summary: string, example: string): Help {
  return { purpose, summary, example };
}

function countOrWrite({ count, write, limit, all, format }: Record<string, unknown>): string | undefined {
  const asked = [
    count && "--count",
    write !== undefined && "--write",
    format === "sql" && "--format sql",
    (limit ?? all) && "--limit or --all",
  ].filter(Boolean);
  refuseBoth(asked.length > 1, `${asked[0]} cannot be combined with ${asked[1]}`);
  return count ? "count" : write === undefined && format !== "sql" ? undefined : "write";
}

const causesOrDiagnoses: AnyTask = {
  ...causesTask,
  solve(spec, options, context) {
    if (!spec.theory) return causesTask.solve(spec, options, context);
    checkOptions("diagnose", diagnoses, options);
    return diagnoses.solve(spec, options, context);
  },
};

const reportTask: AnyTask = {
  ...causesOrScores,
  options: {
    out: OUT,
    ...SOLVING,
    approximate: APPROXIMATE,
    score: { ...SCORE, help: "add a column of shapley or banzhaf values" },
  },
  takesQueries: false,
};

export const COMMANDS: Record<string, Command> = {
  validate: {
    task: validateTask,
    show: showValidation,
    help: about("clean", "whether the data meets its constraints; exits 1 if not", `${STAFF} --allow 3`),
    formats: ["junit"],
  },
  query: {
    task: queryTask,
    show: showAnswers(queryTask),
    help: about("explain", "the query's answers on the data as it is", STAFF),
    flags: LISTING,
  },
  why: {
    task: whyTask,
    show: showWhy,
    help: about("explain", "how an answer was derived, or how close a false one comes", ACCESS),
    flags: { all: SHOW_ALL },
    formats: ["dot"],
  },
  causes: {
    task: causesOrScores,
    show: showCausesOrScores,
    help: about("explain", "which tuples caused this answer or violation, and how much", ACCESS),
    flags: { ...LISTING, compare: COMPARE },
  },
  contingencies: {
    task: contingencySets,
    show: showSets("contingencies", contingencySets),
    help: about(
      "explain",
      "what else must go before one tuple decides the matter",
      `${ACCESS} --tuple "member(staff,reporting)"`,
    ),
    flags: LISTING,
  },
  repairs: {
    task: repairsTask,
    show: showSets("repairs", repairsTask),
    help: about("repair", "which smallest changes fix the violations", `${STAFF} --semantics cardinality`),
    flags: { ...LISTING, count: COUNT_REPAIRS, write: writing("the tables of a smallest repair") },
    formats: ["sql"],
    instead: countOrWrite,
  },
  count: { task: repairCount, show: showCount },
  write: { task: repairsTask, show: showWrittenRepair, inBatch: false },
  update: {
    task: updateTask,
    show: showUpdates,
    help: about(
      "repair",
      "which changes make a view's fact false or true, and disturb the least",
      `${ACCESS} --delete "reads(intern,payroll)"`,
    ),
    flags: { ...LISTING, write: writing("the tables of a best update") },
    formats: ["sql"],
  },
  conflicts: {
    task: conflictsTask,
    show: showSets("conflicts", conflictsTask),
    help: about("repair", "the minimal sets of tuples that cannot all stay", STAFF),
    flags: LISTING,
    formats: ["dot"],
  },
  diagnose: {
    task: diagnoses,
    show: showSets("diagnose", diagnoses),
    help: about("repair", "which components, if abnormal, explain the observations", "examples/circuit.dl"),
    flags: LISTING,
  },
  answers: {
    task: answersOrRanges,
    show: showAnswersOrRanges,
    help: about("repair", "what holds however the violations are fixed", STAFF),
    flags: LISTING,
  },
  verify: {
    task: verifyTask,
    show: showVerdict,
    help: about(
      "repair",
      "check a repair or a minimal contingency set",
      'examples/paper/example-01.dl --remove "s(a3)"',
    ),
  },
  discover: {
    task: discover,
    show: showDiscovered,
    help: about("clean", "which dependencies, keys, foreign keys and sums nearly hold", "examples/orders/orders.csv"),
    flags: LISTING,
  },
  fix: {
    task: fix,
    show: showFix,
    help: about(
      "clean",
      "which cells are probably wrong, and what they should be",
      'examples/staff/staff.csv --fd "zip -> city"',
    ),
    flags: { all: SHOW_ALL, write: writing("the corrected tables") },
    formats: ["sql"],
  },
  emit: {
    task: emitTask,
    show: showProgram,
    help: about("connect", "print an ASP program for stock clingo", STAFF),
    formats: "none",
    inBatch: false,
  },
  solve: {
    task: causesOrDiagnoses,
    show: showCauses,
    help: about("explain", "diagnose if the files describe components, otherwise causes", ACCESS),
    flags: LISTING,
    instead: (_, spec) => spec?.theory && "diagnose",
  },
  report: {
    task: reportTask,
    show: showReport,
    help: about("explain", "write a self-contained HTML page", `${STAFF} --out report.html`),
    formats: "none",
    inBatch: false,
  },
};

/** The commands that are no task. */
export const TOOLS = {
  batch: about(
    "connect",
    "run one task on many files, each job in its own process",
    '"examples/staff/*.dl" --task validate',
  ),
  lsp: about("connect", "a language server for editors", "--stdio"),
};

export const BATCH_TASKS = Object.keys(COMMANDS).filter((name) => COMMANDS[name].inBatch ?? true);

/** One whole run on this thread, for the library and for batches. */
export function run(name: string, input: Input, options: RunOptions, context: Context): Result | string {
  return runTask(name, COMMANDS[name].task, input, options, context);
}
