// The findings in the open files: a worker reads and analyses them, and this shows the report.

import { Choices } from "./choices.js";
import { byId, element } from "./dom.js";
import { Engine } from "./engine.js";
import { Figures } from "./figures.js";

/** @import { AnalysisOptions, Leaders, Report, Source } from "./types.js" */

export class Results {
  #module;
  #engine;
  #choices;
  #figures = new Figures();
  #cutoffs = byId("cutoffs", HTMLFormElement);
  /** @type {Source[]} */
  sources = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {(action: () => Promise<unknown>) => void} attempt Shows any error that an action throws.
   */
  constructor(module, attempt) {
    this.#module = module;
    this.#engine = new Engine(module);
    this.#cutoffs.addEventListener("submit", (event) => event.preventDefault());
    const reanalyse = () => attempt(() => (this.#engine.hasEnded ? this.open(this.sources) : this.#refresh()));
    this.#cutoffs.addEventListener("change", reanalyse);
    this.#choices = new Choices(reanalyse);
  }

  /**
   * Shows these files, merged, and gives their count of rows. If one cannot be read, what was shown stays.
   * @param {Source[]} sources
   * @param {(share: number) => void} [onProgress]
   */
  async open(sources, onProgress = () => {}) {
    if (this.#engine.hasEnded) this.#engine = new Engine(this.#module);
    this.#engine.onProgress = onProgress;
    await this.#engine.call("open", sources);
    this.sources = sources;
    return this.#refresh();
  }

  /** Cut-offs and weights that were chosen for other files would mislead. */
  resetOptions() {
    this.#cutoffs.reset();
    this.#choices.reset();
  }

  async #refresh() {
    const inputs = [...this.#cutoffs.querySelectorAll("input")];
    /** @type {AnalysisOptions} */
    const cutoffs = Object.fromEntries(inputs.filter(({ value }) => value).map(({ name, value }) => [name, Number(value)]));
    const report = await this.#engine.call("report", { ...cutoffs, weights: this.#choices.weights() });
    if (!report) return "";
    for (const input of inputs) {
      const { cutoff } = report.analysis.differential[input.name === "high" ? "high" : "low"];
      input.placeholder = String(cutoff);
    }
    this.#show(report);
    return report.count;
  }

  /** @param {Report} report */
  #show({ findings: { facts, notes, leaders, choices, sweep }, analysis }) {
    const fact = (/** @type {string[]} */ [label, figure]) => element("div", {}, element("dt", {}, label), element("dd", {}, figure));
    byId("facts", HTMLElement).replaceChildren(...facts.map(fact));
    byId("notes", HTMLElement).replaceChildren(...notes.map((note) => element("p", { className: "note" }, note)));
    byId("leaders", HTMLElement).replaceChildren(...(sweep.length > 0 ? [combinations(sweep)] : []), ...leaders.map(table));
    this.#cutoffs.hidden = sweep.length > 0;
    this.#choices.show(analysis.front?.objectives.map(({ metric }) => metric) ?? [], choices);
    byId("report", HTMLElement).hidden = false;
    this.#figures.show(analysis);
  }
}

/** @param {string[][]} rows A heading row first. */
function combinations([heading = [], ...rows]) {
  const head = element("tr", {}, ...heading.map((name) => element("th", { scope: "col" }, name)));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  const parts = [element("caption", {}, "Combinations"), element("thead", {}, head), element("tbody", {}, ...body)];
  return element("div", { className: "panel whole wide-table" }, element("table", {}, ...parts));
}

/** @param {Leaders} leaders */
function table({ heading, pairs }) {
  const percent = (/** @type {number} */ share) => `${Math.round(100 * share)}%`;
  const rows = pairs.map(({ parameter, value, d, high_share, low_share, outlier }) => {
    const setting = element("td", {}, `${parameter} = ${value} `, outlier ? element("small", {}, "outlier") : "");
    const figures = [`${d > 0 ? "+" : ""}${d.toFixed(2)}`, percent(high_share), percent(low_share)];
    return element("tr", {}, setting, ...figures.map((figure) => element("td", {}, figure)));
  });
  const head = element("tr", {}, ...["Setting", "D", "High", "Low"].map((name) => element("th", { scope: "col" }, name)));
  const parts = [element("caption", {}, heading), element("thead", {}, head), element("tbody", {}, ...rows)];
  return element("div", { className: "panel" }, element("table", {}, ...parts));
}
