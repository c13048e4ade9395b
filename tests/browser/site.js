// A page of the built site, as a test drives it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import axe from "axe-core";
import { launch, serve } from "./server.js";

let server, browser, base;

before(async () => {
  ({ server, base } = await serve());
  browser = await launch();
});

after(async () => {
  await browser?.close();
  server?.close();
});

/** A test with a fresh page and a scratch folder. It fails on any console error or request to elsewhere. */
export function siteTest(name, body, screen = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...screen });
    const site = new Site(await context.newPage(), mkdtempSync(join(tmpdir(), "antifit-")));
    const faults = [];
    site.page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 120_000));
    site.page.on("pageerror", (error) => faults.push(error.message));
    site.page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => [base, "blob:", "data:", "file:"].some((own) => request.url().startsWith(own)) || faults.push(request.url()));
    try {
      await body(site);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
      rmSync(site.folder, { recursive: true });
    }
  });
}

class Site {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.base = base;
  }

  async open(query = "") {
    await this.page.goto(base + query);
    await this.button("Run").waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async tab(name) {
    await this.page.getByRole("tab", { name }).click();
  }

  /** Opens the overview's further charts and tables, until the page is left. */
  async unfold() {
    await this.button("More charts and tables").click();
    await this.page.waitForFunction(() => [...document.querySelectorAll("#overview canvas")].every((canvas) => canvas.hasAttribute("width")));
  }

  async run(query, count) {
    await this.open(query);
    await this.button("Run").click();
    return this.status(count);
  }

  /** Waits until an element has this text. */
  sees(selector, hasText) {
    return this.page.locator(selector, { hasText }).first().waitFor();
  }

  figure(id) {
    return this.page.locator("figure", { has: this.page.locator(`#chart-${id}`) });
  }

  /** A chart's table form, as objects. */
  async tableOf(id) {
    const toggle = this.figure(id).getByRole("button", { name: "Table" });
    await toggle.click();
    const [heading, ...rows] = await this.figure(id).locator("tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
    await toggle.click();
    return rows.map((row) => Object.fromEntries(heading.map((name, column) => [name, row[column]])));
  }

  /** Drags across a chart, between points given as shares of its width and height. */
  async brush(id, from, to) {
    const canvas = this.page.locator(`#chart-${id}`);
    await canvas.evaluate((own) => own.scrollIntoView({ block: "center" }));
    const { x, y, width, height } = await canvas.boundingBox();
    await this.page.mouse.move(x + from[0] * width, y + from[1] * height);
    await this.page.mouse.down();
    await this.page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
    await this.page.mouse.up();
  }

  /** Fails on anything that axe-core calls serious, and on a page that scrolls sideways. */
  async checkAccess() {
    await this.page.locator("[aria-busy=true]:visible").first().waitFor({ state: "hidden" });
    await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(", ")}`), []);
    assert.ok(await this.page.evaluate(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth), "the page scrolls sideways");
  }

  /** The page's two downloads must be the files that native-run wrote. */
  async assertSameFiles(name) {
    for (const [button, ending] of [["Download tuples", "csv"], ["Download study", "study.toml"]]) {
      const download = await this.download(button);
      assert.equal(download.name, `${name}.${ending}`);
      assert.ok(download.bytes.equals(this.read(download.name)), `${download.name} differs from the native file`);
    }
  }

  async status(pattern) {
    const status = this.page.getByRole("status").filter({ hasText: pattern });
    await status.waitFor();
    return status.textContent();
  }

  alert(pattern) {
    return this.page.getByRole("alert").filter({ hasText: pattern }).waitFor();
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), (button.click ? button : this.button(button)).click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** Drops files, given as names and contents, on the page's heading. */
  async drop(files) {
    const dataTransfer = await this.page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      entries.forEach(([name, bytes]) => transfer.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], name)));
      return transfer;
    }, Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString("base64")]));
    await this.page.dispatchEvent("h1", "drop", { dataTransfer });
  }

  /** How many pixels of each chart are coloured, as only data is. */
  inkOnCharts() {
    return this.page.locator("canvas:visible").evaluateAll((canvases) =>
      canvases.map((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 80).length;
      }),
    );
  }

  /** Runs a command that the page shows, as a shell reads it. */
  async nativeAsShown(selector) {
    const command = (await this.page.locator(selector).textContent()).replace("native-run", '"$NATIVE_RUN"');
    return execFileSync("sh", ["-c", command], { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] });
  }

  /** Runs the real binary in the scratch folder. */
  native(words) {
    return execFileSync(process.env.NATIVE_RUN, Array.isArray(words) ? words : words.split(" "), { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] });
  }

  write(name, bytes) {
    writeFileSync(join(this.folder, name), bytes);
  }

  read(name) {
    return readFileSync(join(this.folder, name));
  }
}
