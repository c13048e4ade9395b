// Bundles the site into dist. `cargo xtask site` runs this, once it has put the WebAssembly and its bindings in pkg.

import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));

// Classic scripts, because a page opened from disk may load no modules.
buildSync({
  absWorkingDir: process.cwd(),
  entryPoints: { app: "js/main.js", worker: "js/worker.js", "css/style": "css/style.css" },
  alias: { antifit: "./pkg/antifit.js" },
  define: { "import.meta.url": "undefined" },
  bundle: true,
  minify: true,
  outdir: "dist",
});
copyFileSync("pkg/antifit_bg.wasm", "dist/antifit.wasm");
copyFileSync("icon.svg", "dist/icon.svg");
// Users download this with their model, so it stays readable.
copyFileSync("js/run/harness.js", "dist/harness.js");

const LOADING = "Loading… A browser will not let this page load from disk: there, open antifit.html, which stands beside it.";
const withParts = readFileSync("index.html", "utf8").replaceAll(/<!-- part: (\w+) -->/g, (_, name) => readFileSync(`parts/${name}.html`, "utf8"));
const page = withParts.replace(/(id="not-started"[^>]*>).*?(<\/p>)/s, `$1${LOADING}$2`);
writeFileSync("dist/index.html", page);

/** @type {(name: string, type: string, pack?: (bytes: Buffer) => Buffer) => string} */
const dataUrl = (name, type, pack = (bytes) => bytes) => `"data:${type};base64,${pack(readFileSync(`dist/${name}`)).toString("base64")}"`;
/** @type {(text: string) => string} */
const allowed = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const [script, style] = ["app.js", "css/style.css"].map((name) => readFileSync(`dist/${name}`, "utf8"));
const inlined = {
  [LOADING]: "Loading…",
  "script-src 'self'": `script-src ${allowed(script)}`,
  "style-src 'self'": `style-src ${allowed(style)}`,
  '<link rel="stylesheet" href="css/style.css" />': `<style>${style}</style>`,
  '"icon.svg"': dataUrl("icon.svg", "image/svg+xml"),
  '"antifit.wasm"': dataUrl("antifit.wasm", "application/gzip", (bytes) => gzipSync(bytes, { level: 9 })),
  '"worker.js"': dataUrl("worker.js", "text/javascript"),
  '"harness.js"': dataUrl("harness.js", "text/javascript"),
  '<script src="app.js"></script>': `<script>${script}</script>`,
};
writeFileSync("dist/antifit.html", Object.entries(inlined).reduce((text, [from, to]) => text.replaceAll(from, () => to), page));
