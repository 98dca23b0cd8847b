/** Prints the tables of docs/evidence.md. */
import { program } from "commander";
import { groupBy } from "../../src/base/collections/group-by.js";
import { whole } from "../../src/entry/cli/flags.js";
import { causes } from "../../src/entry/library/index.js";
import { markdownRow } from "../measure.js";
import { fixed, isRight, ratio, rediscovered, scores, SCORES, type Change, type Trial } from "./scoring.js";
import { ERRORS, hospital, published, sound, spoilt, trialOf, withExceptions } from "./tables.js";
import { voted } from "./vote.js";

type Row = (string | number)[];
type Section = (data: string, seed: number) => Row[] | Promise<Row[]>;

const BANDS = [0.3, 0.5, 0.7, 0.8, 0.9, 0.97];

const run = (trial: Trial, minConfidence?: number): [Trial, Change[]] => [trial, fixed(trial, minConfidence)];

function spoiltTrials(data: string, seed: number): (Trial & { kind: string })[] {
  return sound(data).flatMap((table) => Object.keys(ERRORS).map((kind) => ({ ...spoilt(table, kind, seed), kind })));
}

/** The share of right changes in each band of confidence, and their number. */
function calibration(trials: Trial[]): string[] {
  const marks = trials.flatMap((trial) => fixed(trial, BANDS[0]).map((change) => ({ trial, change })));
  const byBand = groupBy(marks, ({ change }) => BANDS.findLast((least) => change.confidence >= least));
  return BANDS.map((band) => {
    const own = byBand.get(band) ?? [];
    const right = own.filter(({ trial, change }) => isRight(trial, change)).length;
    return own.length === 0 ? "-" : `${(right / own.length).toFixed(2)} of ${own.length.toLocaleString("en")}`;
  });
}

/** Each gives a header, then rows. */
const SECTIONS: Record<string, Section> = {
  published: (data) => [
    ["Table", "Method", ...SCORES],
    ...published(data).flatMap((trial) => [
      [trial.name, "`fix`", ...scores(run(trial))],
      ["", "`fix --min-confidence 0.5`", ...scores(run(trial, 0.5))],
      ["", "plurality", ...scores([trial, voted(trial, 1, 0)])],
      ["", "4 votes and 75%", ...scores([trial, voted(trial, 4, 0.75)])],
    ]),
  ],
  discovered: (data, seed) => [
    ["Table", "Rules found", ...SCORES],
    ...[...published(data), ...sound(data).map((table) => spoilt(table, "all kinds", seed))].map((given) => {
      const { rules, trial } = rediscovered(given);
      return [trial.name, rules.length, ...scores(run(trial))];
    }),
  ],
  spoilt: (data, seed) => {
    const byKind = groupBy(spoiltTrials(data, seed), ({ kind }) => kind);
    const cell = (trial: Trial): string => {
      const [, , precision, recall, , harmed] = scores(run(trial));
      const short = (share: string | number): string => (share === "-" ? share : Number(share).toFixed(2));
      return `${short(precision)}, ${short(recall)}${harmed === 0 ? "" : ` (${harmed})`}`;
    };
    return [
      ["Errors", ...sound(data).map(({ name }) => name)],
      ...Array.from(byKind, ([kind, trials]) => [kind, ...trials.map(cell)]),
    ];
  },
  exceptions: (data) => [
    ["Table", "Rules", "Rows", "Cells changed"],
    ...withExceptions(data).map((table) => {
      const trial = trialOf(table);
      return [
        table.name,
        trial.input.fds!.map((fd) => `\`${fd}\``).join(", "),
        table.grid.length - 1,
        fixed(trial).length,
      ];
    }),
  ],
  calibration: (data, seed) => [
    ["Table", ...BANDS.map((least, at) => `${least} to ${((BANDS[at + 1] ?? 1) - 0.01).toFixed(2)}`)],
    ...Array.from(
      groupBy([...published(data), ...spoiltTrials(data, seed)], ({ name }) => name),
      ([name, trials]) => [name, ...calibration(trials)],
    ),
  ],
  responsibility: async (data) => {
    const { input, dirty, clean } = hospital(data);
    const wrong = new Set(
      dirty.flatMap((cells, row) => (String(cells) === String(clean[row]) ? [] : `hospital#${row}`)),
    );
    const [ranking] = (await causes({ files: input.files })).results;
    const row = (title: string, found: { id: string }[]): Row => {
      const right = found.filter(({ id }) => wrong.has(id)).length;
      return [title, found.length, right, ratio(right, found.length), ratio(right, wrong.size)];
    };
    const most = ranking.causes.filter(({ size }) => size === ranking.smallest);
    return [
      ["Rows", "How many", "With an error", "Precision", "Recall"],
      row("In some violation", ranking.causes),
      row("Most responsible", most),
    ];
  },
};

async function printSections(data: string, names: string[], seed: number): Promise<void> {
  for (const name of names.length > 0 ? names : Object.keys(SECTIONS)) {
    if (!Object.hasOwn(SECTIONS, name)) throw new Error(`unknown section ${name}`);
    const [header, ...rows] = await SECTIONS[name](data, seed);
    const lines = [header, header.map(() => "---"), ...rows].map((row) =>
      markdownRow(row.map((cell) => cell.toLocaleString("en"))),
    );
    console.log(`\n${name}\n\n${lines.join("\n")}`);
  }
}

await program
  .name("npm run evidence --")
  .argument("<folder>", "holds the public data sets that docs/evidence.md lists")
  .argument("[sections...]", `any of ${Object.keys(SECTIONS).join(", ")} (default: all)`)
  .option("--seed <n>", "for the errors that are put into sound tables", whole, 2)
  .action((data: string, names: string[], { seed }: { seed: number }) =>
    printSections(data, names, seed).catch((error: Error) => program.error(`error: ${error.message}`, { exitCode: 2 })),
  )
  .parseAsync();
