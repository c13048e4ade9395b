// A search on a budget in the site.

import assert from "node:assert/strict";
import { siteTest } from "./site.js";

siteTest("a search on a budget gives the native bytes, shows its own charts, and goes further", async (site) => {
  await site.run("?model=zdt1&objective=min:f2&algorithm=auto&budget=90&seed=4&workers=3", "Finished: 90 rows");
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

siteTest("the form swaps generations for a budget, and back", async (site) => {
  await site.open("?model=onemax&seed=1");
  await site.page.locator("[name=algorithm]").selectOption("auto");
  await site.page.getByLabel("Budget, in runs").fill("50");
  assert.equal(await site.page.locator("#form-command").textContent(), "native-run --model onemax --budget 50 --algorithm auto --seed 1");
  await site.page.locator("[name=algorithm]").selectOption("");
  assert.equal(await site.page.locator("#form-command").textContent(), "native-run --model onemax --population 40 --generations 20 --seed 1");
});
