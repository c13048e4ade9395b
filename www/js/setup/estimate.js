// How long a search, a hunt and an estimate of risk would each take, from timing a few of the search's simulations, or why they cannot run.

import { duration } from "antifit";
import { isBusy } from "../activity.js";
import { byId, messageOf, showMessage } from "../dom.js";
import { withWorkers } from "../run/task.js";

/** @import { Setup } from "../types.js" */
/** @typedef {{search?: number, hunt: number | string, risk: number | string}} Sizes Runs, or why there can be none. A search's plan gives its own. */
/** @typedef {{seconds: number, isLeast: boolean}} Pace The time for each run, with the workers sharing them. */

const MILLISECONDS_OF_QUIET = 400;
const MILLISECONDS_OF_TIMING = 300;
const SECONDS_OF_PATIENCE = 5;

const line = byId("estimate", HTMLElement);
let latest = new AbortController();

/**
 * Whatever the user starts next has the cores to itself.
 * @param {Setup} setup
 * @param {() => number} workers
 * @param {Sizes} sizes
 */
export function estimateSoon(setup, workers, sizes) {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const show = (/** @type {string} */ text, /** @type {Pace | undefined} */ pace, isProblem = false) => {
    if (signal.aborted) return;
    line.classList.toggle("problem", isProblem);
    showMessage(line, text);
    for (const kind of /** @type {const} */ (["hunt", "risk"])) {
      const size = sizes[kind];
      showMessage(byId(`${kind}-estimate`, HTMLElement), typeof size === "string" ? size : inWords(size, pace));
    }
  };
  show("", undefined);
  byId("untimed", HTMLElement).hidden = setup.code === undefined;
  addEventListener("activity", () => line.textContent || estimateSoon(setup, workers, sizes), { signal });
  const estimate = async () => {
    try {
      if (signal.aborted || isBusy()) return;
      const { simulations, pace } = await timed(setup, workers(), signal);
      show(inWords(sizes.search ?? simulations, pace), pace);
    } catch (error) {
      show(messageOf(error), undefined, true);
    }
  };
  setTimeout(estimate, MILLISECONDS_OF_QUIET);
}

/**
 * @param {number} runs
 * @param {Pace | undefined} pace
 */
function inWords(runs, pace) {
  const count = `${runs.toLocaleString("en")} ${runs === 1 ? "run" : "runs"}`;
  return pace ? `${pace.isLeast ? "Over" : "About"} ${duration(runs * pace.seconds)} for ${count}` : count;
}

/**
 * @param {Setup} setup
 * @param {number} workers
 * @param {AbortSignal} signal
 * @returns {Promise<{simulations: number, pace?: Pace}>}
 */
async function timed(setup, workers, signal) {
  const patience = AbortSignal.timeout(1000 * SECONDS_OF_PATIENCE);
  return withWorkers({ kind: "search", setup }, 1, AbortSignal.any([signal, patience]), async (steering, [simulator], { simulations }) => {
    // By now the study and the form's constraints have been checked, which runs no code.
    if (setup.code !== undefined) return { simulations };
    await steering.call("ask");
    const [first, ...rest] = await steering.call("jobs", 0, 200);
    let [started, timedJobs, seconds] = [performance.now(), 0, 0];
    try {
      // The first includes the worker's start, so it counts only if it is alone.
      await simulator.simulate([first]);
      seconds = (performance.now() - started) / 1000;
      started = performance.now();
      while (timedJobs < rest.length && performance.now() - started < MILLISECONDS_OF_TIMING) {
        timedJobs += (await simulator.simulate(rest.slice(timedJobs, 2 * timedJobs + 1))).length;
        seconds = (performance.now() - started) / 1000 / timedJobs;
      }
    } catch (error) {
      if (!patience.aborted) throw error;
    }
    return { simulations, pace: { seconds: (seconds || SECONDS_OF_PATIENCE) / Math.min(workers, navigator.hardwareConcurrency), isLeast: !seconds } };
  });
}
