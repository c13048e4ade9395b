import assert from "node:assert/strict";
import { siteTest } from "./site.js";

/** Loss is high where `heat` is 3 or more and `fan` is off. Nothing else matters. */
const ROWS = Array.from({ length: 1200 }, (_, n) => {
  const [heat, fan, size] = [n % 5, n % 7 < 3 ? "off" : "on", (n * 37) % 401];
  return { generation: 1 + Math.floor(n / 100), individual: 1 + (n % 100), loss: ((heat >= 3 && fan === "off" ? 800 : 0) + (n % 130)) / 1000, heat, fan, size };
});
const FILE = ["generation,individual,max:loss,heat,fan,size", ...ROWS.map((row) => Object.values(row).join())].join("\n");

async function openPlanted(site) {
  await site.open();
  await site.drop({ "planted.csv": FILE });
  await site.status("1,200 rows");
}

async function assertSelected(site, isWanted) {
  const count = ROWS.filter(isWanted).length.toLocaleString("en");
  await site.sees("#selected", new RegExp(`^${count} of 1,200 rows`));
  await site.page.locator("#facts dd", { hasText: new RegExp(`^${count}$`) }).waitFor({ state: "attached" });
}

siteTest("brushes narrow every view, and the selection is exported", async (site) => {
  await openPlanted(site);
  await site.tab("Rows");
  assert.deepEqual(await site.page.locator("#shown-columns button").allTextContents(), ["loss", "fan", "heat", "size"]);
  await site.brush("parallel", [0.65, 0.22], [0.65, 0.46]);
  await assertSelected(site, ({ heat }) => heat >= 3);
  await site.brush("parallel", [0.4, 0.9], [0.4, 0.68]);
  const isHot = ({ heat, fan }) => heat >= 3 && fan === "off";
  await assertSelected(site, isHot);
  await site.checkAccess();

  const exported = (await site.download("Export selection")).bytes.toString().trim().split("\n");
  assert.deepEqual(exported.slice(1), ROWS.filter(isHot).map((row) => `${Object.values(row).join()},,ok`));
  await site.tab("Overview");
  assert.ok((await site.tableOf("histogram")).every(({ loss }) => parseFloat(loss) >= 0.8));

  await site.button("Remove fan = off").click();
  await assertSelected(site, ({ heat }) => heat >= 3);
  await site.button("Clear").click();
  await site.sees("#selected", "All 1,200 rows");
});

siteTest("the table sorts and pages, and typed conditions select", async (site) => {
  await openPlanted(site);
  await site.tab("Rows");
  const sizes = () => site.page.locator("#row-table tbody td:nth-child(5)").allTextContents();
  const rising = ROWS.map(({ size }) => size).sort((a, b) => a - b).map(String);
  await site.button("size").click();
  await site.sees("th[aria-sort=descending]", "size");
  assert.deepEqual(await sizes(), rising.toReversed().slice(0, 15));
  await site.button("size").click();
  await site.button("Next").click();
  await site.sees("#page-number", "2 of 80");
  assert.deepEqual(await sizes(), rising.slice(15, 30));

  await site.page.getByLabel("Select rows by").selectOption("size");
  for (const [typed, isWanted] of [["100:200", ({ size }) => size >= 100 && size <= 200], ["999", () => false]]) {
    await site.page.getByLabel("With values").fill(typed);
    await site.page.keyboard.press("Enter");
    await assertSelected(site, isWanted);
  }
  await site.sees("#page-number", "No row meets the conditions");
});

siteTest("the cut-offs follow a drag and the keyboard", async (site) => {
  await openPlanted(site);
  await site.unfold();
  const handle = site.page.getByRole("slider", { name: "The low cut-off" });
  await handle.evaluate((own) => own.scrollIntoView({ block: "center" }));
  const { x, y } = await handle.boundingBox();
  await site.page.mouse.move(x + 12, y + 60);
  await site.page.mouse.down();
  await site.page.mouse.move(x - 20, y + 60, { steps: 3 });
  await site.page.mouse.up();
  const assertShown = async () => {
    const low = Number(await handle.getAttribute("aria-valuenow"));
    await site.sees("#leaders h2", `(${ROWS.filter(({ loss }) => loss < low).length} rows below ${low})`);
    return low;
  };
  const dragged = await assertShown();
  await handle.press("ArrowRight");
  assert.ok(dragged < 0.1 && dragged < (await assertShown()));
  await site.sees("#selected", "All 1,200 rows");
});

siteTest("a chart has tooltips and a table, works by keyboard, and saves sharp", async (site) => {
  await openPlanted(site);
  const [figure, plot] = [site.figure("differential"), site.figure("differential").locator(".plot")];
  const [first] = await site.tableOf("differential");
  assert.deepEqual([first.setting, first["of high rows"]], ["fan = off", "100%"]);
  await plot.press("ArrowRight");
  await site.sees(".tooltip", "setting: fan = off");
  const { x, y } = await plot.locator(".pointed").boundingBox();
  await plot.press("Escape");
  await site.page.mouse.move(x + 7, y + 7);
  await site.sees(".tooltip", `D: ${first.D}`);
  await plot.press("Enter");
  await assertSelected(site, ({ fan }) => fan === "off");

  const [pixels, width] = await figure.locator("canvas").evaluate((canvas) => [canvas.width, canvas.clientWidth]);
  const png = (await site.download(figure.getByRole("button", { name: "PNG" }))).bytes;
  assert.deepEqual([pixels, png.toString("latin1", 1, 4), png.readUInt32BE(16)], [2 * width, "PNG", 2 * width]);
  assert.match((await site.download(figure.getByRole("button", { name: "SVG" }))).bytes.toString(), /^<svg.*fan = off.*<\/svg>/s);
}, { deviceScaleFactor: 2 });

