// Walks each lesson, and checks what its words claim, and that they are on the screen with their picture.

import assert from "node:assert/strict";
import { siteTest } from "./site.js";

const SCREENS = [{ width: 1280, height: 720 }, { width: 390, height: 844 }];

/** In the page: whether the words, their buttons and a picture of some size are wholly in view, with nothing over them. */
function areInView() {
  const isSeen = (part) => {
    const { left, top, right, bottom } = part.getBoundingClientRect();
    const corners = [[left + 12, top + 4], [right - 12, top + 4], [left + 12, bottom - 4], [right - 12, bottom - 4]];
    return top >= 0 && bottom <= innerHeight && corners.every(([x, y]) => part.contains(document.elementFromPoint(x, y)));
  };
  const [picture, ...others] = document.querySelectorAll(".pictured");
  const marks = picture?.querySelector("canvas, svg, .dot");
  const words = [...document.querySelectorAll("#guide-text, #guide button")].filter((part) => part.checkVisibility());
  return Boolean(marks) && others.length === 0 && picture.offsetHeight > 100 && [picture, ...words].every(isSeen);
}

/** On the screen that the step was taken on, and then on the other, where the next one will be taken. */
async function assertInView(site) {
  const other = SCREENS.find(({ width }) => width !== site.page.viewportSize().width);
  const words = await site.page.locator("#guide-text").textContent();
  for (const screen of [site.page.viewportSize(), other]) {
    await site.page.setViewportSize(screen);
    await site.page.waitForFunction(areInView, null, { timeout: 30_000 }).catch(() => assert.fail(`out of view at ${screen.width} px: ${words}`));
  }
}

/** A test that opens a lesson on one of the screens, and after `body` reads its ending. */
function lessonTest(name, id, screen, body) {
  siteTest(name, async (site) => {
    await site.open(`?lesson=${id}`);
    await assertInView(site);
    await body(site);
    await site.sees("#guide-place", "What you learnt");
    assert.ok(await site.page.locator("#guide-onward").isVisible());
    const manual = await site.page.locator("#guide-manual").evaluate(async ({ href }) => (await fetch(href)).text());
    assert.match(manual, /<h1/);
    await site.checkAccess();
  }, { viewport: SCREENS[screen], reducedMotion: "reduce" });
}

/** Presses the step's button, waits for the words that follow its result, checks them, and goes on. */
async function step(site, button, words, picture, check) {
  await site.button(button).click();
  await site.sees("#guide-text", words);
  await site.page.locator(`.pictured:is(${picture}, :has(${picture}))`).waitFor();
  await assertInView(site);
  await check?.();
  await site.button("Next step").click();
  await assertInView(site);
  await site.page.setViewportSize(SCREENS.find(({ width }) => width !== site.page.viewportSize().width));
}

