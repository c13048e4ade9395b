// A search on a budget in the site, and the sizes that the form shows.

import assert from "node:assert/strict";
import { siteTest } from "./site.js";

siteTest("a search on a budget gives the native bytes, shows its own charts, and goes further", async (site) => {
  await site.run("?model=zdt1&objective=min:f2&algorithm=auto&budget=90&seed=4&workers=3", "Finished: 90 rows");
  await site.page.locator("summary", { hasText: "Search controls" }).click();
  assert.ok(await site.page.getByLabel("Generations").isHidden());
  await site.page.getByText("Minimum f2 so far, against runs").waitFor();
  await site.checkAccess();
  site.native("--model zdt1 --objective min:f2 --budget 90 --seed 4 --out native.csv");
  assert.ok((await site.download("Download tuples")).bytes.equals(site.read("native.csv")));

  await site.button("Double the budget").click();
  await site.status("Finished: 180 rows");
  site.native("--resume native.csv --budget 180");
  assert.ok((await site.download("Download tuples")).bytes.equals(site.read("native.csv")));
});

async function seesRuns(site, ...counts) {
  for (const [index, id] of ["#estimate", "#hunt-estimate", "#risk-estimate"].entries()) await site.sees(id, new RegExp(`^About .* for ${counts[index]} runs$`));
}

siteTest("a typed budget holds for all three questions, and a link's keeps its meaning", async (site) => {
  const commands = () => site.page.locator("#form-command, #hunt-command, #risk-command").allTextContents();
  await site.open("?model=onemax&seed=1");
  await seesRuns(site, 800, "2,000", "2,000");
  await site.page.getByLabel("Budget, in runs").fill("50");
  await seesRuns(site, 50, 50, 50);
  assert.deepEqual(await commands(), [
    "native-run --model onemax --budget 50 --seed 1 --algorithm auto",
    "native-run hunt --model onemax --seed 1 --budget 50",
    "native-run risk --model onemax --seed 1 --budget 50",
  ]);
  assert.equal(new URL(await site.page.locator("#link").inputValue()).search, "?model=onemax&budget=50&seed=1&algorithm=auto");
  await site.page.getByLabel("Budget, in runs").fill("");
  assert.equal((await commands())[0], "native-run --model onemax --seed 1 --population 40 --generations 20");

  await site.open("?model=onemax&budget=60&population=5&generations=3&replicates=2");
  await seesRuns(site, 30, 60, 60);
  await site.sees("#search-budget:visible", "For Hunt and Risk");
});

siteTest("the first screen has all that a start needs, and counts parameters as native-run does", async (site) => {
  await site.open();
  for (const id of ["model", "threshold", "budget", "run", "hunt", "risk", "risk-draws", "rules"]) {
    const { y, height } = await site.page.locator(`#${id}`).boundingBox();
    assert.ok(y >= 0 && y + height <= 720, id);
  }
  assert.equal(await site.page.getByLabel("Failure is above").getAttribute("placeholder"), "0.15");
  await site.sees("#risk-draws", "evenly from the ranges");
  await site.page.getByLabel("Objective 1").selectOption("min:utilisation");
  await site.sees("#hunt-estimate", "Needs a threshold");
  await site.page.getByLabel("Failure is below").fill("0.1");
  await site.sees("#hunt-estimate", "2,000 runs");

  for (const query of ["model=cloud", "model=htc", "study=cloud-risk", "model=heartbeat&vary=Nodes=50,60&set=Protocol=direct"]) {
    await site.open(`?${query}`);
    const { parameters, fixed } = JSON.parse(site.native(["params", "--json", ...query.split("&").map((flag) => `--${flag}`)]));
    assert.equal(await site.page.locator("#parameter-count").textContent(), `(${parameters.length} searched, ${Object.keys(fixed).length} fixed)`);
  }
}, { viewport: { width: 1280, height: 720 } });
