// Serves the built site under a sub-path, with no special headers, and starts real Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

export const DIST = new URL("../../www/dist/", import.meta.url);
const SUB_PATH = "/some/where/";
// WebAssembly is left out on purpose: many hosts do not know its type.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

export async function serve() {
  const server = createServer((request, response) => {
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
  return { server, base: `http://127.0.0.1:${server.address().port}${SUB_PATH}` };
}

export function launch() {
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
}
