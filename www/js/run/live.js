// A search, a hunt or an estimate of risk as the user sees it: started, paused, stopped and continued, with plots that follow it.

import { duration } from "antifit";
import * as activity from "../activity.js";
import { byId } from "../dom.js";
import { assess } from "./assess.js";
import { Downloads, sourceOf } from "./downloads.js";
import { Died } from "./engine.js";
import { Keeper, recall } from "./store.js";
import { runTask } from "./task.js";

/** @import { Results } from "../results/results.js" */
/** @import { SetupForm } from "../setup/form.js" */
/** @import { Findings, Request, Source } from "../types.js" */
/** @import { Saved } from "./store.js" */

/** @typedef {{saved?: Saved, findings?: Findings}} Run A hunt that starts from open rows may end without a row of its own. */

/** Plots wait this many times as long as the last ones took, to leave the cores to the search. */
const REST_BETWEEN_PLOTS = 6;
const MILLISECONDS_BETWEEN_SAVES = 250;
const MOST_REVIVALS = 2;
/** @type {Record<string, string>} */
const DOING = { search: "Running…", hunt: "Hunting for failure modes…", risk: "Measuring the risk…" };

export class LiveRun {
  #form;
  #results;
  #downloads = new Downloads();
  #keeper = new Keeper();
  /**
   * The latest run, from the moment that it has a row.
   * @type {Saved | undefined}
   */
  #saved;
  #isRunning = false;
  #doing = "";
  /** @type {PromiseWithResolvers<void> | undefined} */
  #pause;
  /**
   * The files that it is shown beside.
   * @type {Source[]}
   */
  #beside = [];
  /**
   * The run whose plots are being drawn, or are resting.
   * @type {Saved | undefined}
   */
  #followed;
  #hasUnplottedRows = false;
  /** @type {Blob | undefined} */
  #plotted;
  #nextSaveAt = 0;

