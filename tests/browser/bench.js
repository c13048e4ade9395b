// Times the built site on large files, in Chromium: `cargo xtask bench site`.
// By hand: NATIVE_RUN=… CHROMIUM=… node tests/browser/bench.js [A FILE OF YOUR OWN]

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, serve } from "./server.js";

/** Uniformly random rows of 129 parameters. */
function generated(folder, thousands) {
  const path = join(folder, `${thousands}.csv`);
  const flags = `--model planted --algorithm random --seed 1 --population 1000 --generations ${thousands} --quiet --out`;
  execFileSync(process.env.NATIVE_RUN, [...flags.split(" "), path], { stdio: "ignore" });
  return path;
}

/** In the page: notes when a file arrives, when a chart is first drawn, how long each brush waits, and each long task. */
function watch() {
  const noted = (window.noted = { tasks: [0], brushes: [] });
  const painted = (then) => requestAnimationFrame(() => setTimeout(() => then(performance.now())));
  new PerformanceObserver((list) => noted.tasks.push(...list.getEntries().map(({ duration }) => duration))).observe({ type: "longtask" });
  addEventListener("change", ({ timeStamp }) => (noted.dropped ??= timeStamp), true);
  addEventListener("pointermove", ({ timeStamp }) => (noted.moved = timeStamp), true);
  const onDrawing = (selector, then) => new MutationObserver(() => painted(then)).observe(document.querySelector(selector), { subtree: true, attributeFilter: ["width"] });
  onDrawing("#overview", (now) => (noted.plotted ??= now));
  onDrawing("#plot", (now) => noted.brushes.push(now - noted.moved));
  onDrawing("#parallel", (now) => noted.brushes.push(now - noted.moved));
}

/** The page and its workers share a process. Only Linux tells its peak. */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = ({ id }) => Number(readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1]) / 1024;
  return process.platform === "linux" ? Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peak)) : NaN;
}

/** Opens a tab and drags down its chart from `left` pixels to `right`, waiting for each step's answer. Gives the median wait and the worst. */
async function brush(page, tab, chart, [left, right]) {
  await page.getByRole("tab", { name: tab, exact: true }).click();
  await page.locator(`${chart}[width]`).evaluate((canvas) => canvas.scrollIntoView({ block: "center" }));
  await page.waitForTimeout(1000);
  const { x, y, height } = await page.locator(chart).boundingBox();
  await page.mouse.move(x + left, y + 0.22 * height);
  await page.mouse.down();
  await page.evaluate(() => (window.noted.brushes = []));
  for (let step = 1; step <= 15; step++) {
    await page.mouse.move(x + right, y + (0.22 + 0.045 * step) * height);
    await page.waitForFunction((count) => window.noted.brushes.length >= count, step);
  }
  const waits = await page.evaluate(() => window.noted.brushes.sort((a, b) => a - b));
  await page.mouse.up();
  return `${waits[waits.length >> 1].toFixed(0)} ms, ${waits.at(-1).toFixed(0)} ms`;
}

async function measure(base, path) {
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    page.setDefaultTimeout(300_000);
    await page.goto(base);
    await page.locator("#estimate", { hasText: "About" }).waitFor();
    await page.evaluate(watch);
    await page.locator("#files").setInputFiles(path);
    const rows = (await page.getByRole("status").filter({ hasText: " rows" }).textContent()).split(" ")[0];
    const loaded = await peakMegabytes(browser);
    const onPlot = await brush(page, "Plot", "#chart-scatter", [120, 600]);
    await page.getByRole("button", { name: "Clear", exact: true }).click();
    await page.locator("#selected", { hasText: "All" }).waitFor();
    await page.locator("[data-topics=overview][aria-busy=false]").waitFor({ state: "attached" });
    const onAxis = await brush(page, "Rows", "#chart-parallel", [76, 76]);
    for (const name of ["Importance", "PRIM boxes", "Clusters"]) {
      await page.getByRole("tab", { name }).click();
      await page.locator("[role=tabpanel]:visible [aria-busy=false]").waitFor();
    }
    const { tasks, dropped, plotted } = await page.evaluate(() => window.noted);
    const cells = [
      `${rows} rows, ${Math.round(statSync(path).size / 1e6)} MB`,
      `${((plotted - dropped) / 1000).toFixed(2)} s`,
      onAxis,
      onPlot,
      Math.max(...tasks) > 0 ? `${Math.max(...tasks)} ms` : "under 50 ms",
      `${loaded.toFixed(0)} MB, ${(await peakMegabytes(browser)).toFixed(0)} MB`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  } finally {
    await browser.close();
  }
}

const [{ server, base }, folder] = [await serve(), mkdtempSync(join(tmpdir(), "antifit-"))];
try {
  console.log("| File | First plot | A brush: median, worst | A brush on Plot | Longest task | Peak memory: loaded, after every view |\n|---|---|---|---|---|---|");
  for (const path of process.argv[2] ? [process.argv[2]] : [generated(folder, 100), generated(folder, 1000)]) await measure(base, path);
} finally {
  server.close();
  rmSync(folder, { recursive: true });
}
