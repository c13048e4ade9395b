// Bundles the site into dist. `cargo xtask site` runs this, once it has put the WebAssembly and its bindings in pkg.

import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { buildManual } from "./build-manual.js";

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
// The editor's libraries are left out of the first load, and carry their licences with them.
const { outputFiles, metafile } = buildSync({
  absWorkingDir: process.cwd(),
  entryPoints: ["js/setup/code-mirror.js"],
  globalName: "antifitCodeMirror",
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
});
const packages = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const licences = [...packages].map((folder) => `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/LICENSE`, "utf8")}`);
writeFileSync("dist/code-mirror.js", `/*! This file holds these packages.\n\n${licences.join("\n")}*/\n${outputFiles[0].text}`);
copyFileSync("pkg/antifit_bg.wasm", "dist/antifit.wasm");
copyFileSync("icon.svg", "dist/icon.svg");
// Users download this with their model, so it stays readable.
copyFileSync("js/run/harness.js", "dist/harness.js");

const LOADING = "Loading… A browser will not let this page load from disk: there, open antifit.html, which stands beside it.";
/** @type {(path: string) => string} */
const withParts = (path) => readFileSync(path, "utf8").replaceAll(/<!-- part: ([\w-]+) -->/g, (_, name) => withParts(`parts/${name}.html`));
const page = withParts("index.html").replace(/(id="not-started"[^>]*>).*?(<\/p>)/s, `$1${LOADING}$2`);
writeFileSync("dist/index.html", page);

/** @type {(name: string, type: string, pack?: (bytes: Buffer) => Buffer) => string} */
const dataUrl = (name, type, pack = (bytes) => bytes) => `"data:${type};base64,${pack(readFileSync(`dist/${name}`)).toString("base64")}"`;
/** @type {(text: string) => string} */
const allowed = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const packed = (/** @type {Buffer} */ bytes) => gzipSync(bytes, { level: 9 });
const [script, codeMirror, style] = ["app.js", "code-mirror.js", "css/style.css"].map((name) => readFileSync(`dist/${name}`, "utf8"));
const inlined = {
  [LOADING]: "Loading…",
  "script-src 'self'": `script-src ${allowed(script)} ${allowed(codeMirror)}`,
  "style-src 'self'": `style-src ${allowed(style)}`,
  '<link rel="stylesheet" href="css/style.css" />': `<style>${style}</style>`,
  '"icon.svg"': dataUrl("icon.svg", "image/svg+xml"),
  '"antifit.wasm"': dataUrl("antifit.wasm", "application/gzip", packed),
  '"code-mirror.js"': dataUrl("code-mirror.js", "application/gzip", packed),
  '"worker.js"': dataUrl("worker.js", "text/javascript"),
  '"harness.js"': dataUrl("harness.js", "text/javascript"),
  '<script src="app.js"></script>': `<script>${script}</script>`,
};
writeFileSync("dist/antifit.html", Object.entries(inlined).reduce((text, [from, to]) => text.replaceAll(from, () => to), page));

buildManual();
