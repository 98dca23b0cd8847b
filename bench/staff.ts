/**
 * One table of staff, lightly spoilt for each kind of constraint. A kind is stated twice: in whydl's language, and as the
 * rows of a plain integer program, which are worked out here without whydl.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../src/base/collections/group-by.js";
import { range } from "../src/base/collections/int-list.js";
import { Random } from "../src/base/random.js";

type Column =
  "id" | "dept" | "boss" | "mentor" | "salary" | "zip" | "city" | "badge" | "tax" | "room" | "start" | "site";
type Person = Record<Column, number>;

export interface Firm {
  staff: Person[];
  budgets: number[];
  /** By site, its country. The sites are deleted like the staff, and their columns come after theirs. */
  sites: [site: number, country: number][];
}

/** The coefficients of the deleted tuples add up to at least the bound. */
export interface PlainRow {
  terms: [column: number, coefficient: number][];
  bound: number;
}

/** Departments of about 25, a tree of bosses, and about 1% of wrong cells in each column that a constraint reads. */
export function firmOf(rows: number, seed: number): Firm {
  const random = new Random(seed);
  const departments = Math.ceil(rows / 25);
  const unless = (right: number, wrong: () => number): number => (random.below(100) === 0 ? wrong() : right);
  const staff = range(rows).map((id): Person => {
    const [zip, salary] = [random.below(2 * departments), 3500 + random.below(3500)];
    return {
      id,
      dept: random.below(departments),
      boss: id > 0 && random.below(250) === 0 ? rows + id : Math.floor(id / 5),
      mentor: unless(id % 8 === 0 ? -1 : id - 1, () => Math.min(rows - 1, id + 1 + random.below(4))),
      salary,
      zip,
      city: unless(zip, () => random.below(2 * departments)),
      badge: unless(id, () => random.below(rows)),
      tax: unless(Math.floor(salary / 5), () => 700 + random.below(700)),
      room: id % departments,
      start: unless(10 * Math.floor(id / departments), () => random.below(250)),
      site: unless(random.below(4 * departments), () => -1),
    };
  });
  const sites = range(4 * departments).map((site): [number, number] => [site, 0]);
  for (const [site] of sites.slice()) if (random.below(50) === 0) sites.push([site, 1]);
  return { staff, budgets: range(departments).map(() => 135_000 + random.below(30_000)), sites };
}

const groupsOf = (staff: Person[], column: Column): Person[][] => [...groupBy(staff, (one) => one[column]).values()];
const clause = (taken: number[], kept: number[] = []): PlainRow => ({
  terms: [...taken.map((v): [number, number] => [v, 1]), ...kept.map((v): [number, number] => [v, -1])],
  bound: 1 - kept.length,
});

function clashes(column: Column, clash: (a: Person, b: Person) => boolean): (firm: Firm) => PlainRow[] {
  return ({ staff }) =>
    groupsOf(staff, column).flatMap((group) =>
      group.flatMap((a) =>
        group.filter((b) => a.id < b.id && (clash(a, b) || clash(b, a))).map((b) => clause([a.id, b.id])),
      ),
    );
}

/** In each department, the amounts of those who stay add up to at most its limit. */
function atMost(
  amount: (one: Person) => number,
  limit: (firm: Firm, dept: number) => number,
): (firm: Firm) => PlainRow[] {
  return (firm) =>
    groupsOf(firm.staff, "dept").map((group) => ({
      terms: group.map((one) => [one.id, amount(one)]),
      bound: group.reduce((sum, one) => sum + amount(one), -limit(firm, group[0].dept)),
    }));
}

function cycles({ staff }: Firm): PlainRow[] {
  return staff.flatMap(({ id }) => {
    const path = [id];
    for (let next = staff[id].mentor; next >= id; next = staff[next].mentor) {
      if (path.includes(next)) return next === id ? [clause(path)] : [];
      path.push(next);
    }
    return [];
  });
}

export const KINDS: Record<string, { rules: string; rows: (firm: Firm) => PlainRow[] }> = {
  key: { rules: "#key emp: badge.", rows: clashes("badge", () => true) },
  fd: { rules: "#fd emp: zip -> city.", rows: clashes("zip", (a, b) => a.city !== b.city) },
  order: {
    rules: ":- emp{zip: Z, salary: S1, tax: T1}, emp{zip: Z, salary: S2, tax: T2}, S1 < S2, T1 > T2.",
    rows: clashes("zip", (a, b) => a.salary < b.salary && a.tax > b.tax),
  },
  overlap: {
    rules: ":- emp{id: I, room: R, start: A}, emp{id: J, room: R, start: B}, I != J, A <= B, B < A + 10.",
    rows: clashes("room", (a, b) => a.start <= b.start && b.start < a.start + 10),
  },
  foreign: {
    rules: "#key site: id.\n#foreign emp: site -> site: id.",
    rows: ({ staff, sites }) => {
      const columns = groupBy(
        range(sites.length).map((at) => staff.length + at),
        (column) => sites[column - staff.length][0],
      );
      const keys = [...columns.values()].filter(({ length }) => length > 1).map((pair) => clause(pair));
      return [...keys, ...staff.map(({ id, site }) => clause([id], columns.get(site)))];
    },
  },
  bosses: {
    rules: "#foreign emp: boss -> emp: id.",
    rows: ({ staff }) => staff.slice(1).map(({ id, boss }) => clause([id], boss < staff.length ? [boss] : [])),
  },
  headcount: {
    rules: ":- dept{id: D}, #count{I : emp{id: I, dept: D}} > 30.",
    rows: atMost(
      () => 1,
      () => 30,
    ),
  },
  budget: {
    rules: ":- dept{id: D, budget: B}, #sum{S, I : emp{id: I, dept: D, salary: S}} > B.",
    rows: atMost(
      ({ salary }) => salary,
      ({ budgets }, dept) => budgets[dept],
    ),
  },
  average: {
    rules:
      ":- dept{id: D}, S = #sum{A, I : emp{id: I, dept: D, salary: A}}, N = #count{I : emp{id: I, dept: D}}, S > 5500 * N.",
    rows: atMost(
      ({ salary }) => salary - 5500,
      () => 0,
    ),
  },
  minimum: {
    rules: ":- dept{id: D}, #min{S : emp{dept: D, salary: S}} > 3900.",
    rows: ({ staff }) =>
      groupsOf(staff, "dept").flatMap((group) => {
        const low = group.filter(({ salary }) => salary <= 3900).map(({ id }) => id);
        return group.filter(({ salary }) => salary > 3900).map(({ id }) => clause([id], low));
      }),
  },
  acyclic: {
    rules: "led(X, Y) :- emp{id: X, mentor: Y}.\nled(X, Z) :- led(X, Y), emp{id: Y, mentor: Z}.\n:- led(X, X).",
    rows: cycles,
  },
};

/** Returns the path of the `.dl` file. */
export function writeFirm({ staff, budgets, sites }: Firm, kinds: string[], folder: string): string {
  const write = (file: string, lines: unknown[]): void => writeFileSync(join(folder, file), `${lines.join("\n")}\n`);
  mkdirSync(folder, { recursive: true });
  write("emp.csv", [Object.keys(staff[0]), ...staff.map((one) => Object.values(one))]);
  write("dept.csv", ["id,budget", ...budgets.entries()]);
  write("site.csv", ["id,country", ...sites]);
  const inputs = ["emp", "dept", "site"].map((table) => `#input ${table} from "${table}.csv".`);
  write("firm.dl", [...inputs, "#exogenous dept.", ...kinds.map((kind) => KINDS[kind].rules)]);
  return join(folder, "firm.dl");
}
