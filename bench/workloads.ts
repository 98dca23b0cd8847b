/** Seeded instances. Each is a `.dl` file with its tables. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../src/base/random.js";

interface Instance {
  tables: Record<string, string[]>;
  rules: string;
}

/** `scale` multiplies the rows and the domains alike. */
type Generator = (random: Random, scale: number) => Instance;

/** A Boolean query over tables of distinct random rows. A table of one column holds the whole domain. */
function query(body: string, rows: number, domain: number): Generator {
  return (random, scale) => {
    const values = Math.ceil(domain * scale);
    const tables: Instance["tables"] = {};
    for (const [, name, args] of body.matchAll(/(\w+)\(([^)]*)\)/g)) {
      const columns = args.split(",").map((_, at) => `c${at + 1}`);
      const distinct = new Set<string>();
      const wanted = columns.length === 1 ? values : Math.min(Math.ceil(rows * scale), values ** columns.length);
      while (distinct.size < wanted) distinct.add(columns.map(() => `k${random.below(values)}`).join());
      tables[name] ??= [columns.join(), ...distinct];
    }
    return { tables, rules: `q :- ${body}.\n?- q.` };
  };
}

/** One cell in `odds` has one of three typos. */
function mistyped(value: string, odds: number, random: Random): string {
  return random.below(odds) === 0 ? `${value}-${random.below(3)}` : value;
}

function addresses(rows: number, zips: number, dependency = "zip -> city, state"): Generator {
  return (random, scale) => {
    const lines = Array.from({ length: Math.ceil(rows * scale) }, (_, person) => {
      const zip = random.below(Math.ceil(zips * scale));
      return `p${person},z${zip},${mistyped(`c${Math.floor(zip / 3)}`, 100, random)},${mistyped(`s${Math.floor(zip / 90)}`, 100, random)}`;
    });
    return { tables: { address: ["name,zip,city,state", ...lines] }, rules: `#fd address: ${dependency}.` };
  };
}

/** Shaped like the HoloClean hospital table: dependencies that cross, and so tie all rows into one component. */
const clinics: Generator = (random, scale) => {
  const lines = Array.from({ length: Math.ceil(1000 * scale) }, (_, row) => {
    const [clinic, measure] = [Math.floor(row / 25), row % 25];
    const cells = [
      `h${clinic}`,
      `city${clinic}`,
      `phone${clinic}`,
      `owner${clinic % 5}`,
      `m${measure}`,
      `name${measure}`,
      `topic${measure % 4}`,
    ];
    return cells.map((cell) => mistyped(cell, 15, random)).join();
  });
  const rules =
    "#fd visit: clinic -> city, phone, owner.\n#fd visit: phone -> clinic.\n#fd visit: code -> measure, topic.\n#fd visit: measure -> code.";
  return { tables: { visit: ["clinic,city,phone,owner,code,measure,topic", ...lines] }, rules };
};

/** Layers of 20 nodes between a start and a goal. */
const reachability: Generator = (random, scale) => {
  const layers = Math.max(2, Math.ceil(20 * scale));
  const edges = new Set(
    Array.from({ length: 20 }, (_, node) => [`start,n0_${node}`, `n${layers - 1}_${node},goal`]).flat(),
  );
  while (edges.size < 100 * layers) {
    const layer = random.below(layers - 1);
    edges.add(`n${layer}_${random.below(20)},n${layer + 1}_${random.below(20)}`);
  }
  return {
    tables: { e: ["from,to", ...edges] },
    rules: "path(X,Y) :- e(X,Y).\npath(X,Z) :- path(X,Y), e(Y,Z).\n?- path(start,goal).",
  };
};

/** Random conflicts of `size` among 50 vertices. */
function hypergraph(edges: number, size: number): Generator {
  return (random, scale) => {
    const vertices = Array.from({ length: Math.max(size, Math.ceil(50 * scale)) }, (_, v) => `v(${v})`);
    const constraints = Array.from({ length: Math.ceil(edges * scale) }, () => {
      const edge = new Set<string>();
      while (edge.size < size) edge.add(vertices[random.below(vertices.length)]);
      return `:- ${[...edge].join(", ")}.`;
    });
    return { tables: {}, rules: [`${vertices.join(". ")}.`, ...constraints].join("\n") };
  };
}

const keys: Generator = (_, scale) => ({
  tables: {
    r: [
      "k,v",
      ...Array.from({ length: 3 * Math.ceil(2000 * scale) }, (__, row) => `${Math.floor(row / 3)},${row % 3}`),
    ],
  },
  rules: "#key r: k.",
});

