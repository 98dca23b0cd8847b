import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { writeWorkload } from "../../../bench/workloads.js";
import { folderWith, longTest, whydl } from "../../support/run.js";

const candidates = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));

// CI installs Chromium, so there these tests are never skipped.
describe.skipIf(!executablePath && !process.env.CI)("in Chromium", () => {
  let browser: Browser;
  beforeAll(
    async () =>
      void (browser = await chromium.launch({
        executablePath,
        args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
      })),
  );
  afterAll(() => browser?.close());

  /** Fails the test on any script error, and on any request but the one for the page. */
  async function open(args: string[], cwd = ".") {
    const out = join(folderWith(), "report.html");
    expect(whydl(["report", ...args, "--out", out], cwd).stdout).toContain("Wrote");
    const page = await (await browser.newContext({ offline: true })).newPage();
    const events: string[] = [];
    page.on("request", (request) => events.push(request.url())).on("pageerror", (error) => events.push(error.message));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(pathToFileURL(out).href);
    onTestFinished(() => expect(events).toEqual([pathToFileURL(out).href]));
    const texts = (selector: string) => page.locator(selector).allTextContents();
    return { page, texts, ids: () => texts("#causes tbody th") };
  }

  test("it shows the ranking, repairs, consistent answers and the program, and sorts and searches", async () => {
    const { page, texts, ids } = await open(["examples/staff/staff.dl"]);
    expect((await ids()).slice(0, 4)).toEqual(["staff#3", "staff#7", "staff#8", "staff#9"]);
    await page.locator("#causes").getByRole("button", { name: "updated" }).click();
    expect((await ids())[0]).toBe("staff#9");
    await page.getByLabel("Search").fill("hamburg");
    expect(await ids()).toEqual(["staff#6", "staff#5"]);
    expect(await texts("#section-repairs del")).toContain("Berlni");
    expect((await texts("#section-answers tbody tr"))[0]).toBe('lives("Hana","München")every repair');
    expect(await texts("pre")).toEqual([
      expect.stringContaining("#fd staff"),
      expect.stringContaining("del(T) ; del(T2)"),
    ]);
    await page.getByLabel("Explain").selectOption('lives("Hana","München")');
    expect(await ids()).toEqual(["staff#8", "staff#9"]);
    const aboutTheQuery = (await texts("#section-causes")).join();
    expect([/witnesses/i.test(aboutTheQuery), /conflict|clash/i.test(aboutTheQuery)]).toEqual([true, false]);
  });

  longTest("a click takes a tuple out of the derivations, and shows what still follows", async () => {
    const { page, texts } = await open(["examples/access.dl"]);
    const [verdict, tuple] = [
      "#derivations [role=status]",
      (id: string) => page.locator(".atom.tuple", { hasText: id }),
    ];
    await tuple("member(intern,engineering)").click();
    expect([await texts(verdict), (await texts(".atom.lost text")).sort()]).toEqual([
      ["Without member(intern,engineering), reads(intern,payroll) still follows."],
      ["within(intern,admins)", "within(intern,engineering)", "within(intern,on_call)"],
    ]);
    await tuple("member(staff,reporting)").press("Enter");
    expect(await texts(verdict)).toEqual(["Without these 2 tuples, reads(intern,payroll) no longer follows."]);
    await page.getByRole("button", { name: "Put all back" }).click();
    expect([await texts(".atom.lost"), await page.locator(".derivation.proof").count()]).toEqual([[], 4]);
  });

  longTest("it marks the cells of a wide table, sums them up, filters by keyboard, and shows corrections", async () => {
    const row = (id: number, zip: number, city: string, state: string) => `${id},a,b,c,d,${zip},${city},${state}\n`;
    const rows = Array.from({ length: 60 }, (_, at) =>
      row(at, at % 3, at === 4 ? "sheffxeld" : ["dothan", "sheffield", "florence"][at % 3], at === 8 ? "xl" : "al"),
    );
    const folder = folderWith({ "t.csv": `id,a,b,c,d,zip,city,state\n${rows.join("")}` });
    const { page, texts, ids } = await open(["t.csv", "--fd", "zip -> city", "--fd", "zip -> state"], folder);
    expect((await texts("#causes tbody tr:first-child td")).slice(1, 3)).toEqual(["city sheffxeld", "zip → city"]);
    expect(await texts("#causes tbody tr:first-child td:nth-child(3) u")).toEqual(["x"]);
    expect(await texts("#by-column tbody :is(th, .count)")).toEqual(["city", "20", "1", "state", "20", "1"]);
    expect(await texts(".words")).toEqual(["city is sheffxeld; 19 of the 20 rows with this zip say sheffield"]);
    expect((await texts("#corrections tbody tr:first-child > *")).slice(0, 4)).toEqual([
      "t#5",
      "city",
      "sheffxeld",
      "sheffield",
    ]);

    await page.locator("#by-statement").getByRole("button", { name: "zip → state" }).press("Enter");
    expect([(await ids()).length, await texts("#selection h3")]).toEqual([20, ["t#9: responsibility 1/2"]]);
    expect(await texts(".proposal ins")).toEqual(["al"]);
    await page.getByLabel("Only suspects").press("Space");
    expect(await ids()).toEqual(["t#9"]);
    await page.getByLabel("Filter by column").selectOption("city");
    expect(await ids()).toEqual([]);
    await page.getByLabel("Filter by constraint").selectOption("All constraints");
    expect(await ids()).toEqual(["t#5"]);
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  longTest("by keyboard, a selection highlights its conflicts and its contingency set", async () => {
    const { page, texts } = await open(
      ["s.dl"],
      folderWith({
        "s.dl": readFileSync("examples/paper/example-01.dl", "utf8").replace(/^q :-/m, ":-").replace("?- q.", ""),
      }),
    );
    while ((await page.evaluate(() => document.activeElement!.textContent)) !== "s(a3)")
      await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowDown");
    expect([
      await texts(".node.selected text"),
      await texts(".node.contingent text"),
      await page.locator("line.active").count(),
    ]).toEqual([["r(a4,a3)"], ["r(a3,a3)"], 3]);
    await page.locator(".node.contingent").focus();
    await page.keyboard.press("Enter");
    expect(await texts("#selection h3")).toEqual(["r(a3,a3): responsibility 1/2"]);
    expect(await page.evaluate(() => document.activeElement!.getAttribute("class"))).toContain("selected");
  });

  longTest("markup in cells, headers and rules stays text", async () => {
    const markup = ["</script><script>console.log(1)</script>", "<img src=x onerror=console.log(2)>", "<!--<script>"];
    const folder = folderWith({
      "t.csv": `k,<b>v</b>\n${markup.map((cell) => `1,${cell}\n`).join("")}`,
      "s.dl": `% ${markup[0]}\n#key t: k. ?- t(1, V).`,
    });
    const { page, texts } = await open(["s.dl", "t.csv"], folder);
    expect(await texts("#causes tbody td:nth-child(4)")).toEqual(markup);
    expect(await texts(".votes tbody td:nth-child(2)")).toEqual(markup);
    expect(await texts(".summary tbody th")).toEqual(["k → <b>v</b>", "<b>v</b>"]);
    expect([await page.locator("img, b").count(), await page.locator("script").count()]).toEqual([0, 2]);
  });

  longTest("a large component is shown as a neighbourhood, and bounds as bounds", async () => {
    const { page, texts } = await open([writeWorkload("clinics", folderWith()), "--approximate"]);
    expect(await page.locator(".node").count()).toBeLessThanOrEqual(40);
    await page.getByLabel("Search").fill("to 1/");
    expect((await texts("#causes tbody tr"))[0]).toMatch(/1\/\d+ to 1\/\d+/);
    expect(await texts(".note")).toContainEqual(expect.stringContaining("proved bounds"));
  });

  longTest("a key with many values has its conflicts counted, though they are never stored", async () => {
    const folder = folderWith({ "t.csv": `k,v\n${Array.from({ length: 60 }, (_, v) => `1,${v}\n`).join("")}` });
    const { texts } = await open(["t.csv", "--key", "k"], folder);
    expect(await texts("#causes tbody tr:first-child td")).toEqual(["1/59", "1", "0", "k → v", "59"]);
    expect(await texts(".words")).toEqual(["v is 0; the 60 rows with this k have 60 values, such as 1"]);
  });

  longTest("on 100,000 rows it says what is left out", async () => {
    const { texts, ids } = await open([writeWorkload("fd-100k", folderWith())]);
    expect(await ids()).toHaveLength(50);
    expect(await texts(".note")).toContainEqual(
      expect.stringMatching(/Only the 3,000 most responsible causes .* are left out/),
    );
    expect((await texts("pre")).at(-1)).toContain("facts are left out");
  });
});
