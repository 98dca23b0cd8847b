/** The commands and their help. */
import { Command as Program, Option } from "commander";
import { versions } from "../../base/package.js";
import { optionsOf, type Command } from "../../tasks/pipeline/options.js";
import { flag, INPUT_FLAGS, whole, type Flags } from "./flags.js";
import type { Terminal } from "./terminal.js";

export type CommandName = Exclude<Command, "count"> | "solve" | "report" | "batch";

export interface Invocation {
  name: CommandName;
  files: string[];
  flags: Flags;
}

export const BATCH_TASKS: Command[] = [
  "causes",
  "contingencies",
  "repairs",
  "count",
  "conflicts",
  "diagnose",
  "answers",
  "verify",
];

const LISTING = ["limit", "all", "stats"];
const COMMANDS: Record<CommandName, [help: string, flags: string[]]> = {
  causes: ["which tuples caused this answer or violation, and how much", [...optionsOf("causes"), ...LISTING]],
  contingencies: ["what else must go before one tuple decides the matter", [...optionsOf("contingencies"), ...LISTING]],
  repairs: ["which smallest changes fix the violations", [...optionsOf("repairs"), ...LISTING, "count", "write"]],
  conflicts: ["the minimal sets of tuples that cannot all stay", [...optionsOf("conflicts"), ...LISTING]],
  diagnose: ["which components, if abnormal, explain the observations", [...optionsOf("diagnose"), ...LISTING]],
  answers: ["what holds however the violations are fixed", [...optionsOf("answers"), ...LISTING]],
  verify: ["check a repair or a minimal contingency set", [...optionsOf("verify"), "stats"]],
  emit: ["print an ASP program for stock clingo", [...optionsOf("emit"), "stats"]],
  solve: ["diagnose if the files describe components, otherwise causes", [...optionsOf("causes"), ...LISTING]],
  report: ["write a self-contained HTML page", [...optionsOf("count"), "approximate", "stats"]],
  batch: [
    "run one task on many files, each job in its own process",
    [...BATCH_TASKS.flatMap(optionsOf), "all", "count"],
  ],
};

function ownOptions(name: CommandName): Option[] {
  if (name === "emit") return [];
  if (name === "report") return [new Option("--out <file>", "where to write the page").default("report.html")];
  if (name !== "batch") {
    return [
      new Option("--format <name>", "how to print the result")
        .choices(["table", "json", "jsonl", "csv", ...(name === "conflicts" ? ["dot"] : [])])
        .default("table"),
    ];
  }
  return [
    new Option("--task <name>", "what each job does").choices(BATCH_TASKS).default("causes"),
    new Option("--out <file>", "the JSON Lines file for the results (default: standard output)"),
    new Option("--jobs <n>", "how many run at once (default: one for each core)").argParser(whole),
    new Option("--memory <MB>", "the most memory that one job may use").argParser(whole).default(4096),
    new Option("--resume", "skip the jobs that --out already holds"),
    new Option("--shard <I/N>", "run only share I of N"),
  ];
}

/** Throws a CommanderError after printing help, the version or a usage error. */
export function parseArguments(terminal: Terminal): Invocation {
  let invocation: Invocation | undefined;
  const program = new Program("whydl")
    .description("Causes, responsibilities, repairs, consistent answers and diagnoses for databases.")
    .version(versions().whydl)
    .exitOverride()
    .showHelpAfterError("  hint: --help lists the commands and their flags")
    .configureOutput({
      writeOut: terminal.write,
      writeErr: (text) => terminal.noteLines([text.trimEnd()]),
      getOutHelpWidth: () => terminal.screen.width,
      getErrHelpWidth: () => terminal.errorScreen.width,
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    });
  for (const [name, [help, flags]] of Object.entries(COMMANDS) as [CommandName, [string, string[]]][]) {
    const command = program.command(name).description(help);
    command.argument(
      "<files...>",
      name === "batch"
        ? "files or globs; each is one specification"
        : ".dl files, tables, HoloClean constraints or hypergraphs",
    );
    for (const option of [...ownOptions(name), ...[...new Set([...flags, ...INPUT_FLAGS])].map(flag)]) {
      if (name === "batch" && ["engine", "semantics"].includes(option.name())) {
        option.description += "; a list runs each";
        option.argParser((text: string, earlier?: string) => (earlier ? `${earlier},${text}` : text));
      }
      command.addOption(option);
    }
    command.action((files: string[], given: Flags) => void (invocation = { name, files, flags: given }));
  }
  program.parse(terminal.launch.args, { from: "user" });
  return invocation!;
}
