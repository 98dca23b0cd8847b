/** Parses the arguments, and prints the help. */
import { existsSync } from "node:fs";
import { Command as Program, Option } from "commander";
import { withoutPasswords } from "../../base/diagnostics/passwords.js";
import { versions } from "../../base/package.js";
import { formatByName } from "../../io/sources/sources.js";
import { kindByName } from "../../lang/kinds.js";
import { COMMON, option, QUERIES, type OptionSpecs } from "../../tasks/pipeline/options.js";
import {
  SHOW_ALL,
  BATCH_TASKS,
  COMMANDS,
  COUNT_REPAIRS,
  PURPOSES,
  TOOLS,
  type Command,
  type Help,
} from "../commands.js";
import { flagFor, whole, type Flags } from "./flags.js";
import { INPUT_FLAGS } from "./input-flags.js";
import type { Terminal } from "./terminal.js";

export interface Invocation {
  name: string;
  files: string[];
  flags: Flags;
  /** The flags that take one value, and were given different ones. */
  repeated: string[];
}

const FILES = ".dl and .sql files, tables, databases, lists of constraints or hypergraphs";
const STATS = option("--stats", "report time and size for each stage");
const USUAL_FORMATS = ["table", "json", "jsonl", "csv"];

function commandFlags({ task, flags, formats = [] }: Command): Option[] {
  const own = { ...task.options, ...flags, ...(task.takesQueries && { query: QUERIES }) };
  if (formats === "none") return [...Object.values(own), COMMON.strict, STATS].map(flagFor);
  const format = new Option("--format <name>", "how to print the result").choices([...USUAL_FORMATS, ...formats]);
  return [format.default("table"), ...Object.values({ ...own, ...COMMON, stats: STATS }).map(flagFor)];
}

function batchFlags(): Option[] {
  const specs = Object.assign({}, ...BATCH_TASKS.map((name) => COMMANDS[name].task.options)) as OptionSpecs;
  const shared = [...Object.values({ ...specs, ...COMMON }), SHOW_ALL, COUNT_REPAIRS].map(flagFor);
  for (const flag of shared.filter((any) => ["engine", "semantics"].includes(any.name()))) {
    flag.description += "; a list runs each";
    flag.argParser((text: string, earlier?: string) => (earlier ? `${earlier},${text}` : text));
  }
  shared.find((flag) => flag.name() === "query")!.description += "; repeat it to run each";
  return [
    new Option("--format <name>", "csv prints a table with a row for each job")
      .choices(["jsonl", "csv"])
      .default("jsonl"),
    new Option("--task <name>", "what each job does").choices(BATCH_TASKS).default("causes"),
    new Option("--out <file>", "the JSON Lines file for the results (default: standard output)"),
    new Option("--jobs <n>", "how many run at once (default: one for each core)").argParser(whole),
    new Option("--memory <MB>", "the most memory that one job may use").argParser(whole).default(4096),
    new Option("--resume", "skip the jobs that --out already holds"),
    new Option("--shard <I/N>", "run only share I of N"),
    ...shared,
  ];
}

/** Fills as the arguments are parsed. A flag that collects its values has a list, or a longer text, after each. */
function watchForRepeats(command: Program): Set<string> {
  const repeated = new Set<string>();
  for (const flag of command.options.filter(({ required, optional }) => required || optional)) {
    let earlier: string | undefined;
    command.on(`option:${flag.name()}`, (text: string) => {
      const value: unknown = command.getOptionValue(flag.attributeName());
      const collects = Array.isArray(value) || String(value).endsWith(`,${text}`);
      if (earlier !== undefined && earlier !== text && !collects) repeated.add(flag.long!);
      earlier = text;
    });
  }
  return repeated;
}

/** A flag's column is optional, so a file's name after it is a file. `--value=a.csv` still names a column. */
function sparingFiles(args: string[]): string[] {
  const specs = Object.values(COMMANDS).flatMap(({ task }) => Object.values(task.options));
  const open = specs.filter(({ kind }) => kind === "column").map((spec) => flagFor(spec).long);
  const isFile = (text = ""): boolean =>
    Boolean(kindByName(text) ?? formatByName(text)) || (/[./]/.test(text) && existsSync(text));
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((text, at) => (open.includes(text) && at < end && isFile(args[at + 1]) ? `${text}=` : text));
}

/** Throws a CommanderError after printing help, the version or a usage error. */
export function parseArguments(terminal: Terminal): Invocation {
  let invocation: Invocation | undefined;
  const program = new Program("whydl")
    .description("Causes, responsibilities, repairs, consistent answers and diagnoses for databases.")
    .version(versions().whydl)
    .usage("COMMAND FILE... [flags]")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride()
    .showHelpAfterError("  hint: --help lists the commands and their flags")
    .configureOutput({
      writeOut: terminal.write,
      writeErr: (text) => terminal.noteLines([withoutPasswords(text.trimEnd())]),
      getOutHelpWidth: () => terminal.screen.width,
      getErrHelpWidth: () => terminal.errorScreen.width,
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    });
  const describe = (name: string, { purpose, summary, example }: Help): Program =>
    program
      .command(name)
      .helpGroup(PURPOSES[purpose])
      .summary(`${summary}\n  $ whydl ${name} ${example}`)
      .description(`${summary}\n\nExample:\n  $ whydl ${name} ${example}`);
  const takeFiles = (command: Program, files: string, flags: () => Option[]): void => {
    const name = command.name();
    command.argument("[files...]", files);
    // Only a command that is named can run or show its flags, and making those of all takes as long as a small job.
    if (!terminal.launch.args.includes(name)) return;
    for (const flag of flags()) command.addOption(flag.helpGroup("Options:"));
    for (const spec of Object.values(INPUT_FLAGS)) command.addOption(flagFor(spec).helpGroup("Input:"));
    const repeated = watchForRepeats(command);
    command.action((paths: string[], given: Flags) => {
      if (paths.length === 0 && (given.db === undefined || name === "batch"))
        command.error("error: missing required argument 'files'");
      invocation = { name, files: paths, flags: given, repeated: [...repeated] };
    });
  };
  for (const purpose of Object.keys(PURPOSES))
    for (const [name, command] of Object.entries(COMMANDS))
      if (command.help?.purpose === purpose)
        takeFiles(describe(name, command.help), FILES, () => commandFlags(command));
  takeFiles(
    describe("batch", TOOLS.batch),
    "files or globs, each one specification; or records, for --format csv",
    batchFlags,
  );
  // With --stdio, main.ts starts the server and never comes here.
  describe("lsp", TOOLS.lsp).requiredOption("--stdio", "speak the protocol on standard input and output");
  program.commandsGroup("Get help:").helpCommand("help [command]", "list a command's flags");
  program.parse(sparingFiles(terminal.launch.args), { from: "user" });
  return invocation!;
}
