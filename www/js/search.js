// Runs a search: one worker steers, and a pool of others simulates.

import { Engine } from "./engine.js";

/** @import { Generation, Plan, Setup } from "./types.js" */

/** A batch should take about this long: enough to hide the messages, and too little to idle the pool. */
const BATCH_MILLISECONDS = 30;
const LARGEST_BATCH = 200;

/**
 * @typedef {object} Listener
 * @property {(plan: Plan) => void} planned
 * @property {(generations: number) => void} advanced Given the generations done, with a fraction.
 * @property {(generation: Generation) => void} generationEnded
 */

/**
 * Ends when the search does, or as soon as `signal` is aborted.
 * @param {{module: WebAssembly.Module, setup: Setup, workers: number, signal: AbortSignal}} request
 * @param {Listener} listener
 */
export async function runSearch({ module, setup, workers, signal }, listener) {
  const steering = new Engine(module);
  const pool = Array.from({ length: workers }, () => new Engine(module));
  const endAll = () => [steering, ...pool].forEach((engine) => engine.end("the search was stopped"));
  signal.addEventListener("abort", endAll);
  try {
    const plan = await steering.call("startSearch", setup);
    listener.planned(plan);
    await Promise.all(pool.map((engine) => engine.call("startSimulator", plan.study)));
    const pace = { batch: 1 };
    for (let done = 0, jobs; (jobs = await steering.call("ask")) !== undefined; done++) {
      await answer(steering, pool, jobs, pace, (share) => listener.advanced(done + share));
      listener.generationEnded(await steering.call("tell"));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    endAll();
  }
}

/**
 * Hands a generation's jobs to workers as they come free.
 * @param {Engine} steering
 * @param {Engine[]} pool
 * @param {number} jobs
 * @param {{batch: number}} pace
 * @param {(share: number) => void} advanced
 */
async function answer(steering, pool, jobs, pace, advanced) {
  let handedOut = 0;
  let finished = 0;
  /** @param {Engine} engine */
  async function keepBusy(engine) {
    while (handedOut < jobs) {
      const first = handedOut;
      const count = Math.min(pace.batch, Math.ceil((jobs - first) / (2 * pool.length)));
      handedOut += count;
      const started = performance.now();
      await steering.call("record", first, await engine.call("simulate", await steering.call("jobs", first, count)));
      const fitting = (count * BATCH_MILLISECONDS) / (performance.now() - started + 1);
      pace.batch = Math.min(LARGEST_BATCH, Math.ceil(fitting));
      advanced((finished += count) / jobs);
    }
  }
  // With two batches each, a worker has its next one waiting when it finishes.
  await Promise.all([...pool, ...pool].map(keepBusy));
}
