/** The library inside an application of its own. */
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { folderWith, longTest } from "../../support/run.js";

function application(program: string) {
  const folder = folderWith({ "main.mjs": program });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules", "whydl"));
  return {
    folder,
    run: (file: string) => spawnSync(process.execPath, [file], { cwd: folder, encoding: "utf8" }).stdout,
  };
}

longTest.each(["esm", "cjs"] as const)("bundled as %s it works, and without its files it says what to do", (format) => {
  const { folder, run } = application(`
    import { countRepairs } from "whydl";
    countRepairs("r(a). r(b). :- r(a), r(b).", { engine: "asp" }).then(
      ({ count }) => console.log(count),
      ({ kind, diagnostics }) => console.log(kind, diagnostics[0].hint),
    );`);
  const outfile = join(folder, "out", format === "esm" ? "app.mjs" : "app.cjs");
  buildSync({
    entryPoints: [join(folder, "main.mjs")],
    bundle: true,
    platform: "node",
    format,
    outfile,
    logLevel: "error",
  });
  expect(run(outfile)).toBe("2\n");
  rmSync(join(folder, "node_modules"), { recursive: true });
  expect(run(outfile)).toMatch(/^input mark whydl as external/);
});

test("calls that run out of time while they wait start no thread", () => {
  const { run } = application(`
    import { repairs } from "whydl";
    let threads = 0;
    process.on("worker", () => threads++);
    const text = Array.from({ length: 60 }, (_, at) => \`t(\${at},a). t(\${at},b).\`).join(" ") + " #key t: 1.";
    const calls = Array.from({ length: 20 * ${availableParallelism()} }, () => repairs(text, { timeout: 0.3, limit: Infinity }));
    const results = await Promise.all(calls);
    console.log(JSON.stringify({ threads, stopped: [...new Set(results.map(({ stopped }) => stopped))] }));`);
  const { threads, stopped } = JSON.parse(run("main.mjs"));
  expect(stopped).toEqual(["timeout"]);
  expect(threads).toBeGreaterThan(0);
  expect(threads).toBeLessThanOrEqual(Math.max(4, availableParallelism()));
});
