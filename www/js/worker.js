// Runs the Rust in a Web Worker. Each worker is used for one of three things: steering a task,
// simulating for it, or reading and analysing files.

import init, { Simulator, Tables, Task, useAsTrace } from "antifit";
import { messageOf } from "./dom.js";

/** @import { PlotRequest, PlotView } from "./results/plot.js" */
/** @import { AnalysisOptions, Answer, Comparison, Condition, Findings, Job, Order, Plan, Question, Report, Request, RowPlace, RowView, Source, Step, Timeline, Trace } from "./types.js" */
/** @import { Film } from "./watch/player.js" */

/** @type {Task} */
let task;
/** @type {Simulator} */
let simulator;
/** @type {Tables} */
let tables;

const operations = {
  /** @type {(request: Request) => Plan} */
  startTask: (request) => (task = new Task(request)).plan(),
  ask: () => task.ask(),
  /** @type {(first: number, count: number) => Job[]} */
  jobs: (first, count) => task.jobs(first, count),
  /** @type {(first: number, answers: Answer[]) => void} */
  record: (first, answers) => task.record(first, answers),
  /** @type {() => Step} */
  tell: () => task.tell(),
  /** @type {(tickets: number[], answers: Answer[]) => {jobs: Job[], step: Step | null}} */
  advance: (tickets, answers) => task.advance(Uint32Array.from(tickets), answers),
  /** @type {() => Findings | null} */
  findings: () => task.findings(),
  /** @type {() => Job[]} */
  jobsToDraw: () => task.jobsToDraw(),
  /** @type {(timelines: (Timeline | null)[]) => Comparison} */
  compare: (timelines) => task.compare(timelines),

  /** @type {(plan: Plan, traces: Trace[]) => void} */
  startSimulator: ({ study }, traces) => void (simulator = new Simulator({ file: { name: "the study", text: study }, flags: [], traces })),
  /** @type {(jobs: Job[]) => Answer[]} */
  simulate: (jobs) => simulator.simulate(jobs),
  /** @type {(job: Job) => Timeline | null} */
  timeline: (job) => simulator.timeline(job),
  /** @type {(job: Job) => Film | null} */
  film: (job) => simulator.film(job),
  /** @type {(name: string, blob: Blob) => {model: string, parameter: string} | null} */
  useAsTrace: (name, blob) => useAsTrace(name, blob),

  /**
   * Replaces the open files, or asks what one of them means.
   * @param {Source[]} sources
   * @returns {Question | undefined}
   */
  open(sources) {
    const total = sources.reduce((bytes, { blob }) => bytes + blob.size, 0);
    tables?.free();
    tables = new Tables(total);
    let before = 0;
    for (const [file, { name, blob, objectives = [], setup }] of sources.entries()) {
      const advanced = (/** @type {number} */ bytes) => postMessage({ progress: (before + bytes) / (total || 1) });
      const candidates = tables.add(name, blob, objectives, setup?.file, advanced);
      if (candidates) return { file, candidates };
      before += blob.size;
    }
  },
  /** @type {(conditions: Condition[], options: AnalysisOptions, causes: string[], part?: string) => Report} */
  report: (conditions, options, causes, part) => tables.report(conditions, options, causes, part),
  /** @type {(conditions: Condition[], columns: string[], order: Order) => RowView} */
  view: (conditions, columns, order) => tables.view(conditions, columns, order),
  /** @type {(request: PlotRequest) => PlotView} */
  scatter: (request) => tables.scatter(request),
  /** @type {(place: RowPlace) => {tuples: string, cells: string[][]}} */
  row: (place) => tables.row(place),
  /** @param {Condition[]} conditions */
  export(conditions) {
    /** @type {Blob[]} */
    const pieces = [];
    tables.export(conditions, (/** @type {BlobPart} */ piece) => pieces.push(new Blob([piece])));
    return new Blob(pieces, { type: "text/csv" });
  },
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
