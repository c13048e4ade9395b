// A search as the user sees it: the Run, Stop and download buttons, and plots that follow it.

import * as activity from "./activity.js";
import { byId, download } from "./dom.js";
import { runSearch } from "./search.js";

/** @import { SetupForm } from "./form.js" */
/** @import { Results } from "./results.js" */
/** @import { Plan } from "./types.js" */

/** Plots wait this many times as long as the last ones took, to leave the cores to the search. */
const REST_BETWEEN_PLOTS = 6;

export class LiveSearch {
  #module;
  #form;
  #results;
  /** @type {AbortController | undefined} */
  #stopper;
  /**
   * The last search's tuple file, a generation to a part, from the moment that it has a row.
   * @type {{plan: Plan, parts: BlobPart[]} | undefined}
   */
  #saved;
  #nextPlotAt = 0;

  /**
   * @param {WebAssembly.Module} module
   * @param {SetupForm} form
   * @param {Results} results
   */
  constructor(module, form, results) {
    this.#module = module;
    this.#form = form;
    this.#results = results;
    byId("setup", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.isRunning) activity.attempt(() => this.#run());
    });
    byId("stop", HTMLElement).addEventListener("click", () => this.#stopper?.abort());
    byId("download-tuples", HTMLElement).addEventListener("click", () => this.#source().forEach(({ name, blob }) => download(name, blob)));
    byId("download-study", HTMLElement).addEventListener("click", () => {
      if (this.#saved) download(`${this.#saved.plan.name}.study.toml`, new Blob([this.#saved.plan.study], { type: "application/toml" }));
    });
    addEventListener("beforeunload", (event) => this.isRunning && event.preventDefault());
  }

  get isRunning() {
    return this.#stopper !== undefined;
  }

  #source() {
    if (!this.#saved) return [];
    const blob = new Blob(this.#saved.parts, { type: "text/csv" });
    // Joining blobs copies nothing, and lets the browser keep the rows out of the page's memory.
    this.#saved.parts = [blob];
    return [{ name: `${this.#saved.plan.name}.csv`, blob }];
  }

  /** @param {AbortController | undefined} stopper */
  #setRunning(stopper) {
    this.#stopper = stopper;
    byId("run", HTMLButtonElement).disabled = this.isRunning;
    byId("stop", HTMLButtonElement).disabled = !this.isRunning;
    // A file taken in mid-run would pass for the whole.
    for (const id of ["download-tuples", "download-study"]) byId(id, HTMLButtonElement).disabled = this.isRunning || !this.#saved;
    byId("command", HTMLElement).hidden = this.isRunning || !this.#saved;
    byId("command-file", HTMLElement).textContent = `The download, ${this.#saved?.plan.name}.csv,`;
    byId("command-text", HTMLElement).textContent = this.#saved?.plan.command ?? "";
  }

  async #run() {
    const stopper = new AbortController();
    const request = { module: this.#module, setup: this.#form.setup(), workers: this.#form.workers(), signal: stopper.signal };
    const [earlier, started] = [this.#saved, performance.now()];
    /** @type {{plan: Plan, parts: BlobPart[]}} */
    let current;
    let outcome = "Failed after";
    this.#setRunning(stopper);
    this.#results.resetOptions();
    activity.begin("Running…");
    try {
      await runSearch(request, {
        planned: (plan) => (current = { plan, parts: [plan.header] }),
        advanced: (generations) => activity.advance(generations / current.plan.generations),
        generationEnded: ({ number, best, mean, rows, study }) => {
          current.parts.push(rows);
          current.plan.study = study;
          this.#saved = current;
          const { generations, notes } = current.plan;
          const left = Math.round((((performance.now() - started) / 1000) * (generations - number)) / number);
          activity.describe([`Generation ${number} of ${generations}: best ${best}, mean ${mean}, ${left} s left`, ...notes].join(". "));
          this.#plotIfDue();
        },
      });
      outcome = stopper.signal.aborted ? "Stopped after" : "Finished:";
    } finally {
      const hasRows = this.#saved !== earlier;
      const count = hasRows ? this.#results.open(this.#source()) : undefined;
      // Whatever happens to the plots, the tuples can be downloaded.
      await Promise.allSettled([count]);
      this.#setRunning(undefined);
      activity.end(stopper.signal.aborted ? "Stopped before a generation ended." : "The search did not run.");
      if (count) activity.end(`${outcome} ${await count} in ${this.#saved?.plan.name}.csv`);
    }
  }

  async #plotIfDue() {
    const started = performance.now();
    if (started < this.#nextPlotAt) return;
    this.#nextPlotAt = Infinity;
    // A fault here comes up again at the end of the run, and is shown then.
    await Promise.allSettled([this.#results.open(this.#source())]);
    this.#nextPlotAt = performance.now() + REST_BETWEEN_PLOTS * (performance.now() - started);
  }
}
