// An estimate of risk in the site: its report, its charts, and a larger budget.

import assert from "node:assert/strict";
import { siteTest } from "./site.js";

const STUDY = `[simulator]
command = ["node", "my-model.js"]
[search]
objectives = ["max:strain"]
threshold = 4
[parameters]
load = { distribution = "normal", mean = 0, sd = 1 }
valve = { values = ["open", "<b>shut</b>"], probabilities = [0.99999, 0.00001] }
`;
const CODE = 'function simulate({ load, valve }) { return { strain: valve === "open" ? load : 9 }; }';
// The normal's tail at 4, and the valve.
const TRUTH = 3.167e-5 + 1e-5;

siteTest("Risk gives the chance, the modes and their charts, and a doubled budget gives the native bytes", async (site) => {
  await site.open(`?seed=1&budget=600#${new URLSearchParams({ code: CODE, toml: STUDY })}`);
  await site.button("Risk").click();
  assert.match(await site.status(/Finished|Failed|did not run/), /^Finished: 600 rows/);
  const report = await site.page.locator("#cause-sections").innerText();
  assert.ok(Math.abs(Number(/strain is above 4 is (\S+)/.exec(report)[1]) / TRUTH - 1) < 0.25, report);
  assert.match(report, /load > [34][^]*valve == '<b>shut<\/b>'/);
  assert.equal(await site.page.locator("#cause-sections b").count(), 0);
  assert.deepEqual((await site.tableOf("risk-shares")).map(({ mode }) => mode), ["1: load", "2: valve"]);
  assert.deepEqual((await site.inkOnCharts()).map((pixels) => pixels > 100), [true, true, true, true]);
  await site.checkAccess();

  await site.button("Double the budget").click();
  await site.status(/Finished: 1,200 rows/);
  site.write("my.toml", STUDY);
  site.write("my-model.js", (await site.download("Download program")).bytes);
  site.native("risk --study my.toml --seed 1 --budget 600 --out native.csv");
  site.native("risk --resume native.csv --budget 1200");
  assert.equal((await site.download("Download tuples")).bytes.toString(), site.read("native.csv").toString());
});
