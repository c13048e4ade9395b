// Serves the built site under a sub-path, with no special headers, and opens it in real Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const DIST = new URL("../../www/dist/", import.meta.url);
const SUB_PATH = "/some/where/";
// WebAssembly is left out on purpose: many hosts do not know its type.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

let server, browser, base;

before(async () => {
  server = createServer((request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    try {
      assert.ok(path.startsWith(SUB_PATH));
      const name = path.slice(SUB_PATH.length) || "index.html";
      const body = readFileSync(new URL(`./${name}`, DIST));
      response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  base = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
});

after(async () => {
  await browser?.close();
  server?.close();
});

/** A test with a fresh page and a scratch folder. It fails on any console error or request to elsewhere. */
export function siteTest(name, body) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
    const site = new Site(await context.newPage(), mkdtempSync(join(tmpdir(), "antifit-")));
    const faults = [];
    site.page.setDefaultTimeout(120_000);
    site.page.on("pageerror", (error) => faults.push(error.message));
    site.page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => request.url().startsWith(base) || request.url().startsWith("blob:") || faults.push(request.url()));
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
  }

  async open(query = "") {
    await this.page.goto(base + query);
    await this.button("Run").waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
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
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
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
    return this.page.locator("canvas").evaluateAll((canvases) =>
      canvases.map((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 80).length;
      }),
    );
  }

  /** Runs the real binary in the scratch folder. */
  native(words) {
    return execFileSync(process.env.NATIVE_RUN, words.split(" "), { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] });
  }

  write(name, bytes) {
    writeFileSync(join(this.folder, name), bytes);
  }

  read(name) {
    return readFileSync(join(this.folder, name));
  }
}
