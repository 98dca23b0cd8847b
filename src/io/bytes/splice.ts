/** Puts `text` in place of the bytes from `start` up to `end`. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Pre: no two splices overlap. Insertions at one place keep their order. */
export function spliced(bytes: Buffer, splices: Splice[]): Buffer {
  const pieces: Buffer[] = [];
  let copied = 0;
  for (const { start, end, text } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    pieces.push(bytes.subarray(copied, start), Buffer.from(text));
    copied = end;
  }
  pieces.push(bytes.subarray(copied));
  return Buffer.concat(pieces);
}
