// Renders the manual's Markdown into dist/manual, as plain pages that also work from disk.

import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import Slugger from "github-slugger";
import { Marked, Renderer } from "marked";

const ROOT = new URL("../", import.meta.url);
const OUT = new URL("dist/manual/", import.meta.url);
const INDEX = "docs/README.md";
const RENAMED = new Map([[INDEX, "index.html"], ["README.md", "quick-start.html"], ["CHANGELOG.md", "changelog.html"]]);
const FEWEST_SECTIONS_TO_LIST = 4;

/**
 * A page is known by its path from the repository's root.
 * @typedef {{ title: string, pages: { path: string, label: string }[] }} Group
 * @typedef {{ depth: number, id: string, html: string }} Heading
 */

export function buildManual() {
  rmSync(OUT, { recursive: true, force: true });
  mkdirSync(OUT, { recursive: true });
  const groups = readGroups();
  const entryPoints = [fileURLToPath(new URL("css/manual.css", import.meta.url))];
  const style = buildSync({ entryPoints, bundle: true, minify: true, write: false }).outputFiles[0].text;
  for (const { path } of groups.flatMap((group) => group.pages)) {
    writeFileSync(new URL(htmlName(path), OUT), layOut(path, groups, style));
  }
}

/** @type {(path: string) => string} */
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
/** @type {(text: string) => string} */
const escaped = (text) => text.replaceAll(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
/** @type {(html: string) => string} */
const withoutTags = (html) => html.replaceAll(/<[^>]*>/g, "");
/** @type {(page: string, link: string) => string} */
const resolve = (page, link) => posix.join(posix.dirname(page), link);
/** @type {(path: string) => boolean} */
const isPage = (path) => RENAMED.has(path) || /^docs\/[^/]+\.md$/.test(path);
/** @type {(path: string) => string} */
const htmlName = (path) => RENAMED.get(path) ?? `${posix.basename(path, ".md")}.html`;

/**
 * The index decides the navigation: each table whose rows start with links is a group, named by the heading above it.
 * @returns {Group[]}
 */
export function readGroups() {
  const groups = [{ title: "Start", pages: [{ path: INDEX, label: "Contents" }, { path: "README.md", label: "Quick start" }] }];
  let title = "";
  for (const token of new Marked().lexer(read(INDEX))) {
    if (token.type === "heading") title = token.text;
    if (token.type !== "table") continue;
    const cells = /** @type {import("marked").Tokens.Table} */ (token).rows.map(([first]) => first.tokens[0]);
    const pages = cells.flatMap((cell) => (cell.type === "link" ? [{ path: resolve(INDEX, cell.href), label: cell.text }] : []));
    if (pages.length > 0) groups.push({ title, pages });
  }
  return groups;
}

/**
 * Also copies the page's images.
 * @param {string} page
 */
function render(page) {
  const slugger = new Slugger();
  /** @type {Heading[]} */
  const headings = [];
  /** @type {(link: string) => string} */
  const copied = (link) => {
    copyFileSync(new URL(resolve(page, link), ROOT), new URL(posix.basename(link), OUT));
    return posix.basename(link);
  };
  /** @type {import("marked").RendererObject} */
  const renderer = {
    heading({ depth, tokens }) {
      const id = slugger.slug(this.parser.parseInline(tokens, this.parser.textRenderer));
      const html = this.parser.parseInline(tokens);
      headings.push({ depth, id, html });
      return `<h${depth} id="${id}">${html}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      return linkFrom(page, href, this.parser.parseInline(tokens));
    },
    image: ({ href, text }) => `<img src="${copied(href)}" alt="${escaped(text)}">`,
    // The pages use HTML only to give an image its width.
    html: ({ text }) => (text.startsWith("<img ") ? text.replace(/(?<=src=")[^"]+/, copied) : escaped(text)),
    // A line would otherwise break at a flag's hyphens.
    codespan: ({ text }) => `<code>${escaped(text).replaceAll(/--[\w-]*/g, '<span class="flag">$&</span>')}</code>`,
    // What scrolls sideways must take the focus, or a keyboard could not scroll it.
    code: ({ text, lang }) => `<pre tabindex="0"${lang === "text" ? ' class="output"' : ""}><code>${escaped(text)}</code></pre>\n`,
    table(token) {
      return `<div class="table" tabindex="0">${Renderer.prototype.table.call(this, token)}</div>\n`;
    },
  };
  return { body: new Marked({ renderer }).parse(read(page), { async: false }), headings };
}

/**
 * The repository has no public address, so a file outside the manual is named and not linked.
 * @type {(page: string, href: string, label: string) => string}
 */
function linkFrom(page, href, label) {
  if (/^(#|https?:)/.test(href)) return `<a href="${escaped(href)}">${label}</a>`;
  const [link, anchor] = href.split("#");
  const path = resolve(page, link);
  if (isPage(path)) return `<a href="${htmlName(path)}${anchor ? `#${anchor}` : ""}">${label}</a>`;
  const isNamed = label.startsWith("<code>") && path.startsWith(withoutTags(label).replace(/\/$/, ""));
  return isNamed ? label : `${label} (<code>${escaped(path)}</code>)`;
}

/** @type {(page: string, groups: Group[]) => string} */
function navigation(page, groups) {
  const lists = groups.map(({ title, pages }) => {
    const items = pages.map(({ path, label }) => `<li><a href="${htmlName(path)}"${path === page ? ' aria-current="page"' : ""}>${escaped(label)}</a></li>`);
    return `<h2 class="eyebrow">${escaped(title)}</h2>\n<ul>${items.join("")}</ul>`;
  });
  return lists.join("\n");
}

/** @type {(headings: Heading[]) => string} */
function sectionList(headings) {
  const items = headings.filter(({ depth }) => depth === 2).map(({ id, html }) => `<li><a href="#${id}">${html}</a></li>`);
  return items.length < FEWEST_SECTIONS_TO_LIST ? "" : `<details><summary>On this page</summary><ul>${items.join("")}</ul></details>`;
}

/** @type {(page: string, groups: Group[], style: string) => string} */
function layOut(page, groups, style) {
  const { body, headings } = render(page);
  const hash = createHash("sha256").update(style).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${hash}'; img-src 'self'; base-uri 'none'; form-action 'none'">
<title>${withoutTags(headings[0].html)} · Antifit</title>
<link rel="icon" href="../icon.svg">
<style>${style}</style>
</head>
<body>
<header>
<a class="name" href="index.html"><img src="../icon.svg" alt="" width="28" height="28"> Antifit manual</a>
<a class="to-pages" href="#manual-pages">Pages</a>
<a href="../index.html">Site</a>
</header>
<main>
${body.replace("</h1>", () => `</h1>${sectionList(headings)}`)}</main>
<nav id="manual-pages" aria-label="Pages">
${navigation(page, groups)}
</nav>
</body>
</html>
`;
}
