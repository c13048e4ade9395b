// One chart in its frame. Rust draws it; this keeps it sharp and in the page's colours, saves it, and shows it as a table.

import { button, download, element } from "../dom.js";
import { table } from "../tables.js";
import { isDark } from "../theme.js";
import { followPointer, placed } from "./pointer.js";

/** @import { Picture } from "antifit" */
/** @import { Area, Caption, Condition } from "../types.js" */
/** @import { Actions } from "./pointer.js" */

const SAVED_DENSITY = 2;

export class Figure {
  #canvas;
  #heading = element("h2", {});
  #aid = element("p", { className: "hint whole" });
  #brushes = element("div", {});
  #table = element("div", { hidden: true });
  /** @type {Condition[]} */
  #conditions = [];
  #isDue = false;
  plot;
  element;
  /** @type {Picture | undefined} */
  picture;
  onDrawn = () => {};

  /**
   * @param {string} id
   * @param {Actions} [actions]
   */
  constructor(id, actions = {}) {
    this.#canvas = element("canvas", { id: `chart-${id}`, role: "img" });
    this.plot = element("div", { className: "plot", tabIndex: 0, role: "group" }, this.#canvas, this.#brushes);
    const toggle = button("Table", () => {
      this.#table.hidden = !this.#table.hidden;
      toggle.ariaPressed = String(!this.#table.hidden);
      this.#tabulate();
    }, { ariaPressed: "false" });
    const tools = element("div", { className: "row" }, toggle, button("PNG", () => this.#savePng(id)), button("SVG", () => this.#saveSvg(id)));
    const caption = element("figcaption", {}, this.#heading, tools, this.#aid);
    this.element = element("figure", {}, caption, element("div", { className: "frame" }, this.plot), this.#table);
    followPointer(this, actions);
    new ResizeObserver(() => this.#drawSoon()).observe(this.plot);
    this.#canvas.addEventListener("stale", () => this.#drawSoon());
  }

  /**
   * @param {Picture} picture
   * @param {Omit<Caption, "id" | "topic">} caption
   */
  show(picture, { title, aid, large, height }) {
    this.picture?.free();
    this.picture = picture;
    this.#heading.textContent = this.#canvas.ariaLabel = title;
    this.plot.ariaLabel = `${title}. The arrow keys move between its marks, and Enter picks one.`;
    this.#aid.textContent = aid;
    this.element.className = large ? "panel whole" : "panel";
    this.plot.style.height = `${height}px`;
    this.#draw();
  }

  /** @param {Condition[]} conditions */
  highlight(conditions) {
    this.#conditions = conditions;
    /** @type {Area[]} */
    const areas = this.picture?.areas(conditions) ?? [];
    this.#brushes.replaceChildren(...areas.map((area) => placed(element("div", { className: "brush" }), area)));
  }

  /** Each chart in a task of its own, so that many do not hold the page up together. */
  #drawSoon() {
    if (this.#isDue) return;
    this.#isDue = true;
    setTimeout(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  #draw() {
    if (!this.picture || this.plot.clientWidth === 0) return;
    this.#drawOn(this.#canvas, devicePixelRatio);
    this.highlight(this.#conditions);
    this.#tabulate();
    this.onDrawn();
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} density
   */
  #drawOn(canvas, density) {
    [canvas.width, canvas.height] = [this.plot.clientWidth, this.plot.clientHeight].map((length) => Math.round(length * density));
    this.picture?.draw(canvas, density, isDark());
  }

  #tabulate() {
    const rows = this.#table.hidden ? [] : (this.picture?.table() ?? []);
    this.#table.replaceChildren(rows.length > 1 ? table(`${this.#heading.textContent}, as a table`, rows) : "This chart has no data.");
  }

  /** @param {string} id */
  #savePng(id) {
    const canvas = element("canvas", {});
    this.#drawOn(canvas, SAVED_DENSITY);
    canvas.toBlob((blob) => blob && download(`${id}.png`, blob));
  }

  /** @param {string} id */
  #saveSvg(id) {
    const svg = this.picture?.svg(this.plot.clientWidth, this.plot.clientHeight, isDark());
    if (svg) download(`${id}.svg`, new Blob([svg], { type: "image/svg+xml" }));
  }
}
