// What the user can ask of a result: to watch it, to find why, and then for its other modes and its risk.

import * as activity from "../activity.js";
import { byId, messageOf } from "../dom.js";
import { runTask } from "../run/task.js";

/** @import { LiveRun } from "../run/live.js" */
/** @import { SetupForm } from "../setup/form.js" */
/** @import { Criterion, Request, RowPlace } from "../types.js" */
/** @import { Replay } from "../watch/replay.js" */
/** @import { Results } from "./results.js" */

const ONLY_ASSOCIATION = "So this shows which settings go with the result, which is not proof that they cause it.";

export class Questions {
  #page;

  /** @param {{form: SetupForm, results: Results, live: LiveRun, replay: Replay}} page */
  constructor(page) {
    this.#page = page;
    activity.onClick("watch-it", () => this.watch());
    activity.onClick("find-why", () => this.findWhy());
    activity.onClick("explain", () => page.replay.row && this.#explain(page.replay.row));
    activity.onClick("hunt-others", () => this.#followUp("hunt"));
    activity.onClick("measure-risk", () => this.#followUp("risk"));
  }

  /** The first confirmed mode, or else the row that the headline speaks of. */
  async watch() {
    const { results, replay } = this.#page;
    const [mode, row] = [results.answering()?.findings.modes.find(({ card }) => card.example), results.report?.headline.row];
    if (mode) await replay.showMode(mode.card);
    else if (row) await replay.showRow(row);
    else throw new Error("No selected row has a result.");
    results.tabs.bringIntoView();
  }

  /** By experiment where that is possible, and otherwise from the rows. */
  async findWhy() {
    const { form, results } = this.#page;
    const { headline, analysis } = results.report ?? {};
    if (results.answering()?.findings.is_over || results.answering()?.kind === "hunt") return this.#turnToCauses();
    if (!headline?.row) throw new Error("No selected row has a result.");
    // A threshold that was typed into the form since may make a failure of the leading row.
    const threshold = new Map(this.#judging(form.judging(), headline.criterion)).get("threshold");
    const isNew = threshold !== undefined && Number(threshold) !== headline.criterion?.threshold;
    const row = headline.failure ?? (isNew ? results.report?.leading_row : null);
    if (row) return this.#explain(row, (reason) => results.showAssociations(`No experiment can be run here: ${reason}. ${ONLY_ASSOCIATION}`));
    const needs = analysis?.front ? "These runs are trade-offs, and no threshold makes any a failure." : "Experiments need a threshold: set “Rows fail beyond” under Overview.";
    results.showAssociations(`${headline.criterion ? "None of the selected runs failed, so there is no failure to explain." : needs} ${ONLY_ASSOCIATION}`);
  }

  #turnToCauses() {
    this.#page.results.tabs.show("causes");
    activity.reveal("answer", "start");
  }

  /**
   * What the user typed beside the results wins over the form, and that over what the headline assumed.
   * @param {[string, string][]} ofForm
   * @param {Criterion | null | undefined} criterion
   * @returns {[string, string][]}
   */
  #judging(ofForm, criterion) {
    const { threshold, objective } = this.#page.results.options();
    const flags = new Map(ofForm);
    if (criterion && (threshold !== undefined || objective || !flags.has("threshold"))) flags.set("threshold", String(criterion.threshold));
    if (objective) flags.set("objective", objective);
    return [...flags];
  }

  /**
   * @param {RowPlace} place
   * @param {(reason: string) => void} [ifImpossible] Called in place of an error, if no experiment could start.
   */
  async #explain(place, ifImpossible) {
    const [{ form, results }, [file, { generation, individual }]] = [this.#page, place];
    const row = `row ${generation}:${individual} of ${results.sources[file].name}`;
    const before = results.confirmed;
    await activity.during("Finding the causes by experiment…", "stop", async (signal) => {
      let [ending, hasBegun] = ["No explanation of", false];
      try {
        const { origin } = await results.originOf(place);
        /** @type {Request} */
        const request = { ...origin, kind: "explain", judging: this.#judging(form.judging(), results.report?.headline.criterion) };
        await runTask(request, form.workers(), signal, {
          planned: () => void (hasBegun = true),
          stepped: ({ text }) => activity.describe(text),
          found: (findings) => results.showCauses({ findings, origin, kind: "explain" }),
        });
        // A stopped explanation's last report says that it is unfinished.
        ending = signal.aborted ? "Stopped explaining" : "Explained";
        await results.refresh();
      } catch (error) {
        if (hasBegun || !ifImpossible) throw error;
        ifImpossible(messageOf(error));
      } finally {
        activity.say(`${ending} ${row}`);
      }
    });
    if (results.confirmed !== before) this.#turnToCauses();
  }

  /** @param {"hunt" | "risk"} kind */
  #followUp(kind) {
    const { form, results, live } = this.#page;
    const { origin, findings } = results.confirmed ?? {};
    const setup = results.sources.find((source) => source.setup?.file === origin?.setup?.file)?.asked ?? origin?.setup;
    byId("merge", HTMLInputElement).checked = false;
    return live.run({ kind, setup, judging: this.#judging(form.hunting().filter(([flag]) => flag !== "threshold"), findings?.criterion) });
  }
}
