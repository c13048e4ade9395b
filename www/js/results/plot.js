// The Plot tab: any column against any other, coloured by a third.

import { Picture } from "antifit";
import { attempt, complain } from "../activity.js";
import { Figure } from "../charts/figure.js";
import { button, byId, element } from "../dom.js";
import { coalesced } from "./latest.js";

/** @import { Actions } from "../charts/pointer.js" */
/** @import { Condition, Report } from "../types.js" */

/** @typedef {{across: string, up: string, colour?: string | null}} Plotted Names of columns. */
/** @typedef {{plotted: Plotted, conditions: Condition[], objective: Report["analysis"]["objective"], threshold?: number | null}} PlotRequest */
/** @typedef {{title: string, coverage: string, scatter: unknown}} PlotView */

/** In the order of a report's `usual_plots`. */
const USUAL = ["One parameter", "Two parameters"];
const CAPTION = {
  aid: "Each dot is a run: click one to replay it. Drag to select rows in every view; the others turn grey.",
  large: true,
  height: 440,
};

export class Plot {
  #ask;
  #menus = { across: byId("plot-across", HTMLSelectElement), up: byId("plot-up", HTMLSelectElement), colour: byId("plot-colour", HTMLSelectElement) };
  #buttons = USUAL.map((name, index) => button(name, () => attempt(() => this.#follow(index)), { className: "" }));
  #coverage = element("p", { id: "plot-coverage", className: "hint" });
  /** @type {Report | undefined} */
  #report;
  /** @type {Plotted[]} */
  #usual = [];
  /**
   * Columns, or else the position of a usual plot, which follows the findings.
   * @type {Plotted | number}
   */
  #chosen = 0;
  /** @type {Condition[]} */
  #conditions = [];
  #isStale = false;
  figure;

  /**
   * @param {Actions} actions
   * @param {(request: PlotRequest) => Promise<PlotView>} ask
   */
  constructor(actions, ask) {
    this.#ask = ask;
    this.figure = new Figure("scatter", actions);
    this.figure.element.append(this.#coverage);
    byId("plot", HTMLElement).append(this.figure.element);
    byId("usual-plots", HTMLElement).append(...this.#buttons);
    const { across, up, colour } = this.#menus;
    byId("plot-choice", HTMLElement).addEventListener("change", () => attempt(() => this.choose({ across: across.value, up: up.value, colour: colour.value })));
    // It gains a size when its tab is shown.
    new ResizeObserver(() => this.#show().catch(complain)).observe(this.figure.element);
  }

  /** For other files. */
  reset() {
    [this.#report, this.#usual, this.#chosen, this.#conditions] = [undefined, [], 0, []];
  }

  /**
   * Plots these columns, now if the plot is in view and otherwise once it is. Without a colour, failing rows stand out.
   * @param {Plotted} plotted
   */
  choose({ across, up, colour }) {
    this.#chosen = { across, up, colour: colour || null };
    return this.#changed();
  }

  /**
   * @param {Report} report
   * @param {boolean} isOfAllRows Axes must not change under a brush.
   */
  offer(report, isOfAllRows) {
    this.#report = report;
    if (isOfAllRows || this.#usual.length === 0) this.#usual = report.usual_plots;
    this.#isStale = true;
  }

  /**
   * Draws the rows that were last offered, with this selection.
   * @param {Condition[]} conditions
   */
  select(conditions) {
    this.#conditions = conditions;
    this.figure.highlight(conditions);
    return this.#changed();
  }

  /** @param {number} usual */
  #follow(usual) {
    this.#chosen = usual;
    return this.#changed();
  }

  #changed() {
    this.#isStale = true;
    return this.#show();
  }

  #show = coalesced(async () => {
    const report = this.#report;
    if (!report || !this.#isStale || !this.figure.element.checkVisibility()) return;
    this.#isStale = false;
    const plotted = typeof this.#chosen === "number" ? (this.#usual[this.#chosen] ?? this.#usual[0]) : this.#chosen;
    this.#showChoice(plotted, report.columns);
    const [{ objective }, threshold] = [report.analysis, report.headline.criterion?.threshold];
    this.figure.element.ariaBusy = "true";
    const asked = this.#ask({ plotted, conditions: this.#conditions, objective, threshold });
    const { title, coverage, scatter } = await asked.finally(() => (this.figure.element.ariaBusy = "false"));
    this.#coverage.textContent = coverage;
    this.figure.show(Picture.scatter(scatter, report.units), { ...CAPTION, title });
  });

  /**
   * @param {Plotted} plotted
   * @param {string[]} columns
   */
  #showChoice(plotted, columns) {
    const names = [...new Set([...columns, plotted.across, plotted.up])];
    for (const role of /** @type {const} */ (["across", "up", "colour"])) {
      const [menu, values] = [this.#menus[role], role === "colour" ? ["", ...names] : names];
      // A menu that is refilled while it is open closes.
      if ([...menu.options].map(({ value }) => value).join() !== values.join()) menu.replaceChildren(...values.map((name) => new Option(name || "None", name)));
      menu.value = plotted[role] ?? "";
    }
    this.#buttons.forEach((own, index) => Object.assign(own, { hidden: this.#usual.length < 2, ariaPressed: String(plotted === this.#usual[index]) }));
  }
}
