/** A best view update, beside one integer program over all witnesses (Makhija and Gatterbauer's deletion propagation). */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Highs } from "highs";
import { groupBy } from "../../src/base/collections/group-by.js";
import { range } from "../../src/base/collections/int-list.js";
import { requireLazily } from "../../src/base/package.js";
import { Random } from "../../src/base/random.js";
import type { UpdateResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

const CAP_SECONDS = 30;

type Row = [string, string];

interface Instance {
  tables: Record<string, Row[]>;
  rules: string;
  /** For each fact of the view, its witnesses as lists of rows. */
  witnesses(): Map<string, Row[][]>;
}

const distinct = (rows: Row[]): Row[] => [...new Map(rows.map((row) => [row.join(), row])).values()];
const byFirst = (rows: Row[]): Map<string, Row[]> => groupBy(rows, ([first]) => first);

function collected(matches: [fact: string, rows: Row[]][]): Map<string, Row[][]> {
  return new Map([...groupBy(matches, ([fact]) => fact)].map(([fact, own]) => [fact, own.map(([, rows]) => rows)]));
}

/** People in two teams each, teams in departments, departments in divisions. A group has a grant or two. */
function policy(memberships: number, random: Random): Instance {
  const [people, teams, departments, divisions] = [2, 100, 1000, 10_000].map((share) => Math.ceil(memberships / share));
  const within = (kind: string, count: number, outer: string, outers: number, times: number): Row[] =>
    range(count * times).map((at) => [`${kind}${at % count}`, `${outer}${random.below(outers)}`]);
  const member = distinct([
    ...within("user", people, "team", teams, 2),
    ...within("team", teams, "department", departments, 1),
    ...within("department", departments, "division", divisions, 1),
  ]);
  const grant = distinct([
    ...within("team", teams, "file", teams, 1),
    ...within("department", departments, "file", teams, 2),
    ...within("division", divisions, "file", teams, 1),
  ]);
  const [outer, granted] = [byFirst(member), byFirst(grant)];
  const reach = (who: string, path: Row[]): [string, Row[]][] => [
    ...(granted.get(path.at(-1)![1]) ?? []).map((row): [string, Row[]] => [`reads(${who},${row[1]})`, [...path, row]]),
    ...(outer.get(path.at(-1)![1]) ?? []).flatMap((row) => reach(who, [...path, row])),
  ];
  return {
    tables: { member, grant },
    rules: `within(W, G) :- member(W, G). within(W, O) :- within(W, G), member(G, O).
      reads(W, F) :- within(W, G), grant(G, F).`,
    witnesses: () => collected(member.flatMap((row) => reach(row[0], [row]))),
  };
}

/** Each row joins with three of the next table, and a fact has several witnesses. */
function chain(rows: number, random: Random): Instance {
  const table = (left: string, lefts: number, right: string, rights: number): Row[] =>
    distinct(range(rows).map(() => [`${left}${random.below(lefts)}`, `${right}${random.below(rights)}`]));
  const [ends, inner] = [Math.ceil(rows / 50), Math.ceil(rows / 3)];
  const [r, s, t] = [table("a", ends, "b", inner), table("b", inner, "c", inner), table("c", inner, "d", ends)];
  const [second, third] = [byFirst(s), byFirst(t)];
  const matches = (first: Row): [string, Row[]][] =>
    (second.get(first[1]) ?? []).flatMap((middle) =>
      (third.get(middle[1]) ?? []).map((last): [string, Row[]] => [
        `view(${first[0]},${last[1]})`,
        [first, middle, last],
      ]),
    );
  return {
    tables: { r, s, t },
    rules: "view(A, D) :- r(A, B), s(B, C), t(C, D).",
    witnesses: () => collected(r.flatMap(matches)),
  };
}

/** A row is deleted, a witness is broken if one of its rows is, and a fact is lost if all its witnesses are. */
async function byIntegerProgram(witnesses: Map<string, Row[][]>, target: string): Promise<[string, number?]> {
  const highs = await (requireLazily("highs") as () => Promise<Highs>)();
  const columns = new Map<object, number>();
  const columnOf = (thing: object): number => columns.get(thing) ?? columns.set(thing, columns.size).size - 1;
  const [starts, indices, values, rowLower] = [[0], [] as number[], [] as number[], [] as number[]];
  const atLeast = (bound: number, plus: object[], minus: object[]): void => {
    indices.push(...[...plus, ...minus].map(columnOf));
    values.push(...plus.map(() => 1), ...minus.map(() => -1));
    starts.push(indices.length);
    rowLower.push(bound);
  };
  const [rows, scale] = [new Set([...witnesses.values()].flat(2)), witnesses.get(target)!.flat().length + 1];
  for (const row of rows) columnOf(row);
  for (const [fact, own] of witnesses) {
    for (const witness of own)
      if (fact === target) atLeast(1, witness, []);
      else for (const row of witness) atLeast(0, [witness], [row]);
    if (fact !== target) atLeast(1 - own.length, [own], own);
  }
  const [numCols, numRows] = [columns.size, rowLower.length];
  const colCost = new Float64Array(numCols).fill(1, 0, rows.size);
  for (const [fact, own] of witnesses) if (fact !== target) colCost[columnOf(own)] = scale;
  const started = performance.now();
  const model = highs.createModel({
    ...{ numCols, numRows, colCost, rowLower, rowUpper: new Float64Array(numRows).fill(highs.infinity) },
    ...{ colLower: new Float64Array(numCols), colUpper: new Float64Array(numCols).fill(1) },
    matrix: { format: "csr", numRows, numCols, starts, indices, values },
    integrality: new Int32Array(numCols).fill(1),
  });
  model.options.set({ output_flag: false, mip_rel_gap: 0, time_limit: CAP_SECONDS });
  const isSolved = model.run().modelStatus === highs.constants.modelStatus.optimal;
  const sideEffects = isSolved ? Math.floor(Math.round(model.getObjectiveValue()) / scale) : undefined;
  model.dispose();
  return [`${isSolved ? "" : "over "}${rounded((performance.now() - started) / 1000)}`, sideEffects];
}

const WORKLOADS: [string, (size: number, random: Random) => Instance, number][] = [
  ["policy", policy, 10_000],
  ["policy", policy, 100_000],
  ["three-way join", chain, 1000],
  ["three-way join", chain, 10_000],
];

export const HEADER = ["Workload", "Facts of the view", "Side effects", "Size", "whydl, s", "HiGHS alone, s"];

export async function* rows({ scratch, only, alone }: Bench): AsyncGenerator<string[]> {
  for (const [kind, make, size] of WORKLOADS) {
    const name = `${kind}, ${size.toLocaleString("en")} rows`;
    if (only && !only.test(name)) continue;
    const { tables, rules, witnesses: list } = make(size, new Random(1));
    for (const [table, own] of Object.entries(tables))
      writeFileSync(join(scratch, `${table}.csv`), `from,to\n${own.join("\n")}\n`);
    const file = join(scratch, "view.dl");
    writeFileSync(
      file,
      `${Object.keys(tables)
        .map((table) => `#input ${table} from "${table}.csv".`)
        .join("\n")}\n${rules}`,
    );
    const witnesses = list();
    // The fact with the most witnesses is the hardest to end.
    const [target] = [...witnesses].reduce((most, fact) => (fact[1].length > most[1].length ? fact : most));
    const timed = timeWhydl(["update", file, "--delete", target, "--limit", "1", "--format", "json"], scratch);
    const [best] = (JSON.parse(timed.output()) as UpdateResult).updates;
    const [seconds, sideEffects] = alone ? [""] : await byIntegerProgram(witnesses, target);
    if (sideEffects !== undefined && sideEffects !== best.sideEffects.length)
      throw new Error(`${name}: ${best.sideEffects.length} side effects, but HiGHS finds ${sideEffects}`);
    yield [name, ...[witnesses.size, best.sideEffects.length, best.size, timed.seconds].map(rounded), seconds];
  }
}
