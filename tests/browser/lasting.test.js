// A run outlives a pause, a reload, a dead worker, and the lack of a server.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { DIST } from "./server.js";
import { siteTest } from "./site.js";

const SEARCH = { query: "?seed=3&population=10&generations=40&set=Days=3", flags: "--seed 3 --population 10 --generations 40 --set Days=3" };
const SMALL = { query: "?model=cloud&seed=7&population=8&generations=3", flags: "--seed 7 --population 8 --generations 3" };

/** Presses Pause in the page itself, as soon as a generation has ended, so that the search cannot end first. */
async function runAndPause(site) {
  await site.open(SEARCH.query);
  await site.page.evaluate(() => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector("#detail").textContent.startsWith("Generation 2")) return;
      watcher.disconnect();
      document.querySelector("#pause").click();
    });
    watcher.observe(document.querySelector("#detail"), { childList: true });
  });
  await site.button("Run").click();
  await site.status("Paused");
}

siteTest("a paused run survives a reload, and is continued to the native bytes", async (site) => {
  site.native(SEARCH.flags);
  await runAndPause(site);
  await site.sees("#selected", "All 20 rows");
  await site.checkAccess();
  const paused = (await site.download("Download tuples")).bytes;
  assert.ok(site.read("cloud-3.csv").subarray(0, paused.length).equals(paused));
  await site.page.reload();
  await site.status("Restored 20 rows");
  await site.button("Continue").click();
  await site.status("Finished: 400 rows");
  await site.assertSameFiles("cloud-3");
  await site.page.reload();
  await site.status("Restored 400 rows");
  await site.assertSameFiles("cloud-3");
  assert.ok(await site.button("Continue").isHidden());
});

siteTest("workers that die are replaced, and cost no row", async (site) => {
  site.native(SEARCH.flags);
  await runAndPause(site);
  await site.page.locator("#chart-mean").waitFor();
  const workers = site.page.workers();
  assert.ok(workers.length >= 3);
  await Promise.allSettled(workers.map((worker) => worker.evaluate(() => self.close())));
  await site.button("Continue").click();
  await site.status("Finished: 400 rows");
  await site.assertSameFiles("cloud-3");
});

siteTest("the link and the estimate follow the form", async (site) => {
  await site.open("?model=heartbeat&population=9&generations=2&seed=8&vary=Nodes=50,60&set=Duration=30&selection=tournament&invert=1");
  await site.sees("#estimate", /^About \d+s for 18 runs/);
  await site.page.locator("summary", { hasText: "Search controls" }).click();
  await site.page.getByLabel("Generations").fill("1000");
  await site.sees("#estimate", "for 9,000 runs");
  const [link, command] = [await site.page.locator("#link").inputValue(), await site.page.locator("#form-command").textContent()];
  assert.match(command, /--generations 1000 .*--invert .*Nodes=50,60/);
  await site.open(link.slice(site.base.length));
  assert.equal(await site.page.locator("#form-command").textContent(), command);
});

siteTest("the single file works alone, offline, from disk", async (site) => {
  site.native(SMALL.flags);
  copyFileSync(new URL("antifit.html", DIST), join(site.folder, "antifit.html"));
  await site.page.context().setOffline(true);
  await site.page.goto(pathToFileURL(join(site.folder, "antifit.html")) + SMALL.query);
  await site.button("Run").click();
  await site.status("24 rows");
  await site.assertSameFiles("cloud-7");
  assert.ok((await site.inkOnCharts()).slice(1).every((pixels) => pixels > 20));
  await site.page.reload();
  await site.status("Restored 24 rows");
  await site.page.locator("#model").selectOption("Your own, in JavaScript");
  await site.button("Run").click();
  await site.status("200 rows in my-model-7.csv");
});

siteTest("the unbuilt page says what to do, and the built one is small", async (site) => {
  const page = await site.page.context().newPage();
  await page.goto(new URL("../index.html", DIST).href);
  assert.match(await page.locator("body").innerText(), /run cargo xtask serve and open the address/);
  const fetched = [];
  site.page.on("request", (request) => request.url().startsWith(site.base) && fetched.push(request.url().slice(site.base.length) || "index.html"));
  await site.open();
  await site.sees("#estimate", "runs");
  const files = [...new Set(fetched)];
  assert.ok(!files.includes("code-mirror.js"));
  const bytes = files.reduce((sum, name) => sum + gzipSync(readFileSync(new URL(name, DIST))).length, 0);
  assert.ok(files.includes("antifit.wasm") && bytes < 2e6, `${bytes} bytes`);
  // This one holds the editor too.
  assert.ok(gzipSync(readFileSync(new URL("antifit.html", DIST))).length < 2.2e6);
});

siteTest("Firefox gives the native bytes too", async (site) => {
  site.native(SMALL.flags);
  site.native("--model zdt3 --objective min:f2 --budget 150 --seed 1 --out one.csv");
  site.native("--model dtlz2 --budget 100 --seed 1 --out several.csv");
  const searches = [
    [SMALL.query, "24 rows", "cloud-7.csv"],
    ["?model=zdt3&objective=min:f2&algorithm=auto&budget=150&seed=1", "150 rows", "one.csv"],
    ["?model=dtlz2&algorithm=auto&budget=100&seed=1", "100 rows", "several.csv"],
  ];
  const firefox = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX, timeout: 120_000 });
  try {
    for (const [query, rows, file] of searches) {
      const page = await firefox.newPage();
      page.setDefaultTimeout(120_000);
      await page.goto(site.base + query);
      await page.waitForSelector("#run", { visible: true });
      await page.click("#run");
      await page.waitForFunction((words) => document.querySelector("#status").textContent.includes(words), {}, rows);
      const text = await page.evaluate(() => {
        const { promise, resolve } = Promise.withResolvers();
        URL.createObjectURL = (blob) => (resolve(blob.text()), "#");
        HTMLAnchorElement.prototype.click = () => {};
        document.querySelector("#download-tuples").click();
        return promise;
      });
      assert.equal(text, site.read(file).toString());
    }
  } finally {
    await firefox.close();
  }
});

siteTest("a stopped run is continued after other files were opened", async (site) => {
  site.native(SEARCH.flags);
  await runAndPause(site);
  await site.button("Stop").click();
  await site.status("Stopped after");
  await site.drop({ "other.csv": "max:loss,heat\n1,2\n3,4" });
  await site.status("2 rows");
  await site.button("Continue").click();
  await site.status("Finished: 400 rows in cloud-3.csv");
  await site.assertSameFiles("cloud-3");
});

siteTest("a run that cannot be merged is shown alone, and says why", async (site) => {
  await site.open(SMALL.query);
  await site.drop({ "other.csv": "max:loss,heat\n1,2\n3,4" });
  await site.status("2 rows");
  await site.page.getByLabel("Merge the next").check();
  await site.button("Run").click();
  await site.status("Finished: 24 rows in cloud-7.csv");
  await site.alert("other.csv");
});

siteTest("the warning that a run cannot be stored outlasts the run", async (site) => {
  await site.page.addInitScript(() => Object.defineProperty(window, "indexedDB", { value: undefined }));
  await site.run(SMALL.query, "Finished: 24 rows");
  await site.alert("a reload would lose it");
});

siteTest("an inverted hunt is refused", async (site) => {
  await site.open("?model=planted&invert=1");
  await site.button("Hunt").click();
  await site.alert("cannot be inverted");
});
