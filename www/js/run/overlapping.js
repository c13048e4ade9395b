// Answers a search on a budget, in which each simulation that ends lets another start.

/** @import { Engine } from "./engine.js" */
/** @import { Simulator } from "./simulator.js" */
/** @import { Listener } from "./task.js" */
/** @import { Answer, Job } from "../types.js" */

/**
 * Ends when the search does.
 * @param {Engine} steering
 * @param {Simulator[]} pool
 * @param {Listener} listener
 */
export async function answerOverlapping(steering, pool, listener) {
  // The one that came free last goes first, so that no more workers start than the search can use.
  const free = [...pool];
  /** @type {{ticket: number, job: Job}[]} */
  const waiting = [];
  /** @type {{ticket: number, answer: Answer}[]} */
  const ended = [];
  /** @type {Set<Promise<void>>} */
  const underWay = new Set();
  let tickets = 0;

  /** @param {{ticket: number, job: Job}} next */
  function start({ ticket, job }) {
    const simulator = /** @type {Simulator} */ (free.pop());
    const run = simulator.simulate([job]).then(([answer]) => {
      ended.push({ ticket, answer });
      free.push(simulator);
      underWay.delete(run);
    });
    // One that fails stays in the set, and its error is thrown where that is awaited.
    run.catch(() => {});
    underWay.add(run);
  }

  for (;;) {
    const answered = ended.splice(0);
    const { jobs, step } = await steering.call("advance", answered.map(({ ticket }) => ticket), answered.map(({ answer }) => answer));
    if (step) listener.stepped(step);
    for (const job of jobs) waiting.push({ ticket: tickets++, job });
    await listener.paused?.();
    waiting.splice(0, free.length).forEach(start);
    if (ended.length > 0) continue;
    if (underWay.size === 0) return;
    await Promise.race(underWay);
  }
}
