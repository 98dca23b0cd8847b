/** The time to check a dependency in a sheet of two text columns, up to the last row that a sheet can have. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { range } from "../../src/base/collections/int-list.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Rows", "Time (s)", "For 100,000 rows (s)"];

const SIZES = [50_000, 250_000, 2 ** 20 - 1];

export function* rows({ scratch }: Bench): Generator<string[]> {
  const path = join(scratch, "sheet.xlsx");
  for (const size of SIZES) {
    const cells = [["k", "v"], ...range(size).map((row) => [`k${row}`, `v${row % 100}`])];
    const book = utils.book_new(utils.aoa_to_sheet(cells, { dense: true }));
    writeFileSync(path, write(book, { type: "buffer", compression: true }) as Buffer);
    const { seconds } = timeWhydl(["conflicts", path, "--fd", "k -> v", "--stats"], scratch, 0);
    yield [size.toLocaleString("en"), rounded(seconds), rounded((seconds / size) * 100_000)];
  }
}
