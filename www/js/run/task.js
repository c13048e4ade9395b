// Carries out a search, a hunt, an explanation or a replay: one worker steers, and a pool of others simulates.

import { Engine } from "./engine.js";
import { answerOverlapping } from "./overlapping.js";
import { Simulator } from "./simulator.js";

/** @import { Findings, Plan, Request, Step } from "../types.js" */

/** A batch should take about this long: enough to hide the messages, and too little to idle the pool. */
const BATCH_MILLISECONDS = 30;
const LARGEST_BATCH = 200;
/** Making a report holds the pool up, so the next waits this many times as long as the last one took. */
const REST_BETWEEN_REPORTS = 20;

/**
 * @typedef {object} Listener
 * @property {(plan: Plan) => void} [planned]
 * @property {(step: Step) => void} stepped
 * @property {(findings: Findings) => void} [found] Called now and then, and at the end.
 * @property {() => Promise<void> | undefined} [paused] No simulation starts until this settles.
 */

/**
 * Gives `work` a steering worker that has begun the task, and a pool. They end when it does, or with `signal`.
 * @template T
 * @param {Request} request
 * @param {number} workers
 * @param {AbortSignal} signal
 * @param {(steering: Engine, pool: Simulator[], plan: Plan) => Promise<T>} work
 */
export async function withWorkers(request, workers, signal, work) {
  const over = new AbortController();
  const either = AbortSignal.any([signal, over.signal]);
  try {
    const steering = Engine.ofRust(either);
    const plan = await steering.call("startTask", request);
    const files = request.setup ?? { traces: request.traces ?? [] };
    return await work(steering, Array.from({ length: workers }, () => new Simulator(plan, files, either)), plan);
  } finally {
    over.abort();
  }
}

/**
 * Ends when the task does, or as soon as `signal` is aborted.
 * @param {Request} request
 * @param {number} workers
 * @param {AbortSignal} signal
 * @param {Listener} listener
 */
export async function runTask(request, workers, signal, listener) {
  try {
    await withWorkers(request, workers, signal, async (steering, pool, plan) => {
      listener.planned?.(plan);
      if (plan.overlaps) return answerOverlapping(steering, pool, listener);
      const pace = { batch: 1 };
      let nextReportAt = 0;
      const report = async () => {
        const started = performance.now();
        const findings = await steering.call("findings");
        nextReportAt = performance.now() + REST_BETWEEN_REPORTS * (performance.now() - started);
        if (findings) listener.found?.(findings);
      };
      for (let jobs; (jobs = await steering.call("ask")) !== undefined; ) {
        await listener.paused?.();
        await answer(steering, pool, jobs, pace, listener);
        listener.stepped(await steering.call("tell"));
        if (listener.found && performance.now() >= nextReportAt) await report();
      }
      if (listener.found) await report();
    });
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

/**
 * Hands the jobs that were asked for to workers as they come free.
 * @param {Engine} steering
 * @param {Simulator[]} pool
 * @param {number} jobs
 * @param {{batch: number}} [pace]
 * @param {Pick<Listener, "paused">} [listener]
 */
export async function answer(steering, pool, jobs, pace = { batch: 1 }, listener = {}) {
  let handedOut = 0;
  /** @param {Simulator} simulator */
  async function keepBusy(simulator) {
    while (handedOut < jobs) {
      const first = handedOut;
      const count = Math.min(pace.batch, Math.ceil((jobs - first) / (2 * pool.length)));
      handedOut += count;
      const started = performance.now();
      await steering.call("record", first, await simulator.simulate(await steering.call("jobs", first, count)));
      pace.batch = Math.min(LARGEST_BATCH, Math.ceil((count * BATCH_MILLISECONDS) / (performance.now() - started + 1)));
      await listener.paused?.();
    }
  }
  // With two batches each, a worker has its next one waiting when it finishes.
  await Promise.all([...pool, ...pool].map(keepBusy));
}