/** A table's rows by their first cells, with the rest as numbers. */
async function figures(site, name, labels = 1) {
  const table = site.page.getByRole("table", { name, includeHidden: true });
  const rows = await table.locator("tbody tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  return Object.fromEntries(rows.map((cells) => [cells.slice(0, labels).join(" "), cells.slice(labels).map((cell) => parseFloat(cell.replaceAll(",", "")))]));
}

for (const viewport of SCREENS) {
  siteTest(`the quick start reaches confirmed causes in two clicks, at ${viewport.width} px`, async (site) => {
    const isInView = (selector) => site.page.locator(selector).first().evaluate((own) => own.getBoundingClientRect().top >= 0 && own.getBoundingClientRect().bottom <= innerHeight);
    await site.open();
    await site.checkAccess();
    assert.ok(await isInView("#quick-start"));
    await site.button("Break a simulated cloud").click();
    await site.status("Finished: 600 rows");
    assert.match(await site.page.locator("#answer-text").textContent(), /^\d+ of 600 runs failed, with anti_fitness above 0.15, /);
    assert.ok(await isInView("#answer"));
    await site.button("Find why").click();
    await site.status("Explained");
    assert.match(await site.page.locator("#answer-text").textContent(), /^Experiments confirm 2 causes: .*AvgUserRequestTimeout.*CreateOrphanControlOn is 0/);
    assert.ok((await isInView("#answer")) && (await isInView(".card .sentence")));
  }, { viewport });
}

lessonTest("the genetic algorithm beats random search, small and large", "genetic", 1, async (site) => {
  await step(site, "Breed a generation", "Selection", "#chart-breeding");
  await step(site, "Breed a generation", "Crossover", "#chart-breeding");
  await step(site, "Breed ten generations", "Random search", "#chart-race", async () => {
    const points = (await site.tableOf("race")).map(Object.values).filter((cells) => cells.includes("14"));
    const best = (name) => Number(points.find((cells) => cells.includes(name)).at(-1));
    assert.ok(best("genetic algorithm") > best("random search") + 2, String(points));
  });
  await step(site, "Race them", "stays where it began", "#chart-mean", async () => {
    const { Mean } = await figures(site, "The files compared");
    assert.ok(Mean[0] > 230 && Math.abs(Mean[1] - 334 / 2) < 2, String(Mean));
  });
});

lessonTest("the cloud's failure is traced to the orphan leak, which either cause stops", "orphans", 0, async (site) => {
  await step(site, "Search the cloud", "climbs", "#chart-mean");
  await step(site, "Watch the worst", "Orphans pile up", ".player", async () => {
    const { orphan_utilisation: held, anti_fitness: gaveUp } = await figures(site, "Metrics");
    assert.ok(held[0] > 0.8 && held[1] < 0.05 && gaveUp[0] > 0.8 && gaveUp[1] < 0.01);
  });
  await step(site, "Find the causes", "Two settings remain", ".restoring", async () => {
    const lines = await site.page.locator(".pictured li").allTextContents();
    assert.match(lines.join("\n"), /^With every cause.*fails\nAvgUserRequestTimeout from 30 .*holds\nCreateOrphanControlOn from 0 .*holds$/);
  });
  await step(site, "Switch the clearing on", "the cloud holds", "#dials", async () => {
    await site.sees("#player .player-side:first-child", "Holds");
    await site.page.getByRole("switch", { name: "CreateOrphanControlOn" }).uncheck();
    await site.sees("#player .player-side:first-child", "Fails");
    await site.page.getByRole("slider", { name: "AvgUserRequestTimeout" }).press("End");
    await site.sees("#player .player-side:first-child", "Holds");
  });
  await step(site, "Search the fixed cloud", "harder to break", "#chart-mean", async () => {
    const { Mean, Highest } = await figures(site, "The files compared");
    assert.ok(Mean[1] < Mean[0] - 0.1 && Highest[1] > 0.5);
  });
});

lessonTest("the hall's cut sets and their shares are those of its block diagram", "cut-sets", 1, async (site) => {
  const sets = async () => {
    const cells = await site.tableOf("cut-sets");
    return [...new Set(cells.map(({ mode }) => mode))].map((own) => cells.filter(({ mode }) => mode === own).map(({ parameter }) => parameter).join());
  };
  await step(site, "Hunt for the cut sets", "there are five", "#chart-cut-sets", async () => {
    assert.deepEqual((await sets()).sort(), ["chiller_a,chiller_b,chiller_c", "grid,fuel", "grid,generator", "pump_a,pump_b", "switchboard"]);
  });
  await step(site, "Watch it overheat", "35 degrees", "#chart-timeline", async () => {
    await site.sees("#player .player-side:first-child", "Fails");
    await site.page.getByRole("switch", { name: "generator" }).check();
    await site.sees("#player .player-side:first-child", "Holds");
  });
  const [power, others] = [0.02 * (1 - 0.95 * 0.99), 1 - (1 - 0.0001) * (1 - 0.015 ** 2) * (1 - 0.04 ** 3)];
  const risk = 1 - (1 - power) * (1 - others);
  await step(site, "Measure the risk", "most of the risk", "#chart-cut-sets", async () => {
    const [, odds, share] = /1 run in (\d+) fails, and (\d+)% .* grid is down and generator is down/.exec(await site.page.locator("#answer-text").textContent());
    assert.ok(Math.abs(odds * risk - 1) < 0.02 && Math.abs(share - (100 * 0.02 * 0.05) / risk) < 2, `${odds}, ${share}`);
  });
  await step(site, "Compare the fixes", "two of the cut sets", ".restoring", async () => {
    const [grid, generator] = (await site.page.locator(".pictured .outcome").allTextContents()).map(parseFloat);
    assert.ok(Math.abs(grid - 100 * (1 - others / risk)) < 1 && generator < grid - 10, `${grid}, ${generator}`);
  });
});

lessonTest("heartbeats grow less consistent with size, and direct polling pays in load", "heartbeats", 0, async (site) => {
  const protocols = ["direct", "central", "hierarchical", "transitive"];
  await step(site, "Sweep the sizes", "misinformed", "#chart-sweep-0", async () => {
    const shares = await figures(site, "Combinations", 3);
    const share = (nodes, protocol) => shares[`${nodes} ${protocol} 3`][0];
    assert.ok(protocols.every((own) => share(100, own) < share(1000, own) && share(1000, own) < share(10000, own)));
    assert.ok(protocols.slice(1).every((own) => share(10000, "direct") < share(10000, own)));
  });
  await step(site, "Sweep the load", "the fewest", "#chart-sweep-0-log");
  await step(site, "Show the busiest link", "a single link", "#chart-sweep-1-log", async () => {
    const loads = await figures(site, "Combinations", 3);
    const [direct, central, ...rest] = protocols.map((own) => loads[`10000 ${own} 3`]);
    assert.ok(rest.every(([total]) => central[0] < total && total < direct[0]) && central[0] === central[1] && direct[1] < central[1] / 10);
    assert.ok(Math.abs(direct[0] / central[0] - 40) < 4);
  });
  await step(site, "Watch a mass failure", "For a moment", "#dials", async () => {
    const [failing, nominal] = (await figures(site, "Metrics")).inconsistent_max;
    assert.ok(failing > 950 && nominal < 200);
    assert.ok(await site.page.getByRole("combobox", { name: "Protocol" }).isVisible());
  });
});

lessonTest("frugal computers save energy cheaply, and waiting for them dearly", "energy", 1, async (site) => {
  await step(site, "Search for trade-offs", "Each dot is a scheduler", "#chart-front", async () => {
    const front = (await site.tableOf("front")).filter((dot) => dot["on the front"] === "yes");
    const saving = (delay) => Math.min(...front.filter((dot) => dot.overhead_minutes <= delay).map((dot) => dot.energy_mwh));
    const least = Math.min(...front.map((dot) => dot.overhead_minutes));
    assert.ok(front.length > 20 && saving(1.2 * least) < 0.85 * saving(least) && saving(2 * least) > 0.95 * saving(1.2 * least));
  });
  await step(site, "Plot the two settings", "Energy falls", "#chart-scatter", async () => {
    const dots = await site.tableOf("scatter");
    const mean = (isWanted) => dots.filter(isWanted).reduce((sum, dot, _, all) => sum + dot.energy_mwh / all.length, 0);
    const [frugal, waits] = [(dot) => dot.Sigma > 0.7, (dot) => dot.QueueReward > 0.3];
    const means = [mean((dot) => !frugal(dot) && !waits(dot)), mean((dot) => frugal(dot) && !waits(dot)), mean((dot) => frugal(dot) && waits(dot))];
    assert.ok(means[0] > means[1] && means[1] > means[2], String(means));
  });
  await step(site, "Watch the thriftiest", "pays in delay", ".player", async () => {
    const { energy_mwh: energy, overhead_minutes: overhead } = await figures(site, "Metrics");
    assert.ok(energy[0] < 0.8 * energy[1] && overhead[0] > 3 * overhead[1]);
  });
});

siteTest("Stop ends a lesson's step without its conclusion", async (site) => {
  await site.open();
  await site.page.getByRole("button", { name: "How a genetic algorithm works" }).click();
  for (let turns = 0; turns < 3; turns++) await site.button("Next step").click();
  const words = await site.page.locator("#guide-text").textContent();
  await site.button("Race them").evaluate((race) => [race, document.querySelector("#guide-stop")].forEach((button) => button.click()));
  await site.status("Stopped");
  assert.ok(await site.button("Race them").isEnabled());
  assert.equal(await site.page.locator("#guide-text").textContent(), words);
});
