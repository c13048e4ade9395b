// The Replay tab: one run played beside the nominal scenario, and run again whenever one of its settings is changed.

import * as activity from "../activity.js";
import { byId, element, messageOf, showMessage } from "../dom.js";
import { panel } from "../tables.js";
import { compare } from "./compare.js";
import { Dials } from "./dials.js";
import { Player } from "./player.js";
import { SeriesChart } from "./series.js";

/** @import { Results } from "../results/results.js" */
/** @import { Card, Origin, RowPlace, Value, Watching } from "../types.js" */
/** @import { Compared } from "./compare.js" */

const INVITATION = "Press Watch it, or pick a row in the table under Rows or a dot in a chart, to see what happens inside its simulation.";

export class Replay {
  #results;
  #series = new SeriesChart();
  #player = new Player({ onTime: (time) => this.#series.point(time) });
  #dials = new Dials((name, value) => this.turn(name, value), (dials) => this.#change({ dials }));
  #stage = byId("watch", HTMLElement);
  #note = byId("replay-note", HTMLElement);
  #warnings = byId("replay-warnings", HTMLElement);
  #tables = byId("replay-tables", HTMLElement);
  #latest = new AbortController();
  /** @type {{origin: Origin, watching: Watching, hasCauses: boolean} | undefined} */
  #run;
  /**
   * The row that is shown, if it is one.
   * @type {RowPlace | undefined}
   */
  row;

  /** @param {Results} results */
  constructor(results) {
    this.#results = results;
    byId("player", HTMLElement).append(this.#player.element);
    results.onRow = (place) => activity.attempt(() => this.showRow(place));
    results.onMode = (card) => activity.attempt(() => this.showMode(card));
    results.onOtherFiles = () => this.#clear("Replay a row", INVITATION);
    activity.onClick("replay-best", () => this.showLeading());
    activity.onClick("undo-changes", () => {
      byId("replay-title", HTMLElement).focus({ preventScroll: true });
      return this.#change({ changes: [] });
    });
  }

  /**
   * @param {string} title
   * @param {string} note
   */
  #clear(title, note) {
    this.#latest.abort();
    this.#player.pause();
    [this.#latest, this.#run, this.row, this.#note.textContent] = [new AbortController(), undefined, undefined, note];
    byId("replay-title", HTMLElement).textContent = title;
    this.#stage.hidden = byId("explain", HTMLElement).hidden = true;
    this.#series.element.remove();
    this.#dials.clear();
    [this.#warnings, this.#tables].forEach((part) => part.replaceChildren());
  }

  /** @param {string} title */
  #begin(title) {
    this.#clear(title, "Simulating…");
    this.#results.tabs.show("replay");
    byId("replay-title", HTMLElement).focus({ preventScroll: true });
    return this.#latest.signal;
  }

  async showLeading() {
    const place = this.#results.report?.leading_row;
    if (!place) throw new Error("No selected row has a result.");
    await this.showRow(place);
  }

  /** @param {RowPlace} place */
  async showRow(place) {
    const [[file, id], { report }, confirmed] = [place, this.#results, this.#results.answering()];
    const signal = this.#begin(`Row ${id.generation}:${id.individual} of ${this.#results.sources[file].name}`);
    const { origin, cells } = await this.#results.originOf(place);
    if (signal.aborted) return;
    // An explanation's causes are this row's only if it is the one that was explained.
    const findings = confirmed?.origin.row?.tuples === origin.row?.tuples ? confirmed?.findings : undefined;
    const dials = [...new Set([...(findings?.modes[0]?.card.causes ?? []), ...(findings?.fix ?? [])])];
    const watching = { dials, suspects: report?.leading_columns ?? [], criterion: findings?.criterion ?? report?.headline.criterion };
    this.#run = { origin, watching, hasCauses: dials.length > 0 };
    if (await this.#simulate(true)) [this.row, byId("explain", HTMLElement).hidden] = [place, false];
    else if (!signal.aborted && this.#stage.hidden) this.#tables.replaceChildren(panel({ heading: "Its cells", lines: [], table: cells }));
  }

  /** @param {Card} card One of the confirmed modes. */
  async showMode({ title, causes, example }) {
    if (!this.#results.confirmed || !example) throw new Error("No run of this mode alone has been made.");
    const { origin, findings } = this.#results.confirmed;
    this.#begin(title === "Causes" ? "The causes alone, with the rest nominal" : `A run of ${title.toLowerCase()}`);
    this.#run = { origin, watching: { example, dials: causes, criterion: findings.criterion }, hasCauses: causes.length > 0 };
    await this.#simulate(true);
  }

  /**
   * @param {string} name
   * @param {Value} value
   */
  turn(name, value) {
    return this.#change({ changes: [...(this.#run?.watching.changes ?? []).filter(([other]) => other !== name), [name, value]] });
  }

  /** @param {Watching} change */
  async #change(change) {
    if (!this.#run) return;
    this.#latest.abort();
    [this.#latest, this.#run.watching] = [new AbortController(), { ...this.#run.watching, ...change }];
    await this.#simulate(false);
  }

  /**
   * Gives whether it was shown.
   * @param {boolean} isNew
   */
  async #simulate(isNew) {
    const [run, { signal }] = [this.#run, this.#latest];
    if (!run) return false;
    this.#stage.ariaBusy = "true";
    byId("undo-changes", HTMLElement).hidden = !run.watching.changes?.length;
    try {
      const compared = await compare(run.origin, run.watching, signal);
      this.#present(compared, run.hasCauses);
      if (isNew) this.#player.restart();
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      const reason = messageOf(error).replace(/(?<!\^)$/, ".");
      showMessage(this.#note, isNew ? `This run cannot be replayed here: ${reason}` : `These settings cannot be run: ${reason}`);
      // What was shown is not the answer to the dials as they now stand.
      [byId("player", HTMLElement), this.#series.element, this.#tables].forEach((part) => part.classList.add("outdated"));
      return false;
    } finally {
      if (!signal.aborted) this.#stage.ariaBusy = "false";
    }
  }

  /**
   * @param {Compared} compared
   * @param {boolean} hasCauses
   */
  #present(compared, hasCauses) {
    const { remark, missed, notes, sections, timelines, dials, others, differences, showing } = compared;
    const warning = (/** @type {(Node | string)[]} */ ...parts) => element("p", { className: "note" }, ...parts);
    const misses = missed.map((constraint) => warning("This run is infeasible: it misses the constraint ", element("code", {}, constraint), "."));
    showMessage(this.#note, timelines.length > 0 ? remark : `${remark} The model gives no series, so there is nothing to play.`);
    this.#warnings.replaceChildren(...misses, ...notes.map((note) => warning(note)));
    this.#tables.replaceChildren(...sections.map((section) => panel(section, false)));
    [byId("player", HTMLElement), this.#series.element, this.#tables].forEach((part) => part.classList.remove("outdated"));
    this.#stage.hidden = false;

    byId("dials-title", HTMLElement).textContent = hasCauses ? "The causes" : "Its settings";
    const untested = !hasCauses && differences > dials.length ? `${differences} are not nominal, and these are only suspects. ` : "";
    byId("dials-aid", HTMLElement).textContent = `${untested}Change one, and it runs again.`;
    this.#dials.show(dials, others);

    // Where there is no scene, the series are what is played.
    const hasScene = showing.sides.some(({ film }) => film);
    if (timelines.length > 0) this.#series.show(compared, byId(hasScene ? "timeline" : "player", HTMLElement));
    else this.#series.element.remove();
    this.#player.show(showing);
  }
}