const numbered = (count: number, line: (at: number) => string): string[] =>
  Array.from({ length: Math.ceil(count) }, (_, at) => line(at));

/** Customers, their orders and those orders' lines. One reference in 100 is dangling, and one key in 1,000 repeated. */
const orders: Generator = (random, scale) => {
  const [customers, orderCount] = [100_000 * scale, 300_000 * scale].map(Math.ceil);
  const key = (at: number): number => (at > 0 && random.below(1000) === 0 ? random.below(at) : at);
  const reference = (count: number): number => random.below(count) + (random.below(100) === 0 ? count : 0);
  return {
    tables: {
      customer: ["id,name", ...numbered(customers, (at) => `${key(at)},n${at}`)],
      order: ["id,customer,day", ...numbered(orderCount, (at) => `${key(at)},${reference(customers)},${at % 365}`)],
      line: ["id,order,item", ...numbered(600_000 * scale, (at) => `${key(at)},${reference(orderCount)},i${at % 997}`)],
    },
    rules: [
      "#key customer: id.  #key order: id.  #key line: id.",
      "#foreign order: customer -> customer: id.",
      "#foreign line: order -> order: id.",
    ].join("\n"),
  };
};

const courses: Generator = (random, scale) => {
  const enrolments = numbered(1000 * scale, (course) => {
    const students = new Set<number>();
    while (students.size < 35) students.add(random.below(Math.ceil(8000 * scale) + 35));
    return Array.from(students, (student) => `s${student},c${course}`).join("\n");
  });
  return {
    tables: {
      course: ["id,capacity", ...numbered(1000 * scale, (at) => `c${at},30`)],
      enrol: ["student,course", ...enrolments],
    },
    rules: ":- course(C, Capacity), #count{S : enrol(S, C)} > Capacity.",
  };
};

/** Each has 1 to 12 lines. One total in 100 is wrong, by one of its lines or by a few cents. */
const invoices: Generator = (random, scale) => {
  const money = (cents: number): string => (cents / 100).toFixed(2);
  const lines = ["invoice,position,amount"];
  const totals = numbered(10_000 * scale, (invoice) => {
    const amounts = Array.from({ length: 1 + random.below(12) }, () => 1 + random.below(20_000));
    amounts.forEach((cents, at) => lines.push(`${invoice},${at},${money(cents)}`));
    const error = random.below(100) > 0 ? 0 : random.below(2) ? amounts[0] : -1 - random.below(99);
    return `${invoice},${money(amounts.reduce((sum, cents) => sum + cents, -error))}`;
  });
  return {
    tables: { invoice: ["id,total", ...totals], line: lines },
    rules: "#foreign line: invoice -> invoice: id.\n:- invoice(I, Total), #sum{A, P : line(I, P, A)} != Total.",
  };
};

export const WORKLOADS: Record<string, Generator> = {
  orders,
  courses,
  invoices,
  clinics,
  "chain-1k": query("r(X,Y), s(Y,Z), t(Z,W)", 1000, 300),
  "chain-10k": query("r(X,Y), s(Y,Z), t(Z,W)", 10_000, 3000),
  triangle: query("r(X,Y), s(Y,Z), t(Z,X)", 1000, 100),
  "self-join": query("r(X,Y), r(Y,Z)", 600, 300),
  star: query("r(X), s(Y), t(Z), w(X,Y,Z)", 300, 100),
  "fd-100k": addresses(100_000, 5000),
  "fd-1m": addresses(1_000_000, 50_000),
  "fd-skewed": addresses(200_000, 50),
  "fd-distinct": addresses(200_000, 50, "zip -> name"),
  reachability,
  keys,
  "sparse-hypergraph": hypergraph(150, 3),
  "dense-hypergraph": hypergraph(300, 8),
};

/** Returns the path of the `.dl` file. It never replaces a file. */
export function writeWorkload(name: string, folder: string, seed = 1, scale = 1): string {
  if (!Object.hasOwn(WORKLOADS, name))
    throw new Error(`unknown workload ${name}; choose from ${Object.keys(WORKLOADS).join(", ")}`);
  const { tables, rules } = WORKLOADS[name](new Random(seed), scale);
  const stem = `${name}-${seed}`;
  const write = (file: string, lines: string[]): void =>
    writeFileSync(join(folder, file), `${lines.join("\n")}\n`, { flag: "wx" });
  mkdirSync(folder, { recursive: true });
  for (const [table, lines] of Object.entries(tables)) write(`${stem}-${table}.csv`, lines);
  write(`${stem}.dl`, [...Object.keys(tables).map((table) => `#input ${table} from "${stem}-${table}.csv".`), rules]);
  return join(folder, `${stem}.dl`);
}
