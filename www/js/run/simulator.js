// One place in the pool of simulating workers. A worker that dies or overruns is replaced.

import { assets } from "../assets.js";
import { Died, Engine } from "./engine.js";

/** @import { Answer, Job, Plan, Trace } from "../types.js" */
/** @typedef {{line?: number, message: string}} Fault A mistake in the user's text. Lines count from 1. */

/** Starting a worker can take this long on a busy computer, whatever the model's own timeout. */
const SECONDS_TO_START = 10;

class Overran extends Died {}

/**
 * The user's code, made into a program. One that was downloaded has its harness already.
 * @param {string} code
 */
export function programOf(code) {
  return `${withoutHarness(code)}\n\n${assets.harness}`;
}

/** @param {string} program */
export function withoutHarness(program) {
  return program.split(assets.harness.slice(0, assets.harness.indexOf(".") + 1))[0].trimEnd();
}

/**
 * The first of these lines that is in the user's code, and not in the harness after it.
 * @param {string} code
 * @param {number[]} lines
 */
function ownLine(code, lines) {
  const count = withoutHarness(code).split("\n").length;
  return lines.find((line) => line >= 1 && line <= count);
}

/**
 * Innermost first. Every browser ends a frame with the script's address, its line and its column.
 * @param {string} stack
 */
function linesOf(stack) {
  return [...stack.matchAll(/blob:\S+:(\d+):\d+\)?$/gm)].map(([, line]) => Number(line));
}

export class Simulator {
  /** @type {(code: string) => void} */
  static onCodeStart = () => {};
  /** @type {(code: string, fault: Fault) => void} */
  static onCodeFault = () => {};

  #plan;
  #files;
  #signal;
  /** @type {Engine | undefined} */
  #engine;
  /** @type {Promise<unknown>} */
  #turn = Promise.resolve();

  /**
   * @param {Plan} plan
   * @param {{traces: Trace[], code?: string}} files
   * @param {AbortSignal} signal Ends its worker.
   */
  constructor(plan, files, signal) {
    this.#plan = plan;
    this.#files = files;
    this.#signal = signal;
  }

  async #ready() {
    if (this.#engine && !this.#engine.hasEnded) return this.#engine;
    const { code, traces } = this.#files;
    const engine = code === undefined ? Engine.ofRust(this.#signal) : new Engine(programOf(code), this.#signal);
    if (code !== undefined) Simulator.onCodeStart(code);
    await this.#timed(engine, engine.call("startSimulator", this.#plan, traces), SECONDS_TO_START).catch((error) => {
      if (code === undefined || !(error instanceof Died)) throw error;
      if (error.thrown) Simulator.onCodeFault(code, { line: ownLine(code, [error.thrown.line]), message: error.thrown.message });
      throw new Error(`Your model does not start: ${error.message}`);
    });
    return (this.#engine = engine);
  }

  /**
   * @template T
   * @param {Engine} engine
   * @param {Promise<T>} call
   * @param {number} [grace]
   */
  #timed(engine, call, grace = 0) {
    const { timeout } = this.#plan;
    if (timeout === null) return call;
    const overrun = () => engine.end(new Overran(`it took over ${timeout + grace} s`));
    const timer = setTimeout(overrun, Math.min(1000 * (timeout + grace), 2 ** 31 - 1));
    return call.finally(() => clearTimeout(timer));
  }

  /**
   * Batches take turns, so that a death or a delay has only one to blame.
   * @param {Job[]} jobs
   */
  simulate(jobs) {
    const outcomes = this.#turn.then(() => this.#simulate(jobs, false));
    this.#turn = outcomes.catch(() => {});
    return outcomes;
  }

  /**
   * @param {Job[]} jobs
   * @param {boolean} isRetry
   * @returns {Promise<Answer[]>}
   */
  async #simulate(jobs, isRetry) {
    try {
      const engine = await this.#ready();
      const answers = await this.#timed(engine, engine.call("simulate", jobs));
      return answers.map((answer) => this.#withoutStack(answer));
    } catch (error) {
      if (!(error instanceof Died)) throw error;
      if (error instanceof Overran && jobs.length === 1) return [{ status: "timeout", metrics: [], message: error.message }];
      if (isRetry) return [{ status: "error", metrics: [], message: error.message }];
      const outcomes = [];
      for (const job of jobs) outcomes.push(...(await this.#simulate([job], true)));
      return outcomes;
    }
  }

  /**
   * Where the user's code threw is for the editor, and no part of the run.
   * @param {Answer & {stack?: string, message?: string | null}} answer
   * @returns {Answer}
   */
  #withoutStack(answer) {
    const { code } = this.#files;
    if (code === undefined) return answer;
    const { stack, ...rest } = answer;
    if (stack !== undefined) Simulator.onCodeFault(code, { line: ownLine(code, linesOf(stack)), message: String(answer.message) });
    return rest;
  }

  /** @param {Job} job */
  async timeline(job) {
    return (await this.#ready()).call("timeline", job);
  }

  /** @param {Job} job */
  async film(job) {
    return (await this.#ready()).call("film", job);
  }
}
