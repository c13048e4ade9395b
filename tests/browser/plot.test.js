import assert from "node:assert/strict";
import { siteTest } from "./site.js";

/** Loss is high where `heat` is 3 or more and `fan` is off. Every hundredth run crashed, and `size` is at times inactive. */
const ROWS = Array.from({ length: 300 }, (_, n) => {
  const [heat, fan, crashed] = [n % 5, n % 7 < 3 ? "off" : "on", n % 100 === 1];
  const loss = crashed ? "" : ((heat >= 3 && fan === "off" ? 800 : 0) + (n % 130)) / 1000;
  return { generation: 1 + Math.floor(n / 50), individual: 1 + (n % 50), loss, heat, fan, size: n % 11 ? (n * 37) % 401 : "", status: crashed ? "error" : "ok" };
});
const FILE = ["generation,individual,max:loss,heat,fan,size,status", ...ROWS.map((row) => Object.values(row).join())].join("\n");

const count = (rows, isCounted) => rows.filter(isCounted).length;

siteTest("the plot shows every row, follows its menus, and selects with the other views", async (site) => {
  await site.open();
  await site.drop({ "planted.csv": FILE });
  await site.status("300 rows");
  await site.page.getByLabel("Rows fail beyond").fill("0.5");
  await site.page.keyboard.press("Enter");
  assert.equal(await site.page.locator("#plot-coverage").textContent(), "", "it was drawn while hidden");

  await site.tab("Plot");
  await site.sees("#plot h2", /^loss against fan$/);
  await site.button("Two parameters").click();
  await site.sees("#plot h2", "heat against fan, coloured by loss");
  const dots = await site.tableOf("scatter");
  assert.deepEqual(
    ["fails", "no result"].map((word) => count(dots, ({ outcome }) => outcome === word)),
    [count(ROWS, ({ loss }) => loss > 0.5), 3],
  );
  await site.checkAccess();

  await site.brush("scatter", [0.1, 0.13], [0.5, 0.42]);
  const hot = count(ROWS, ({ heat, fan }) => heat >= 3 && fan === "off");
  await site.sees("#selected", `${hot} of 300 rows`);
  await site.page.getByLabel("Across").selectOption("size");
  await site.sees("#plot h2", "heat against size");
  const narrowed = await site.tableOf("scatter");
  assert.deepEqual(
    [narrowed.length, count(narrowed, ({ selected }) => selected === "yes"), count(narrowed, ({ size }) => size === "empty")],
    [300, hot, count(ROWS, ({ size }) => size === "")],
  );
  assert.match((await site.download(site.figure("scatter").getByRole("button", { name: "SVG" }))).bytes.toString(), /no result: 3/);
});

siteTest("merged searches are called by what differs, and a dot replays its own file's row", async (site) => {
  const files = {};
  for (const algorithm of ["ga", "random"]) {
    site.native(`--model onemax --algorithm ${algorithm} --seed 1 --population 10 --generations 3 --quiet --out ${algorithm}-1.csv`);
    for (const ending of ["csv", "study.toml"]) files[`${algorithm}-1.${ending}`] = site.read(`${algorithm}-1.${ending}`);
  }
  await site.open();
  await site.drop(files);
  await site.status("60 rows");
  await site.unfold();
  await site.sees("section:has-text('The files compared') tr", /File\s*genetic\s*random/);
  assert.deepEqual([...new Set((await site.tableOf("mean")).map(({ line }) => line))], ["genetic", "random"]);

  await site.tab("Plot");
  await site.page.getByLabel("Across").selectOption("file");
  await site.sees("#plot h2", "ones against file");
  const plot = site.figure("scatter").locator(".plot");
  await plot.press("End");
  await site.sees(".tooltip", "file: random");
  await plot.press("Enter");
  await site.sees("#replay-note", "This is exactly the row's result");
});
