import * as XLSX from "@e965/xlsx";
import { onTestFinished, vi } from "vitest";
import { Batcher, textOf, type Batch } from "../../src/io/sources/batch.js";
import type { Connection } from "../../src/io/sources/connection.js";
import { openWorkbook } from "../../src/io/sources/drivers/workbook.js";
import { formatByContent, Sources } from "../../src/io/sources/sources.js";
import { readWorkbook } from "../../src/io/sources/workbook/read.js";

type Cell = string | number | boolean | null | XLSX.CellObject;

export const formatted = (v: number, z: string): XLSX.CellObject => ({ t: "n", v, z });
export const serialOf = (iso: string) => (Date.parse(`${iso}Z`) - Date.UTC(1899, 11, 30)) / 86_400_000;

interface Extras {
  type?: XLSX.BookType;
  /** Of the first sheet, as in A2:A3. */
  merged?: string[];
  hidden?: string[];
  /** Changes the XML of the workbook, its styles and its sheets, to what other programs write. */
  patch?: (xml: string) => string;
}

export function workbookOf(sheets: Cell[][] | Record<string, Cell[][]>, extras: Extras = {}): Uint8Array {
  const { type = "xlsx", merged = [], hidden = [], patch } = extras;
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(Array.isArray(sheets) ? { Sheet1: sheets } : sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  book.Sheets[book.SheetNames[0]]["!merges"] = merged.map((range) => XLSX.utils.decode_range(range));
  book.Workbook = { Sheets: book.SheetNames.map((name) => ({ name, Hidden: hidden.includes(name) ? 1 : 0 })) };
  const bytes = XLSX.write(book, { type: "buffer", bookType: type, bookSST: true });
  if (!patch) return bytes;
  const archive = XLSX.CFB.read(bytes, { type: "buffer" });
  for (const entry of archive.FileIndex)
    if (/^(?:workbook|styles|content|sheet\d+)\.xml$/.test(entry.name))
      entry.size = (entry.content = Buffer.from(patch(Buffer.from(entry.content).toString()))).length;
  return XLSX.CFB.write(archive, { type: "buffer", fileType: "zip" });
}

/** For the rest of the test, the driver runs in this process, which spares starting one for each workbook. */
export function readWorkbooksHere() {
  const spy = vi.spyOn(Sources.prototype, "workbook").mockImplementation(function (
    this: Sources,
    path,
    options,
    expected,
  ) {
    if (formatByContent(path) !== "workbook") return undefined;
    const answer = openWorkbook(path);
    const batches = (query: string) => {
      const all: Batch[] = [];
      const batcher = new Batcher((batch) => all.push(batch));
      for (const cell of answer(query)) batcher.add([cell]);
      batcher.flush();
      return all;
    };
    const list = (query: string) => [...answer(query)].map((cell) => [textOf(cell)]);
    return readWorkbook({ label: path, batches, list } as Connection, options, expected, this["context"]);
  });
  onTestFinished(() => spy.mockRestore());
}
