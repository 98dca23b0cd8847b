/** Lists of sets in the formats for programs. They are written as they come, so memory stays constant. */
import type { Result } from "../../base/types.js";
import type { Item } from "../../model/database.js";
import { streamSets, type ListTask, type SetStream } from "../../tasks/pipeline/listing.js";
import { csvLine } from "../text/csv.js";
import { dotString } from "../text/dot.js";
import { markIfCut, type Printer, type Show } from "./printer.js";
import { noRepairWords, setsTable, type SetCommand } from "./sets-table.js";

function remembered(make: (item: Item) => string): (item: Item) => string {
  const known: string[] = [];
  return (item) => (known[item] ??= make(item));
}

function jsonSets({ listing }: SetStream): (set: Item[]) => string {
  const quoted = remembered((item) => JSON.stringify(listing.id(item)));
  return (set) => `[${set.map(quoted).join(",")}]`;
}

function setsJson(stream: SetStream, { write, rowsIn }: Printer): Result {
  const named = new Set<Item>();
  const show = jsonSets(stream);
  let separator = "";
  write('{"sets":[');
  const result = stream.pour((set) => {
    write(separator + show(set));
    if (rowsIn) for (const item of set) named.add(item);
    separator = ",\n";
  });
  const rest = { ...result, exogenousConflict: stream.listing.exogenousConflict };
  const rows = rowsIn?.({ set: Array.from(named, (item) => stream.listing.id(item)), ...rest });
  write(`],${JSON.stringify({ ...rest, rows }).slice(1)}\n`);
  return result;
}

function setsJsonLines(stream: SetStream, { write, print }: Printer): Result {
  const show = jsonSets(stream);
  const result = stream.pour((set) => write(`${show(set)}\n`));
  markIfCut(result, print);
  return result;
}

/** One row for each member. An empty set has one row with no id, and one not proved smallest is called "best". */
function setsCsv({ listing, pour }: SetStream, { write }: Printer): Result {
  const cell = remembered((item) => csvLine([listing.id(item)]));
  let count = 0;
  write(csvLine(["set", "id"]));
  const result = pour((set) => {
    count++;
    write(set.map((item) => `${count},${cell(item)}`).join("") || `${count},\n`);
  });
  for (const id of result.best?.set ?? []) write(csvLine(["best", id]));
  return result;
}

/** A conflict of two is a line. Any other is a dot, joined to its members. */
function setsDot({ listing, pour }: SetStream, { write }: Printer): Result {
  const node = remembered((item) => {
    write(`  t${item} [label=${dotString(listing.id(item))}];\n`);
    return `t${item}`;
  });
  let count = 0;
  write("graph conflicts {\n  layout=neato; overlap=false;\n  node [shape=box, style=rounded];\n");
  const result = pour((set) => {
    const members = set.map(node);
    const hub = `c${++count}`;
    write(
      set.length === 2
        ? `  ${members.join(" -- ")};\n`
        : `  ${hub} [shape=point];\n${members.map((member) => `  ${hub} -- ${member};\n`).join("")}`,
    );
  });
  write(`${result.complete ? "" : `  label="Only ${count} of the conflicts are shown.";\n`}}\n`);
  return result;
}

export function showSets(command: SetCommand, task: ListTask): Show {
  return (spec, options, printer, context) => {
    const { flags } = printer;
    const stream = streamSets(task.list, spec, options, context);
    if (flags.format === "table") return setsTable(command, stream, printer, context);
    if (stream.listing.space.unrepairable) printer.note(noRepairWords(stream.listing));
    const writers = { json: setsJson, jsonl: setsJsonLines, csv: setsCsv, dot: setsDot };
    return writers[flags.format as keyof typeof writers](stream, printer);
  };
}
