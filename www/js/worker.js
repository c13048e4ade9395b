// Runs the Rust in a Web Worker. Each worker is used for one of three things: steering a search,
// simulating for it, or reading and analysing files.

import init, { Search, Simulator, Tables } from "../pkg/antifit.js";
import { messageOf } from "./dom.js";

/** @import { AnalysisOptions, Generation, Plan, Report, Setup, Source } from "./types.js" */

/** @type {Search} */
let search;
/** @type {Simulator} */
let simulator;
/** @type {Tables | undefined} */
let tables;

const operations = {
  /** @type {(setup: Setup) => Plan} */
  startSearch: (setup) => (search = new Search(setup)).plan(),
  ask: () => search.ask(),
  /** @type {(first: number, count: number) => unknown} */
  jobs: (first, count) => search.jobs(first, count),
  /** @type {(first: number, outcomes: unknown) => void} */
  record: (first, outcomes) => search.record(first, outcomes),
  /** @type {() => Generation} */
  tell: () => search.tell(),

  /** @param {string} study */
  startSimulator(study) {
    simulator = new Simulator(study);
  },
  /** @type {(jobs: unknown) => unknown} */
  simulate: (jobs) => simulator.simulate(jobs),

  /**
   * Replaces the open files, unless one of the new ones cannot be read.
   * @param {Source[]} sources
   */
  open(sources) {
    const total = sources.reduce((bytes, { blob }) => bytes + blob.size, 0);
    /** @type {Tables | undefined} */
    let spare = new Tables();
    try {
      let before = 0;
      for (const { name, blob } of sources) {
        spare.add(name, blob, (/** @type {number} */ bytes) => postMessage({ progress: (before + bytes) / (total || 1) }));
        before += blob.size;
      }
      [tables, spare] = [spare, tables];
    } finally {
      spare?.free();
    }
  },
  /** @type {(options: AnalysisOptions) => Report | undefined} */
  report: (options) => tables?.report(options),
};

/** @typedef {typeof operations} Operations */

/** @type {Promise<unknown> | undefined} */
let started;

addEventListener("message", async ({ data: { module, id, operation, inputs } }) => {
  started ??= init({ module_or_path: module });
  if (id === undefined) return;
  try {
    await started;
    const perform = /** @type {Record<string, Function>} */ (operations)[operation];
    postMessage({ id, result: perform(...inputs) });
  } catch (error) {
    // After a trap, such as running out of memory, the module's state cannot be trusted.
    postMessage({ id, error: messageOf(error), fatal: error instanceof WebAssembly.RuntimeError });
  }
});
