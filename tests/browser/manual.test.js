// The manual: its links as the repository shows them, and its pages in the site.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import Slugger from "github-slugger";
import { marked } from "marked";
import { readGroups } from "../../www/build-manual.js";
import { DIST } from "./server.js";
import { siteTest } from "./site.js";

const ROOT = new URL("../../", import.meta.url);
const MANUAL = new URL("manual/", DIST);
const read = (url) => readFileSync(url, "utf8");
const namesIn = (folder, ending) => readdirSync(folder).filter((name) => name.endsWith(ending));
const docs = namesIn(new URL("docs/", ROOT), ".md").map((name) => `docs/${name}`);

/** The links of these pages that lead to no file, or to no anchor in it. */
function deadLinks(pages, linksOf, anchorsOf) {
  const isDead = (target) => !existsSync(target) || (target.hash !== "" && !anchorsOf(target).includes(target.hash.slice(1)));
  const local = pages.flatMap((page) => linksOf(page).map((link) => ({ page, link, target: new URL(link, page) }))).filter(({ target }) => target.protocol === "file:");
  assert.ok(local.length > pages.length);
  return local.filter(({ target }) => isDead(target)).map(({ page, link }) => `${page.href.slice(ROOT.href.length)}: ${link}`);
}

const linksInHtml = (html) => [...html.matchAll(/<(?:a|img|link) [^>]*?(?:href|src)="([^"]*)"/g)].map(([, link]) => link);

test("every link and anchor in the Markdown resolves", () => {
  const examples = readdirSync(new URL("examples/", ROOT)).map((name) => `examples/${name}/README.md`);
  const pages = ["README.md", "CHANGELOG.md", "python/README.md", ...docs, ...examples].map((path) => new URL(path, ROOT)).filter((url) => existsSync(url));
  const anchorsOf = (page) => {
    const slugger = new Slugger();
    return marked.lexer(read(page)).filter(({ type }) => type === "heading").map(({ text }) => slugger.slug(text));
  };
  assert.deepEqual(deadLinks(pages, (page) => linksInHtml(marked.parse(read(page))), anchorsOf), []);
});

test("the index and the README list every page", () => {
  const listed = readGroups().flatMap(({ pages }) => pages.map(({ path }) => path));
  assert.deepEqual(listed.toSorted(), ["README.md", "CHANGELOG.md", ...docs].toSorted());
  const readme = read(new URL("README.md", ROOT));
  assert.deepEqual(docs.filter((path) => !readme.includes(`(${path})`)), []);
});

test("every link and anchor in the site's manual resolves", () => {
  const pages = namesIn(MANUAL, ".html").map((name) => new URL(name, MANUAL));
  const anchorsOf = (page) => [...read(page).matchAll(/ id="([^"]*)"/g)].map(([, id]) => id);
  assert.equal(pages.length, docs.length + 2);
  assert.deepEqual(deadLinks(pages, (page) => linksInHtml(read(page)), anchorsOf), []);
});

siteTest("the manual reads on a phone, served and from disk", async (site) => {
  const { page } = site;
  for (const folder of [`${site.base}manual/`, MANUAL.href]) {
    await page.goto(`${folder}index.html`);
    await page.getByRole("navigation").getByRole("link", { name: "Quick start" }).click();
    await page.waitForURL(/quick-start/);
    assert.deepEqual(await page.locator("img").evaluateAll((images) => images.map((image) => image.naturalWidth > 0)), [true, true]);
    const table = page.locator(".table").first();
    assert.ok(await table.evaluate((own) => own.scrollWidth > own.clientWidth && getComputedStyle(own).overflowX === "auto"));
  }
  await site.checkAccess();
  await page.emulateMedia({ colorScheme: "dark" });
  await site.checkAccess();
}, { viewport: { width: 390, height: 844 } });
