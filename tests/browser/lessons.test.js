// Walks each lesson, and checks what its words claim.

import assert from "node:assert/strict";
import { siteTest } from "./site.js";

async function start(site, title) {
  await site.open();
  await site.page.getByRole("button", { name: title }).click();
}

/** Presses the step's button, and waits for the words that follow its result. */
async function act(site, button, words) {
  await site.button(button).click();
  await site.sees("#guide-text", words);
}

/** A table's rows by their first cells, with the rest as numbers. */
async function figures(site, name, labels = 1) {
  const rows = await site.page.getByRole("table", { name }).locator("tbody tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  return Object.fromEntries(rows.map((cells) => [cells.slice(0, labels).join(" "), cells.slice(labels).map((cell) => parseFloat(cell.replaceAll(",", "")))]));
}

siteTest("the genetic algorithm beats random search, small and large", async (site) => {
  await start(site, "How a genetic algorithm works");
  await site.checkAccess();
  for (const button of ["Breed a generation", "Breed a generation", "Breed ten generations"]) {
    await site.button(button).click();
    if (button.includes("ten")) {
      const points = (await site.tableOf("race")).map(Object.values).filter((cells) => cells.includes("14"));
      const best = (name) => Number(points.find((cells) => cells.includes(name)).at(-1));
      assert.ok(best("genetic algorithm") > best("random search") + 2, String(points));
    }
    await site.button("Next step").click();
  }
  await act(site, "Race them", "stays where it began");
  const { Mean } = await figures(site, "The files compared");
  assert.ok(Mean[0] > 230 && Math.abs(Mean[1] - 334 / 2) < 2, String(Mean));
});

siteTest("one click breaks the cloud, and the lesson traces that to the orphan leak", async (site) => {
  await site.open();
  await site.checkAccess();
  await site.button("Break a simulated cloud").click();
  await site.status("600 rows");
  await site.button("Lessons").click();
  await site.page.getByRole("button", { name: "Find the cloud's orphan leak" }).click();
  await site.button("Next step").click();
  await act(site, "Replay the worst", "Orphans pile up");
  const { orphan_utilisation: held, anti_fitness: gaveUp } = await figures(site, "Metrics");
  assert.ok(held[0] > 0.8 && held[1] < 0.05 && gaveUp[0] > 0.8 && gaveUp[1] < 0.01);
  await site.button("Next step").click();
  await act(site, "Find the causes", "Two settings remain");
  await site.sees("#cause-sections h2", /^Causes: AvgUserRequestTimeout = 30, CreateOrphanControlOn = 0$/);
  await site.button("Next step").click();
  await act(site, "Search the mended cloud", "harder to break");
  const { Mean, Highest } = await figures(site, "The files compared");
  assert.ok(Mean[1] < Mean[0] - 0.1 && Highest[1] > 0.5);
});

siteTest("heartbeats grow less consistent with size, and direct polling pays in load", async (site) => {
  await start(site, "Heartbeats at scale");
  await act(site, "Sweep the sizes", "misinformed");
  const protocols = ["direct", "central", "hierarchical", "transitive"];
  const shares = await figures(site, "Combinations", 3);
  const share = (nodes, protocol) => shares[`${nodes} ${protocol} 3`][0];
  assert.ok(protocols.every((own) => share(100, own) < share(1000, own) && share(1000, own) < share(10000, own)));
  assert.ok(protocols.slice(1).every((own) => share(10000, "direct") < share(10000, own)));
  await site.button("Next step").click();
  await act(site, "Sweep the load", "a single link");
  const loads = await figures(site, "Combinations", 3);
  const [direct, central, ...rest] = protocols.map((own) => loads[`10000 ${own} 3`]);
  assert.ok(rest.every(([total]) => central[0] < total && total < direct[0]) && central[0] === central[1]);
  await site.button("Next step").click();
  await act(site, "Replay a mass failure", "For a moment");
  assert.ok((await figures(site, "Metrics")).inconsistent_max[0] > 950);
});

siteTest("the thriftiest scheduler pays in evictions and overhead", async (site) => {
  await start(site, "Energy against delay");
  await act(site, "Search for trade-offs", "Each dot is a scheduler");
  await site.button("Next step").click();
  await act(site, "Rank the settings", "drag a box");
  await site.page.locator("#importance canvas").first().waitFor();
  await site.button("Next step").click();
  await act(site, "Replay the thriftiest", "pays in delay");
  const { energy_mwh: energy, overhead_minutes: overhead, starts } = await figures(site, "Metrics");
  assert.ok(energy[0] < energy[1] && overhead[0] > overhead[1] && starts[0] > starts[1]);
});

siteTest("Stop ends a lesson's step without its conclusion", async (site) => {
  await start(site, "How a genetic algorithm works");
  for (let step = 0; step < 3; step++) await site.button("Next step").click();
  const words = await site.page.locator("#guide-text").textContent();
  await site.button("Race them").evaluate((race) => [race, document.querySelector("#stop")].forEach((button) => button.click()));
  await site.status("Stopped");
  assert.ok(await site.button("Race them").isEnabled());
  assert.equal(await site.page.locator("#guide-text").textContent(), words);
});