siteTest("importance, PRIM and classes find the planted cause, and a box selects its rows", async (site) => {
  await openPlanted(site);
  for (const [tab, id] of [["Importance", "importance"], ["Clusters", "clusters"], ["PRIM boxes", "boxes"]]) {
    await site.tab(tab);
    await site.page.locator(`#${id} canvas`).first().waitFor();
    await site.checkAccess();
  }
  const ranked = await site.page.locator("#importance table tbody td:first-child").allTextContents();
  assert.deepEqual(ranked.slice(0, 2).sort(), ["fan", "heat"]);
  await site.sees("#boxes tbody tr", /100%\s*100%/);
  const plot = site.page.locator("#boxes .plot").first();
  await plot.press("End");
  await plot.press("Enter");
  await assertSelected(site, ({ heat, fan }) => heat >= 3 && fan === "off");
});

siteTest("a box on the front selects, and a point on it replays", async (site) => {
  await site.run("?model=zdt3&seed=5", "800 rows");
  await site.brush("front", [0.1, 0.2], [0.5, 0.8]);
  await site.sees("#selected", "of 800 rows");
  const [f1, f2] = (await site.page.locator("#conditions button").allTextContents()).map((text) => text.match(/ (\S+) to (\S+)/).slice(1).map(Number));
  const rows = (await site.download("Download tuples")).bytes.toString().trim().split("\n").slice(1).map((line) => line.split(",").map(Number));
  const inside = rows.filter(([, , x, y]) => x >= f1[0] && x <= f1[1] && y >= f2[0] && y <= f2[1]);
  await site.sees("#selected", `${inside.length} of 800 rows`);
  await site.figure("front").locator(".plot").press("Home");
  await site.page.keyboard.press("Enter");
  await site.sees("#replay-note", "This is exactly the row's result");
});

siteTest("the clusters of a broken front are drawn with their regressions", async (site) => {
  await site.run("?model=zdt3&seed=5&population=60&generations=120", "7,200 rows");
  await site.tab("Clusters");
  await site.sees("#clusters h2", "Lasso");
  await site.checkAccess();
  // zdt3's front has five pieces.
  assert.equal(await site.page.getByRole("table", { name: "Clusters on the front" }).locator("tbody tr", { hasText: "cluster" }).count(), 5);
  assert.ok((await site.inkOnCharts()).filter((pixels) => pixels > 50).length >= 3);
});

siteTest("files are compared side by side, and one can be selected", async (site) => {
  await site.open();
  await site.drop({ "all.csv": FILE, "half.csv": FILE.split("\n").slice(0, 601).join("\n") });
  await site.status("1,800 rows");
  await site.unfold();
  await site.sees("section:has-text('The files compared') tr", /Rows\s*1,200\s*600/);
  await site.tab("Rows");
  await site.page.getByLabel("Select rows by").selectOption("file");
  await site.page.getByLabel("With values").fill("half.csv");
  await site.button("Select").click();
  await site.sees("#selected", "600 of 1,800 rows");
});

siteTest("every view is accessible in the dark at phone width, and the theme can be chosen", async (site) => {
  await site.open();
  await site.page.locator("#setup > details > summary").evaluateAll((all) => all.forEach((summary) => summary.click()));
  await site.checkAccess();
  await site.drop({ "planted.csv": FILE });
  await site.status("1,200 rows");
  await site.page.getByRole("tab", { name: "Overview" }).focus();
  for (const name of ["Plot", "Rows", "Importance", "PRIM boxes", "Clusters", "Replay", "Causes", "Overview"]) {
    await site.page.keyboard.press("ArrowRight");
    await site.page.getByRole("tabpanel", { name }).waitFor();
    await site.checkAccess();
  }
  const isPaper = (red) => site.page.waitForFunction((own) => document.querySelector("#chart-mean").getContext("2d").getImageData(1, 1, 1, 1).data[0] === own, red);
  await isPaper(29);
  await site.page.getByLabel("Theme").selectOption("light");
  await isPaper(255);
}, { colorScheme: "dark", viewport: { width: 375, height: 740 } });

siteTest("a drag on a chart without axes to brush leaves it following the rows", async (site) => {
  await openPlanted(site);
  await site.brush("differential", [0.5, 0.2], [0.6, 0.25]);
  const before = await site.tableOf("differential");
  await site.page.getByRole("slider", { name: "The low cut-off" }).press("PageDown");
  const isUnchanged = async () => JSON.stringify(await site.tableOf("differential")) === JSON.stringify(before);
  for (let looks = 0; await isUnchanged(); looks++) assert.ok(looks < 500, "D did not follow the cut-off");
});
