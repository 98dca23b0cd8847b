/** What stands below a delimited table: notes, or a count of rows. */
import { ByteSource, LINE_FEED, RETURN } from "../bytes/byte-source.js";
import type { Utf8File } from "../bytes/decode.js";
import { MOST_NOTES } from "../totals.js";

const SPACE = 32;

/** Where the last `count` lines start. Blank lines do not count. */
function startOfLast({ bytes }: ByteSource, count: number): number {
  let at = bytes.length;
  for (let line = 0; line < count && at > 0; line++) {
    while (at > 0 && bytes[at - 1] <= SPACE) at--;
    while (at > 0 && bytes[at - 1] !== LINE_FEED && bytes[at - 1] !== RETURN) at--;
  }
  return at;
}

/** The file without its last lines. They come back when it is written. */
export function withoutFooter({ source, restore }: Utf8File, lines: number): Utf8File {
  const end = startOfLast(source, lines);
  return {
    source: new ByteSource(source.name, source.bytes.subarray(0, end)),
    restore: (table) => restore(Buffer.concat([table, source.bytes.subarray(end)])),
  };
}

/** The footer that would drop all from `start` on, if that is only a few lines and none has a delimiter. */
export function footerFrom(source: ByteSource, start: number, delimiter: string): number | undefined {
  if (source.bytes.includes(delimiter, start)) return undefined;
  for (let lines = 1; lines <= MOST_NOTES; lines++) if (startOfLast(source, lines) <= start) return lines;
  return undefined;
}
