/** The baseline: in each group of each dependency, every row takes the commonest value. It shares no code with `fix`. */
import { readFileSync } from "node:fs";
import { groupBy } from "../../src/base/collections/group-by.js";
import type { Change, Trial } from "./scoring.js";

/** The constraints of a HoloClean file that are dependencies, by column number. */
function dependenciesOf({ input, dirty: [header] }: Trial): { left: number[]; right: number }[] {
  return readFileSync(input.files![1], "utf8")
    .split("\n")
    .flatMap((line) => {
      const columns = (test: string): number[] =>
        Array.from(line.matchAll(new RegExp(`${test}\\(t1\\.(\\w+),t2\\.\\1\\)`, "g")), ([, name]) =>
          header.indexOf(name),
        );
      const [left, right] = [columns("EQ"), columns("IQ")];
      return right.length === 1 && left.length + 3 === line.split("&").length ? [{ left, right: right[0] }] : [];
    });
}

/** A winner needs `votes` votes, and that `share` of its group's. Where two rules decide a cell, the first counts. */
export function voted(trial: Trial, votes: number, share: number): Change[] {
  const { dirty } = trial;
  const changes = new Map<string, Change>();
  for (const { left, right } of dependenciesOf(trial)) {
    const keyed = [...dirty.keys()].filter((row) => row > 0 && left.every((column) => dirty[row][column] !== ""));
    for (const rows of groupBy(keyed, (row) => JSON.stringify(left.map((column) => dirty[row][column]))).values()) {
      const voters = rows.filter((row) => dirty[row][right] !== "");
      const [winner] = [...groupBy(voters, (row) => dirty[row][right])].sort(([, a], [, b]) => b.length - a.length);
      if (!winner || winner[1].length < Math.max(votes, share * voters.length)) continue;
      const [to, { length }] = winner;
      for (const row of rows)
        if (dirty[row][right] !== to && !changes.has(`${row} ${right}`))
          changes.set(`${row} ${right}`, { row, column: right, to, confidence: length / voters.length });
    }
  }
  return [...changes.values()];
}
