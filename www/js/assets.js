// The page's other files. In the single-file build, their addresses are the files themselves.

import init from "antifit";
import { byId, element } from "./dom.js";

/** @type {{module: WebAssembly.Module, worker: string, harness: string}} */
export let assets;

const addressOf = (/** @type {string} */ id) => byId(id, HTMLMetaElement).content;
const fetched = (/** @type {string} */ id) => fetch(addressOf(id));

/** @param {Response} response */
function unpacked(response) {
  const isPacked = response.headers.get("Content-Type") === "application/gzip";
  return isPacked ? new Response(response.body?.pipeThrough(new DecompressionStream("gzip"))) : response;
}

export async function loadAssets() {
  const [wasm, worker, harness] = await Promise.all([fetched("wasm"), fetched("worker"), fetched("harness")]);
  // Compiling from bytes works on hosts that do not know WebAssembly's content type.
  const module = await WebAssembly.compile(await unpacked(wasm).arrayBuffer());
  assets = { module, worker: await worker.text(), harness: await harness.text() };
  await init({ module_or_path: module });
}

/** @returns {Promise<typeof import("./setup/code-mirror.js") | undefined>} */
export async function loadCodeMirror() {
  const src = addressOf("code-mirror");
  // The single file's policy allows this script by the hash of its text.
  if (src.startsWith("data:")) document.head.append(element("script", {}, await unpacked(await fetch(src)).text()));
  else await new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })));
  return Reflect.get(window, "antifitCodeMirror");
}
