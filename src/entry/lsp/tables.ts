/** What the checker is given for each table of a document: small files whole, and of anything else the shape. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { WhydlError, type Diagnostic } from "../../base/diagnostics/error.js";
import { isNameless } from "../../io/bytes/read-bytes.js";
import { statsOf } from "../../io/bytes/signatures.js";
import type { Input } from "../../lang/files.js";
import type { TableInput } from "../../io/sources/offers.js";
import { kindByName, tableName } from "../../lang/kinds.js";
import { formatByName } from "../../io/sources/sources.js";
import type { Expectation } from "../../io/table.js";
import type { Table } from "../../model/table.js";
import { hollow } from "./survey.js";
import type { Surveys } from "./surveys.js";

/** So many bytes of tables, in all, are read anew on each key. */
const READ_WHOLE = 2 ** 17;

export interface TableState {
  input: TableInput;
  /** `closed` is a database that the user has not asked to read, and a `stream` can be read only once. */
  state: "whole" | "shape" | "pending" | "failed" | "closed" | "stream";
  /** Of the file, when it was looked at. */
  stamp: string;
  /** Of a `shape`. */
  rows?: number;
  /** What its survey found. */
  problems: Diagnostic[];
}

export function isDatabase(path: string): boolean {
  return ["postgres", "file"].includes(formatByName(path) ?? "");
}

export function stampOf(path: string): string {
  const stats = isDatabase(path) || isNameless(path) ? undefined : statsOf(path);
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
}

/** Rules are often run as `whydl validate staff.csv rules.dl`, with no #input. These are the files for such names. */
export function tablesBeside(folder: string, names: string[]): string[] {
  if (names.length === 0 || !statsOf(folder)?.isDirectory()) return [];
  const files = readdirSync(folder).filter((file) => kindByName(file) === "table");
  return names
    .flatMap((name) => files.sort().find((file) => tableName(file) === name) ?? [])
    .map((file) => join(folder, file));
}

/** For one check of one document. */
export class Tables {
  readonly states: TableState[] = [];
  private room = READ_WHOLE;

  /** `allowed` holds the databases that the user has asked to read. */
  constructor(
    private readonly surveys: Surveys,
    private readonly allowed: ReadonlySet<string>,
    private readonly folder: string,
  ) {}

  /** It has no `origin`, which would open a database. */
  standIn(input: TableInput): TableInput {
    return { ...input, origin: undefined, read: (expected) => this.read(input, expected) };
  }

  private read(input: TableInput, expected: Expectation): Table {
    const path = input.path!;
    const own: TableState = { input, state: "whole", stamp: stampOf(path), problems: [] };
    this.states.push(own);
    const stats = statsOf(path);
    if (isDatabase(path)) own.state = this.allowed.has(path) ? "pending" : "closed";
    else if (isNameless(path) || (stats && !stats.isFile() && !stats.isDirectory())) own.state = "stream";
    else if (stats?.isFile() && (stats.size > this.room || formatByName(path) || /\.gz$/i.test(path)))
      own.state = "pending";
    else {
      this.room -= stats?.size ?? 0;
      return input.read(expected);
    }
    const found = own.state === "pending" ? this.survey(own, expected) : undefined;
    if (found) return found;
    const { declared } = expected;
    if (declared) return hollow({ width: declared.length, options: {}, typed: false });
    // An error without a message: the table's uses go unchecked.
    throw new WhydlError("input", []);
  }

  private survey(own: TableState, expected: Expectation): Table | undefined {
    const { name, span, pathSpan } = own.input;
    const path = own.input.path!;
    const from = (start: number): string => span!.source.text.slice(start, span!.end);
    const input: Input = span ? { text: from(span.start), directory: this.folder } : { files: [path] };
    const key = [own.stamp, expected.declared, span && from(pathSpan!.end), isDatabase(path) && name];
    const copy = this.states.filter((other) => other.input.path === path).length;
    const result = this.surveys.get(path, copy, JSON.stringify(key), { input, expected });
    if (!result) return undefined;
    const { shape, problems } = result;
    Object.assign(own, { state: shape ? "shape" : "failed", rows: shape?.size, problems });
    return shape && hollow(shape);
  }
}
