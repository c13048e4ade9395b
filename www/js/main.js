// Starts the page and joins its parts.

import init from "../pkg/antifit.js";
import * as activity from "./activity.js";
import { byId } from "./dom.js";
import { onFiles } from "./drop.js";
import { SetupForm } from "./form.js";
import { LiveSearch } from "./live.js";
import { Results } from "./results.js";

// Compiling from bytes works on hosts that do not know WebAssembly's content type.
const response = await fetch(new URL("../pkg/antifit_bg.wasm", import.meta.url));
const module = await WebAssembly.compile(await response.arrayBuffer());
await init({ module_or_path: module });

const form = new SetupForm(activity.attempt);
const results = new Results(module, activity.attempt);
const search = new LiveSearch(module, form, results);

/** @param {File[]} files */
async function open(files) {
  if (search.isRunning) throw new Error("A search is running. Stop it, or let it end, and then open the files.");
  const study = files.find((file) => /\.toml$/i.test(file.name));
  const tuples = files.filter((file) => !/\.toml$/i.test(file.name)).map((blob) => ({ name: blob.name, blob }));
  if (study) {
    await form.openStudy(study);
    activity.end(`Opened the study ${study.name}. Press Run to start it.`);
  }
  if (tuples.length === 0) return;

  const sources = byId("merge", HTMLInputElement).checked ? [...results.sources, ...tuples] : tuples;
  const names = sources.map(({ name }) => name).join(", ");
  if (sources === tuples) results.resetOptions();
  activity.begin("Reading…");
  try {
    activity.end(`${await results.open(sources, activity.advance)} from ${names}`);
  } catch (error) {
    activity.end(results.sources.length > 0 ? "Nothing was opened, and the earlier results remain." : "Nothing was opened.");
    throw error;
  }
}

// One lot at a time, so that a later drop can merge with an earlier one.
let opening = Promise.resolve();
onFiles((files) => (opening = opening.then(() => activity.attempt(() => open(files)))));

byId("not-started", HTMLElement).hidden = true;
byId("app", HTMLElement).hidden = false;
activity.attempt(() => {
  // Trackers add keys of their own, so an unknown one is no error.
  const unknown = form.fill(new URLSearchParams(location.search));
  if (unknown.length > 0) activity.describe(`Passed over in the link: ${unknown.join(", ")}.`);
});