  /**
   * @param {SetupForm} form
   * @param {Results} results
   */
  constructor(form, results) {
    this.#form = form;
    this.#results = results;
    activity.onSubmit("setup", () => this.start("search"));
    activity.onClick("hunt", () => this.start("hunt"));
    activity.onClick("risk", () => this.start("risk"));
    activity.onClick("pause", () => this.#setPaused(true));
    activity.onClick("continue", () => (this.#pause ? this.#setPaused(false) : this.#continue()));
    activity.onClick("hunt-further", () => this.#continue(2 * spentBudget(this.#saved)));
    addEventListener("activity", () => this.#showButtons());
  }

  /**
   * Gives whether it ran to its end.
   * @param {"search" | "hunt" | "risk"} kind
   */
  start(kind) {
    const setup = this.#form.setup();
    const from = byId("from", HTMLInputElement).checked ? this.#results.sources.map(({ name, blob }) => ({ name, blob })) : [];
    if (kind === "search") return this.run({ kind, setup, from: this.#form.isOnBudget() ? from : [] });
    if (setup.flags.some(([flag]) => flag === "invert")) {
      throw new Error(`A ${kind} cannot be inverted. Untick that box, and choose the objective's direction and a threshold instead.`);
    }
    return this.run({ kind, setup, judging: this.#form.hunting(), from });
  }

  /** @param {number} [budget] A larger one, for a run that has spent its own. */
  async #continue(budget) {
    const saved = this.#saved;
    if (!saved) return;
    // Files that were opened since make way for it.
    if (this.#results.sources.at(-1)?.blob !== this.#plotted) {
      this.#beside = [];
      await activity.during("Restoring…", "cancel", () => this.#plot(saved, true));
    }
    await this.run({ ...saved.request, budget }, saved);
  }

  /** Shows the run that this tab had before a reload. It goes on only when the user says so. */
  async restore() {
    const saved = await recall();
    if (!saved || activity.isBusy() || this.#results.sources.length > 0) return;
    this.#saved = saved;
    if (saved.request.setup) this.#form.restore(saved.request.setup);
    await activity.during("Restoring…", "cancel", async (signal) => {
      if (saved.request.kind !== "search" && !saved.findings?.modes) await reassess(saved, signal).catch((error) => signal.aborted || activity.complain(error));
      await this.#showEnd(saved, "Restored", true);
    });
  }

  /** @param {boolean} isPaused */
  #setPaused(isPaused) {
    this.#pause?.resolve();
    this.#pause = isPaused ? Promise.withResolvers() : undefined;
    activity.say(isPaused ? "Paused" : this.#doing);
    this.#showButtons();
    byId(isPaused ? "continue" : "pause", HTMLElement).focus({ preventScroll: true });
    if (isPaused && this.#saved) this.#keep(this.#saved);
  }

  #showButtons() {
    const isAtWork = this.#isRunning && !this.#pause;
    const canResume = !activity.isBusy() && this.#saved?.isFinished === false;
    byId("pause", HTMLElement).hidden = !isAtWork;
    byId("continue", HTMLElement).hidden = !this.#pause && !canResume;
    byId("hunt-further", HTMLElement).hidden = activity.isBusy() || canResume || !spentBudget(this.#saved);
    this.#downloads.show(isAtWork ? undefined : this.#saved);
  }

  /**
   * Gives whether it ran to its end.
   * @param {Request} request
   * @param {Saved} [resumed]
   */
  run(request, resumed) {
    const workers = this.#form.workers();
    return activity.during((this.#doing = DOING[request.kind] ?? DOING.search), "stop", async (signal) => {
      /** @type {Run} */
      const run = { saved: resumed };
      let ending = "Failed after";
      if (!resumed) this.#beside = this.#results.merging([]);
      this.#isRunning = true;
      this.#showButtons();
      signal.addEventListener("abort", () => this.#pause?.resolve());
      try {
        for (let revivals = 0; ; revivals++) {
          try {
            await this.#steer(request, run, workers, signal);
            break;
          } catch (error) {
            // The rows so far are all that a new steering worker needs.
            if (!(error instanceof Died) || revivals === MOST_REVIVALS) throw error;
          }
        }
        if (run.saved) run.saved.isFinished = !signal.aborted;
        ending = signal.aborted ? "Stopped after" : "Finished:";
      } finally {
        [this.#isRunning, this.#hasUnplottedRows, this.#pause] = [false, false, undefined];
        if (run.saved) await this.#keep(run.saved);
        if (run.saved) await this.#showEnd(run.saved, ending, false);
        else if (run.findings) this.#showKnown(run.findings, request);
        else activity.say(signal.aborted ? "Stopped before it had a row." : `The ${request.kind === "risk" ? "estimate" : request.kind} did not run.`);
      }
      return !signal.aborted;
    });
  }

  /**
   * @param {Request} request
   * @param {Run} run
   * @param {number} workers
   * @param {AbortSignal} signal
   */
  #steer(request, run, workers, signal) {
    /** @type {Saved} */
    let current;
    let [started, doneBefore, command] = [performance.now(), 0, ""];
    /** @type {number | null} */
    let budget = null;
    /** @param {Findings} findings */
    const found = (findings) => void (current.findings = run.findings = findings);
    return runTask(run.saved ? resuming(request, run.saved) : request, workers, signal, {
      found: request.kind === "search" ? undefined : found,
      paused: () => this.#pause?.promise.then(() => void ([started, doneBefore] = [performance.now(), current.plan.done])),
      planned: (plan) => {
        current = run.saved ?? { request, plan, isFinished: false, pieces: [new Blob([plan.header])] };
        [doneBefore, budget] = [plan.done, plan.budget];
        // The first command knows nothing of a raised budget.
        command = request.budget && current.plan.command ? plan.command : current.plan.command;
      },
      stepped: ({ done, text, rows, study }) => {
        const isFirst = !run.saved;
        Object.assign(current.plan, { study, done, command, budget });
        current.pieces.push(new Blob([rows]));
        this.#saved = run.saved = current;
        if (isFirst) [this.#keeper, this.#nextSaveAt] = [new Keeper(), 0];
        const left = duration((((performance.now() - started) / 1000) * (1 - done)) / (done - doneBefore));
        activity.advance(done);
        activity.describe([`${text}, ${request.kind === "search" ? "" : "at most "}${left} left`, ...current.plan.notes].join(". "));
        if (this.#pause || performance.now() > this.#nextSaveAt) this.#keep(current);
        this.#follow(current, isFirst);
      },
    });
  }

  /** @param {Saved} saved */
  #keep(saved) {
    this.#nextSaveAt = performance.now() + MILLISECONDS_BETWEEN_SAVES;
    return this.#keeper.keep(saved).catch((error) => {
      this.#nextSaveAt = Infinity;
      activity.complain(error);
    });
  }

  /**
   * @param {Saved} saved
   * @param {boolean} isNew
   * @returns {Promise<string>}
   */
  async #plot(saved, isNew) {
    const source = sourceOf(saved);
    const [sources, { kind }] = [[...this.#beside, source], saved.request];
    this.#plotted = source.blob;
    let count;
    try {
      count = await (isNew ? this.#results.open(sources) : this.#results.update(sources));
    } catch (error) {
      if (sources.length === 1) throw error;
      // A run that cannot be merged is shown alone.
      activity.complain(error);
      this.#beside = [];
      return this.#plot(saved, true);
    }
    if (kind !== "search" && saved.findings) {
      // An estimate of risk has its report only at the end.
      if (!this.#results.confirmed) this.#results.tabs.show("causes");
      this.#results.showCauses({ findings: saved.findings, origin: { setup: source.setup }, kind });
    }
    return `${count} in ${sources.map(({ name }) => name).join(", ")}`;
  }

  /**
   * Rows that come during a rest are plotted after it, since a pause or a long generation may follow them.
   * @param {Saved} saved
   * @param {boolean} isNew
   */
  async #follow(saved, isNew) {
    this.#hasUnplottedRows = true;
    if (this.#followed === saved) return;
    for (this.#followed = saved; this.#followed === saved && this.#hasUnplottedRows; isNew = false) {
      const started = performance.now();
      this.#hasUnplottedRows = false;
      // A fault here comes up again at the end of the run, and is shown then.
      await Promise.allSettled([this.#plot(saved, isNew)]);
      await new Promise((resolve) => setTimeout(resolve, REST_BETWEEN_PLOTS * (performance.now() - started)));
    }
    if (this.#followed === saved) this.#followed = undefined;
  }

  /**
   * @param {Findings} findings
   * @param {Request} request
   */
  #showKnown(findings, { setup, kind }) {
    this.#results.showCauses({ findings, origin: { setup }, kind });
    this.#results.tabs.show("causes");
    activity.say("Finished: the open rows left nothing to run.");
  }

  /**
   * @param {Saved} saved
   * @param {string} ending
   * @param {boolean} isNew
   */
  async #showEnd(saved, ending, isNew) {
    // Whatever happens to the plots, the tuples can be downloaded.
    activity.say("Analysing…");
    this.#showButtons();
    const shown = await this.#plot(saved, isNew);
    if (saved.findings) await this.#results.refresh();
    activity.say(`${ending} ${shown}`);
  }
}

/**
 * The budget of a run that a larger one would let go on, or else 0.
 * @param {Saved | undefined} saved
 */
function spentBudget(saved) {
  return saved?.findings?.spent_budget ?? (saved?.plan.done === 1 ? (saved.plan.budget ?? 0) : 0);
}

/**
 * @param {Request} request
 * @param {Saved} saved
 * @returns {Request}
 */
function resuming(request, saved) {
  const { setup, blob } = sourceOf(saved);
  return { ...request, setup, earlier: blob };
}

/**
 * Makes a report from the rows of a hunt that release 0.1.0 kept, whose own claimed too much.
 * @param {Saved} saved
 * @param {AbortSignal} signal
 */
async function reassess(saved, signal) {
  saved.findings = undefined;
  saved.findings = await assess(resuming(saved.request, saved), signal);
  saved.isFinished = saved.findings?.is_over ?? false;
  // A new hunt would choose other runs.
  if (saved.request.kind === "hunt") saved.plan.command = "";
}
