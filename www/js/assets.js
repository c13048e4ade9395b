// The page's other files. In the single-file build, their addresses are the files themselves.

import init from "antifit";
import { byId } from "./dom.js";

/** @type {{module: WebAssembly.Module, worker: string, harness: string}} */
export let assets;

export async function loadAssets() {
  const fetched = (/** @type {string} */ id) => fetch(byId(id, HTMLMetaElement).content);
  const [wasm, worker, harness] = await Promise.all([fetched("wasm"), fetched("worker"), fetched("harness")]);
  // Compiling from bytes works on hosts that do not know WebAssembly's content type.
  const isPacked = wasm.headers.get("Content-Type") === "application/gzip";
  const bytes = isPacked ? new Response(wasm.body?.pipeThrough(new DecompressionStream("gzip"))) : wasm;
  const module = await WebAssembly.compile(await bytes.arrayBuffer());
  assets = { module, worker: await worker.text(), harness: await harness.text() };
  await init({ module_or_path: module });
}
