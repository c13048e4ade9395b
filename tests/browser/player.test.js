// The player alone, on real films.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { after, before, test } from "node:test";
import axe from "axe-core";
import { buildSync } from "esbuild";
import { describeStudy, initSync, Simulator } from "../../www/pkg/antifit.js";
import { launch } from "./server.js";

const inSite = (path) => fileURLToPath(new URL(`../../www/${path}`, import.meta.url));
const bundled = (path) => buildSync({ entryPoints: [inSite(path)], bundle: true, write: false, globalName: "watch" }).outputFiles[0].text;
initSync({ module: readFileSync(inSite("pkg/antifit_bg.wasm")) });

/** One side, and its run's metrics by name. */
function run(model, changes = {}) {
  const setup = { flags: [["model", model]], traces: [] };
  const [study, simulator] = [describeStudy(setup), new Simulator(setup)];
  const values = study.parameters.map(({ name, nominal }) => changes[name] ?? (nominal && !Number.isNaN(Number(nominal)) ? Number(nominal) : (nominal ?? "")));
  const [{ metrics }] = simulator.simulate([{ values, seed: 1 }]);
  const side = { name: "This run", verdict: "Fails: a metric is too high", hasFailed: true, film: simulator.film({ values, seed: 1 }) };
  return { ...side, metrics: Object.fromEntries(study.metrics.map(({ name }, index) => [name, metrics[index]])) };
}

const leak = run("cloud", { AvgUserRequestTimeout: 30, CreateOrphanControlOn: 0 });
const cloud = run("cloud");
const centres = [0.33, 0].map((share) => run("heartbeat", { Duration: 120, MassFailureShare: share }));
const pools = [0.9, 0.1].map((sigma) => run("htc", { Days: 8, Sigma: sigma }));

let browser;
before(async () => (browser = await launch()));
after(() => browser?.close());

/** A page with a player, which notes each time that it reports. Its clock moves only when a test moves it. */
async function openPlayer(options) {
  const page = await browser.newPage(options);
  await page.setContent('<html lang="en"><title>Player</title><main></main></html>');
  await page.addStyleTag({ content: bundled("css/style.css") });
  await page.addScriptTag({ content: bundled("js/watch/player.js") });
  await page.evaluate(() => {
    const [paints, heard] = [new Map(), []];
    let [now, id] = [0, 0];
    const realPaint = requestAnimationFrame.bind(globalThis);
    const settle = () => new Promise((done) => realPaint(() => realPaint(() => setTimeout(done))));
    globalThis.requestAnimationFrame = (paint) => paints.set(++id, paint) && id;
    globalThis.cancelAnimationFrame = (own) => paints.delete(own);
    globalThis.playFor = async (milliseconds) => {
      await settle();
      for (const end = now + milliseconds; now < end; now += 200) [...paints].forEach(([own, paint]) => paints.delete(own) && paint(now));
      return heard.at(-1);
    };
    globalThis.player = new globalThis.watch.Player({ onTime: (time) => heard.push(time) });
    document.querySelector("main").append(globalThis.player.element);
  });
  const show = (runs) => page.evaluate((own) => globalThis.player.show(own), runs);
  return { page, show, playFor: (milliseconds) => page.evaluate((own) => globalThis.playFor(own), milliseconds) };
}

test("the player keeps its moment for other runs, waits while hidden, and ends on the run's own figures", async () => {
  const { page, show, playFor } = await openPlayer();
  await show({ sides: [cloud] });
  const midway = await playFor(5200);
  assert.equal(midway, 3.5);
  await show({ sides: [leak, cloud] });
  await page.evaluate(() => (globalThis.player.element.hidden = true));
  assert.equal(await playFor(2000), midway);
  await page.evaluate(() => (globalThis.player.element.hidden = false));
  assert.equal(await playFor(6000), 7);
  assert.equal(await page.getByRole("button").textContent(), "Play");
  const [gaveUp, arrived] = [leak.metrics.users_gave_up, leak.metrics.users_arrived].map((count) => count.toLocaleString("en"));
  assert.match(await page.getByRole("img").first().getAttribute("aria-label"), new RegExp(`${gaveUp} of ${arrived} users gave up`));

  await page.getByRole("slider").press("Home");
  await page.getByRole("slider").press("ArrowRight");
  assert.equal(await playFor(1000), 1 / 24);
  assert.equal(await page.getByRole("slider").getAttribute("aria-valuetext"), "day 0.04");

  await show({ sides: [run("onemax")], span: [0, 50], timeName: "hour" });
  await page.getByRole("slider").press("End");
  assert.equal(await playFor(0), 50);
  assert.equal(await page.getByRole("img").count(), 0);
});

test("with reduced motion it rests on the mass failure, and every scene fits a phone and a laptop", async () => {
  const { page, show, playFor } = await openPlayer({ reducedMotion: "reduce" });
  await show({ sides: centres });
  assert.equal(await playFor(2000), 60);
  await page.evaluate(axe.source);
  assert.deepEqual((await page.evaluate(() => globalThis.axe.run(".player"))).violations, []);

  for (const [width, height] of [[350, 370], [640, 430]]) {
    await page.evaluate((own) => (globalThis.player.element.style.width = `${own}px`), width);
    for (const sides of [[leak, cloud], centres, pools]) {
      await show({ sides });
      await page.getByRole("slider").press("End");
      const overflowing = (parts) => parts.filter((own) => own.scrollHeight > own.clientHeight + 1 || own.scrollWidth > own.clientWidth + 1).map((own) => own.textContent);
      assert.deepEqual(await page.locator(".player, .player-words").evaluateAll(overflowing), []);
      assert.ok((await page.locator(".player").boundingBox()).height <= height);
      assert.ok((await page.getByRole("img").first().boundingBox()).height >= 150);
    }
  }
});
