import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { load } from "../../src/tasks/pipeline/load.js";
import { WhydlError } from "../../src/base/diagnostics/error.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { ask, folderWith, seeds } from "../support/run.js";

const TABLE = 'name,zip,day\nann,"1,5",03/04/2020\n"b ""o""\nb",2.5,25 May 2021\n';
const COMPARING = '#fd t: name -> zip.\n:- t{zip: Z, day: D}, Z > 1, D < "2021-01-01".\n';
const SAMPLES: [name: string, content: string, others: Record<string, string>][] = [
  ["a.dl", readFileSync("examples/access.dl", "utf8").replace(/%.*\n/g, ""), {}],
  ["a.dl", readFileSync("examples/circuit.dl", "utf8").replace(/%.*\n/g, ""), {}],
  [
    "a.dl",
    '#input t from "u.csv" with null = x.\n#text t: zip.\n#key t: name.\n#exogenous t{zip: Z} :- Z = 1.\n#prefer t{zip: A} > t{zip: B} :- A > B.\nq(N) :- t{name: N}, N != "é".\n?- q(_).',
    {},
  ],
  ["t.csv", TABLE, { "rules.dl": COMPARING }],
  [
    "t.json",
    '[{"name": "a", "zip": 1e2, "day": null}, {"name": "\\u00e9", "zip": -2.5, "day": "2020-01-01"}]',
    { "rules.dl": COMPARING },
  ],
  ["t.jsonl", '{"name": "a", "zip": 1, "day": true}\n{"name": "b"}\n', { "rules.dl": COMPARING }],
  ["c.txt", 't1&t2&EQ(t1.name,t2.name)&IQ(t1.zip,t2.zip)\nt1&EQ(t1.name,"ann")\n', { "t.csv": TABLE }],
  ["g.hgr", "c comment\np hs 5 3\n1 2 3\n2 4\n5\n", {}],
];
const INSERTS = [
  ..."().,:|{}\"'\\%#_X1 \n\t;[]&<=-",
  ":-",
  "?-",
  "not ",
  "ab(",
  "null",
  "/*",
  "\0",
  "é",
  "\u202e",
  "__proto__",
  "constructor",
];

function mutate(content: string, random: Random) {
  let bytes = Buffer.from(content);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const [at, from] = [random.below(bytes.length + 1), random.below(bytes.length + 1)];
    const insert = [
      Buffer.from(INSERTS[random.below(INSERTS.length)]),
      bytes.subarray(from, from + random.below(20)),
      Buffer.from([random.below(256)]),
      Buffer.alloc(0),
    ][random.below(4)];
    bytes = Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + random.below(4))]);
  }
  return bytes;
}

test.each(SAMPLES)("every mutation of %s is answered or gets located errors", (name, content, others) => {
  const folder = folderWith({ ...others, "u.csv": TABLE });
  const files = [name, ...Object.keys(others)].map((file) => join(folder, file));
  const outcomes = new Set<string>();
  for (const seed of seeds(400, 100)) {
    const bytes = mutate(content, new Random(seed));
    writeFileSync(files[0], bytes);
    try {
      const { theory, query, constraints } = load(
        { files },
        undefined,
        new Context({ deadline: Date.now() + 120_000 }),
      );
      if (!theory && (query || constraints.length > 0)) expect(ask("causes", { files }).complete).toBe(true);
      outcomes.add("accepted");
    } catch (error) {
      const isLocated =
        error instanceof WhydlError &&
        error.kind !== "internal" &&
        error.diagnostics.length > 0 &&
        error.diagnostics.every(({ line, column }) => line! > 0 && column! > 0);
      expect(isLocated, `${JSON.stringify(bytes.toString())}\n${(error as Error).stack}`).toBe(true);
      outcomes.add("refused");
    }
  }
  expect(outcomes.size).toBe(2);
});
