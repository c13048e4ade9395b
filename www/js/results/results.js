// The views of the open files, kept in step with one selection. A worker does the analysis.

import { Charts } from "antifit";
import * as activity from "../activity.js";
import { Gallery } from "../charts/gallery.js";
import { byId, download, element } from "../dom.js";
import { panel } from "../tables.js";
import { showAnswer } from "./answer.js";
import { Causes } from "./causes.js";
import { Choices } from "./choices.js";
import { Cutoffs } from "./cutoffs.js";
import { coalesced } from "./latest.js";
import { OutcomeMenu } from "./outcome.js";
import { Plot } from "./plot.js";
import { Rows } from "./rows.js";
import { Selection } from "./selection.js";
import { Tabs } from "./tabs.js";
import { Viewer } from "./viewer.js";

/** @import { Actions } from "../charts/pointer.js" */
/** @import { Card, Confirmed, Origin, Report, RowPlace, Source, Trace } from "../types.js" */

export class Results {
  viewer = new Viewer();
  tabs = new Tabs(() => activity.attempt(() => this.#refresh(false)));
  #causes = new Causes((card) => this.onMode(card));
  #selection = new Selection((isSettled) => this.#selected(isSettled));
  #cutoffs = new Cutoffs(() => activity.attempt(() => this.#refresh(true)));
  #outcome = new OutcomeMenu((objectives) => activity.attempt(() => this.#turnTo(objectives)));
  #choices = new Choices(() => activity.attempt(() => this.#refresh(true)));
  /** @type {Actions} */
  #actions = { select: (...picked) => this.#selection.add(...picked), openRow: (place) => this.onRow(place) };
  #rows = new Rows(this.#actions, () => activity.attempt(this.#showRows));
  plot = new Plot(this.#actions, (request) => this.viewer.call("scatter", request));
  #galleries = [...document.querySelectorAll("[data-topics]")].map((container) => new Gallery(/** @type {HTMLElement} */ (container), this.#actions));
  /** The galleries that show the present rows and options. */
  #fresh = new Set();
  #rowsAreStale = false;
  /** @type {Promise<unknown>} */
  #opening = Promise.resolve();
  /** @type {Report | undefined} */
  report;
  /**
   * What experiments have found of these files.
   * @type {Confirmed | undefined}
   */
  confirmed;
  /** The selection that an explanation was asked of. */
  #explainedSelection = "";
  /** @type {(card: Card) => void} */
  onMode = () => {};
  /** @type {(place: RowPlace) => void} */
  onRow = () => {};
  onOtherFiles = () => {};

  #traces;

  /** @param {() => Trace[]} traces Those that have been dropped, which a row may need. */
  constructor(traces) {
    this.#traces = traces;
    activity.onClick("more-detail", () => this.unfold(byId("overview", HTMLElement).matches(".folded")));
    activity.onClick("export-selection", async () => download("selection.csv", await this.viewer.call("export", this.#selection.conditions)));
  }

  get sources() {
    return this.viewer.sources;
  }

  /**
   * These files, after those that are shown if the user wants them merged.
   * @param {Source[]} sources
   */
  merging(sources) {
    return byId("merge", HTMLInputElement).checked ? [...this.sources, ...sources] : sources;
  }

  /**
   * Shows these files, merged, and gives their count of rows, or else a question about one. If one
   * cannot be read, what was shown stays.
   * @param {Source[]} sources
   * @param {Parameters<Viewer["open"]>[1]} [watcher]
   */
  async open(sources, watcher = {}) {
    const opening = this.viewer.open(sources, watcher).then((question) => {
      if (question) return question;
      // What was chosen for other files would mislead.
      [this.#selection, this.#cutoffs, this.#outcome, this.#choices, this.#rows, this.plot].forEach((part) => part.reset());
      this.#galleries.forEach((gallery) => gallery.clear());
      this.showCauses(undefined);
      byId("why-not", HTMLElement).hidden = true;
      this.onOtherFiles();
      if (["replay", "causes"].includes(this.tabs.current)) this.tabs.show("overview");
    });
    this.#opening = opening.catch(() => {});
    return (await opening) ?? this.#refresh(true);
  }

  /**
   * Shows the same files, grown or with their studies.
   * @param {Source[]} sources
   */
  async update(sources) {
    await this.#opening;
    await this.viewer.update(sources);
    return this.#refresh(true);
  }

  /** Analyses the rows again, so that each view is held against the latest causes. */
  refresh() {
    return this.#refresh(true);
  }

  /** @param {Confirmed | undefined} confirmed */
  showCauses(confirmed) {
    [this.confirmed, this.#explainedSelection] = [confirmed, JSON.stringify(this.#selection.conditions)];
    this.#causes.show(confirmed);
    this.#showAnswer();
  }

  /** The confirmed findings, unless the user has since asked about another result or threshold. */
  #ofSameFailure() {
    const { threshold, objective } = this.options();
    const { threshold: own, objective: { direction = "", metric = "" } = {} } = this.confirmed?.findings.criterion ?? {};
    return (threshold ?? own) === own && (objective ?? `${direction}:${metric}`) === `${direction}:${metric}` ? this.confirmed : undefined;
  }

  /** The same, if the headline is to be theirs. An explanation is of one row, and another selection has its own worst. */
  answering() {
    const isOvertaken = this.confirmed?.kind === "explain" && this.#explainedSelection !== JSON.stringify(this.#selection.conditions);
    return isOvertaken ? undefined : this.#ofSameFailure();
  }

  /** @param {string} reason Why there is no experiment to show. */
  showAssociations(reason) {
    // Mutual information is not given for a search on a budget, whose runs crowd together.
    this.tabs.show(this.report?.analysis.course ? "plot" : "importance");
    Object.assign(byId("why-not", HTMLElement), { textContent: reason, hidden: false });
    this.tabs.bringIntoView();
  }

  /** @param {boolean} isOpen Whether the overview shows all of its charts and tables. */
  unfold(isOpen) {
    byId("overview", HTMLElement).classList.toggle("folded", !isOpen);
    Object.assign(byId("more-detail", HTMLElement), { ariaExpanded: String(isOpen), textContent: isOpen ? "Fewer charts and tables" : "More charts and tables" });
  }

  /**
   * What it takes to simulate a row again, and its cells.
   * @param {RowPlace} place
   * @returns {Promise<{origin: Origin, cells: string[][]}>}
   */
  async originOf(place) {
    const [file, id] = place;
    const { name, setup } = this.sources[file];
    const { tuples, cells } = await this.viewer.call("row", place);
    const traces = [...(setup?.traces ?? []), ...this.#traces()];
    return { origin: { setup: setup && { ...setup, traces }, traces, row: { name, tuples, id } }, cells };
  }

  #showAnswer() {
    showAnswer(this.report?.headline, this.answering()?.findings, this.#selection.conditions.length > 0);
  }

  /**
   * Analyses another result.
   * @param {string[] | undefined} objectives Given if the files must be read again for it.
   */
  async #turnTo(objectives) {
    if (objectives) return this.open(this.sources.map((source) => ({ ...source, objectives })));
    // The chart that made the selection must turn too.
    this.#selection.origin = undefined;
    [this.#cutoffs, this.#rows, this.plot].forEach((part) => part.reset());
    return this.#refresh(true);
  }

  /** @param {boolean} isSettled */
  #selected(isSettled) {
    this.#rows.order.page = 0;
    this.#highlight();
    activity.attempt(async () => {
      await this.#showRows();
      if (isSettled) await this.#refresh(true);
    });
  }

  #highlight() {
    const figures = [this.#rows.figure, this.plot.figure, ...this.#galleries.flatMap((gallery) => [...gallery.figures.values()])];
    figures.forEach((figure) => figure.highlight(this.#selection.conditions));
  }

  /** @param {boolean} hasChanged */
  async #refresh(hasChanged) {
    if (hasChanged) this.#fresh = new Set();
    await this.#showAnalysis();
    if (this.#rowsAreStale && this.tabs.current !== "plot") await this.#showRows();
    // The deeper analyses take seconds, so they wait until they are looked at, and nothing waits for them.
    this.#showDeeper().catch(activity.complain);
    return this.report?.count ?? "";
  }

  /** @param {string} [part] */
  #analyse(part) {
    const { kind, findings } = this.#ofSameFailure() ?? {};
    // The rows of a hunt or a risk fail by its threshold, even if that is the model's default.
    const threshold = kind === "explain" ? undefined : findings?.criterion.threshold;
    return this.viewer.call("report", this.#selection.conditions, { threshold, ...this.options() }, findings?.causes ?? [], part);
  }

  options() {
    return { ...this.#cutoffs.options(), weights: this.#choices.weights(), objective: this.#outcome.chosen };
  }

  #showRows = coalesced(async () => {
    const plotted = this.plot.select(this.#selection.conditions);
    // A brush on the plot needs only the count of rows, and should not wait for views that are hidden.
    const isPlotting = (this.#rowsAreStale = this.tabs.current === "plot");
    const { columns, order } = isPlotting ? { columns: [], order: { falling: false, page: 0 } } : this.#rows;
    const view = await this.viewer.call("view", this.#selection.conditions, columns, order);
    byId("selected", HTMLElement).textContent = view.count;
    if (!isPlotting) this.#rows.show(view, columns, this.sources.map(({ name }) => name));
    await plotted;
  });

  #showAnalysis = coalesced(async () => {
    const [[overview], fresh, { conditions }] = [this.#galleries, this.#fresh, this.#selection];
    if (fresh.has(overview)) return;
    overview.isBusy = true;
    const report = (this.report = await this.#analyse().finally(() => (overview.isBusy = false)));
    const fact = (/** @type {string[]} */ [label, figure]) => element("div", {}, element("dt", {}, label), element("dd", {}, figure));
    byId("facts", HTMLElement).replaceChildren(...report.facts.map(fact));
    byId("notes", HTMLElement).replaceChildren(...report.notes.map((note) => element("p", { className: "note" }, note)));
    showReadingNotes(report.reading_notes);
    this.#showAnswer();
    byId("leaders", HTMLElement).replaceChildren(...report.leaders.map((section) => panel(section, false)));
    byId("report", HTMLElement).hidden = byId("merging", HTMLElement).hidden = byId("starting-from", HTMLElement).hidden = false;
    this.#cutoffs.show(report.analysis);
    this.#outcome.show(report);
    this.#choices.show(report.analysis.front?.objectives.map(({ metric }) => metric) ?? [], report.choices);
    this.#rows.offer(report, conditions.length === 0);
    this.plot.offer(report, conditions.length === 0);
    await this.#fill(overview, report);
    this.#cutoffs.attach(overview.figures.get("histogram"));
    await this.#showRows();
    fresh.add(overview);
  });

  #showDeeper = coalesced(async () => {
    const [fresh, panelShown] = [this.#fresh, byId(this.tabs.current, HTMLElement)];
    const topics = panelShown.querySelector("[data-topics]")?.getAttribute("data-topics");
    const gallery = this.#galleries.slice(1).find((own) => own.topics.join(" ") === topics);
    if (!gallery || fresh.has(gallery)) return;
    gallery.isBusy = true;
    let report;
    for (const topic of gallery.topics) report = await this.#analyse(topic);
    if (report) await this.#fill(gallery, report);
    fresh.add(gallery);
  });

  /**
   * @param {Gallery} gallery
   * @param {Report} report
   */
  async #fill(gallery, { analysis, units, sections, cautions }) {
    const caution = document.getElementById(`${gallery.topics[0]}-caution`);
    if (caution) caution.textContent = cautions[gallery.topics[0]] ?? "";
    const charts = new Charts(analysis, units);
    await gallery.show(charts, sections, this.#selection.origin).finally(() => charts.free());
    this.#highlight();
  }
}

/** @param {string[]} notes */
function showReadingNotes(notes) {
  const fold = byId("reading", HTMLDetailsElement);
  fold.hidden = notes.length === 0;
  byId("reading-count", HTMLElement).textContent = `(${notes.length} ${notes.length === 1 ? "note" : "notes"})`;
  fold.querySelector("ul")?.replaceChildren(...notes.map((note) => element("li", {}, note.replace(/^Note: /, ""))));
}
