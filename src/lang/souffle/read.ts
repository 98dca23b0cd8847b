/** Reads a Soufflé program and the files that it includes, into declarations. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { notRead } from "../../../grammar/souffle/literals.js";
import { parseSouffle } from "../../../grammar/souffle/parse.js";
import type { Parameter } from "../../../grammar/souffle/syntax.js";
import type { Statement } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import { placeOf, type Source, type Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import { decodedText, toUtf8 } from "../../io/bytes/decode.js";
import { isNameless, readBytes } from "../../io/bytes/read-bytes.js";
import type { TableInput } from "../../io/sources/offers.js";
import type { InputFile, Spec } from "../../model/rules.js";
import type { Lowering } from "../check/lowering.js";
import { instantiate, itemsOfKind, type Placed } from "./components.js";
import { souffleInputOf } from "./inputs.js";
import { ProgramLowering } from "./lower.js";
import { Schema, type Signature } from "./schema.js";

/** The clauses of a Soufflé program. They must be lowered before any statement that stands beside them. */
export interface SouffleProgram {
  kind: "souffle";
  span: Span;
  lower(lowering: Lowering, spec: Spec): void;
}

export interface SouffleFolders {
  /** Where the includes of text in memory start from. */
  directory?: string;
  /** Of the fact files. */
  facts?: string;
}

/** The pragmas that change what is read. The others only tune a run. */
const READING_PRAGMAS = ["fact-dir", "include-dir", "macro"];

type Declared = Extract<Statement, { kind: "relation" | "text" }> | TableInput | SouffleProgram;

/** The program is all of `files` in Soufflé's syntax. Those that they include are added. Throws at a fault of syntax. */
export function readSouffle(files: InputFile[], folders: SouffleFolders, context: Context): Declared[] {
  const given = files.filter(({ format }) => format === "souffle");
  const { problems } = context;
  const { directory = ".", facts = directory } = folders;
  if (given.length === 0 && folders.facts !== undefined)
    problems.warn(
      undefined,
      "--facts has no effect, since no file is a Soufflé program",
      "name each table, or use #input",
    );
  if (given.length === 0) return [];
  const isOnDisk = (path?: string): path is string => path !== undefined && !isNameless(path) && existsSync(path);
  const opened = new Map(given.flatMap(({ path, source }) => (isOnDisk(path) ? [[realpathSync(path), source]] : [])));
  const include = (written: string, from: Span): Source => {
    const home = files.find(({ source }) => source === from.source)!.path;
    const beside = isAbsolute(written) ? written : join(isOnDisk(home) ? dirname(home) : directory, written);
    const path = existsSync(beside) || !existsSync(join(directory, written)) ? beside : join(directory, written);
    const known = existsSync(path) && opened.get(realpathSync(path));
    if (known) return known;
    const text = decodedText(toUtf8(path, readBytes(path, LIMITS.specificationBytes, context, from), problems));
    files.push({ ...text, path, format: "souffle" });
    opened.set(realpathSync(path), text.source);
    return text.source;
  };
  const sources = given.map(({ source }) => source);
  const program = instantiate(parseSouffle(sources, include, () => context.poll(100)));
  for (const { item } of itemsOfKind(program, "pragma"))
    if (READING_PRAGMAS.includes(item.name.text))
      throw notRead(`pragma ${item.name.text}`, "use --facts, #define, or a path in #include", item.span);
  const schema = new Schema(program, problems);
  problems.throwIfAny();

  transfers("printsize", program, schema, context);
  const outputs = [...new Set(transfers("output", program, schema, context).map(({ signature }) => signature))];
  const lower: SouffleProgram["lower"] = (lowering, spec) =>
    new ProgramLowering(program, schema, lowering, spec).lower(outputs);
  return [
    ...[...schema.relations.values()].flatMap(columnsOf),
    ...tablesOf(transfers("input", program, schema, context), facts, context),
    { kind: "souffle", span: sources[0].line(1), lower },
  ];
}

/** A symbol is text even where it spells a number. */
function columnsOf({ name: text, columns, types, span }: Signature): Declared[] {
  const name = { text, span };
  return [
    { kind: "relation", name, columns, span },
    { kind: "text", name, columns: columns.filter((_, column) => types[column] === "symbol"), span },
  ];
}

interface Transfer {
  signature: Signature;
  parameters: Parameter[];
  span: Span;
}

/** Old programs say it by a word after the `.decl`. */
function transfers(
  kind: "input" | "output" | "printsize",
  program: Placed[],
  schema: Schema,
  { problems }: Context,
): Transfer[] {
  return program.flatMap((placed) => {
    const { item } = placed;
    const isOld = item.kind === "decl" && item.qualifiers.some(({ text }) => text === kind);
    if (!("names" in item) || (item.kind !== kind && !isOld)) return [];
    const parameters = "parameters" in item ? item.parameters : [];
    return item.names.flatMap(
      (name) => problems.attempt(() => ({ signature: schema.named(name, placed), parameters, span: name.span })) ?? [],
    );
  });
}

function tablesOf(inputs: Transfer[], folder: string, context: Context): TableInput[] {
  const firsts = new Map<Signature, Transfer>();
  const spelled = ({ parameters }: Transfer): string =>
    parameters.map(({ name, value }) => [name.text, value.text]).join();
  const tableOf = (input: Transfer): TableInput | undefined => {
    const { signature, parameters, span } = input;
    const first = firsts.get(signature);
    if (!first) return (firsts.set(signature, input), souffleInputOf(signature, parameters, span, folder, context));
    if (spelled(first) === spelled(input)) return undefined;
    throw notRead(
      `second .input of a relation`,
      `the first is at ${placeOf(first.span)}; read each into a relation of its own`,
      span,
    );
  };
  return inputs.flatMap((input) => context.problems.attempt(() => tableOf(input)) ?? []);
}
