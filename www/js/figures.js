// The charts. Rust draws them; this keeps each canvas the right size and in the page's colours.

import { Charts } from "../pkg/antifit.js";
import { byId, element } from "./dom.js";

export class Figures {
  #container = byId("figures", HTMLElement);
  #dark = matchMedia("(prefers-color-scheme: dark)");
  /** @type {Charts | undefined} */
  #charts;
  /** @type {Map<string, {canvas: HTMLCanvasElement, heading: HTMLElement}>} */
  #figures = new Map();

  constructor() {
    new ResizeObserver(() => this.#draw()).observe(this.#container);
    this.#dark.addEventListener("change", () => this.#draw());
  }

  /** @param {unknown} analysis */
  show(analysis) {
    const charts = new Charts(analysis);
    this.#charts?.free();
    this.#charts = charts;
    /** @type {{chart: string, title: string, aid: string, large: boolean, tall: boolean}[]} */
    const captions = charts.captions();
    if (captions.map(({ chart }) => chart).join() !== [...this.#figures.keys()].join()) {
      this.#figures.clear();
      this.#container.replaceChildren();
    }
    for (const { chart, title, aid, large, tall } of captions) {
      const { canvas, heading } = this.#figures.get(chart) ?? this.#add(chart, aid, large);
      canvas.classList.toggle("tall", tall);
      heading.textContent = canvas.ariaLabel = title;
    }
    this.#draw();
  }

  /**
   * @param {string} chart
   * @param {string} aid
   * @param {boolean} large
   */
  #add(chart, aid, large) {
    const figure = { canvas: element("canvas", { id: `chart-${chart}`, role: "img" }), heading: element("h2", {}) };
    const caption = element("figcaption", {}, figure.heading, element("p", { className: "hint" }, aid));
    const className = large ? "panel whole" : "panel";
    this.#container.append(element("figure", { className }, caption, figure.canvas));
    this.#figures.set(chart, figure);
    return figure;
  }

  #draw() {
    for (const [chart, { canvas }] of this.#figures) {
      if (canvas.clientWidth === 0) continue;
      canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
      canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
      this.#charts?.draw(chart, canvas, devicePixelRatio, this.#dark.matches);
    }
  }
}
