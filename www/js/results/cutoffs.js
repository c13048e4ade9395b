// The threshold of failure, and the two cut-offs of D: typed into their fields, or dragged along the histogram.

import { byId, element } from "../dom.js";

/** @import { Figure } from "../charts/figure.js" */
/** @import { AnalysisOptions, Area, Report } from "../types.js" */
/** @typedef {"low" | "high"} Side */

/** @type {Side[]} */
const SIDES = ["low", "high"];
/** @type {(Side | "threshold")[]} */
const FIELDS = ["threshold", ...SIDES];
/** @type {Record<string, number>} */
const PIXELS = { ArrowLeft: -4, ArrowDown: -4, ArrowRight: 4, ArrowUp: 4, PageDown: -40, PageUp: 40 };

export class Cutoffs {
  #form = byId("cutoffs", HTMLFormElement);
  #handles = { low: this.#handle("low"), high: this.#handle("high") };
  #onChange;
  /** @type {Figure | undefined} */
  #histogram;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    this.#form.addEventListener("change", onChange);
  }

  /** @param {Side | "threshold"} name */
  #input(name) {
    return /** @type {HTMLInputElement} */ (this.#form.elements.namedItem(name));
  }

  /** @param {Side | "threshold"} name */
  #value(name) {
    return Number(this.#input(name).value || this.#input(name).placeholder);
  }

  /** @param {Side} side */
  #handle(side) {
    const handle = element("div", { className: `cutoff ${side}`, role: "slider", tabIndex: 0, ariaLabel: `The ${side} cut-off` }, element("span", {}));
    handle.addEventListener("pointerdown", ({ pointerId }) => handle.setPointerCapture(pointerId));
    handle.addEventListener("pointermove", (event) => {
      event.stopPropagation();
      if (handle.hasPointerCapture(event.pointerId)) this.#move(side, event.clientX - (this.#histogram?.plot.getBoundingClientRect().left ?? 0));
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in PIXELS)) return;
      event.preventDefault();
      this.#move(side, parseFloat(handle.style.left) + PIXELS[event.key]);
    });
    return handle;
  }

  /**
   * The other one is fixed where it stands, and is never crossed.
   * @param {Side} side
   * @param {number} x
   */
  #move(side, x) {
    const [value, other] = [this.#histogram?.picture?.numberAt(x), side === "low" ? "high" : "low"];
    if (value === undefined) return;
    const bound = this.#value(/** @type {Side} */ (other));
    this.#input(/** @type {Side} */ (other)).value = String(bound);
    this.#input(side).value = String(side === "low" ? Math.min(value, bound) : Math.max(value, bound));
    this.#place();
    this.#onChange();
  }

  #place() {
    const { picture, plot } = this.#histogram ?? {};
    for (const side of SIDES) {
      const [handle, value] = [this.#handles[side], this.#value(side)];
      /** @type {Area | undefined} */
      const line = picture?.lineAt(value);
      handle.hidden = !line;
      if (!line || !picture || !plot) continue;
      const [ariaValueMin, ariaValueMax] = [0, plot.clientWidth].map((x) => String(picture.numberAt(x)));
      Object.assign(handle, { ariaValueNow: String(value), ariaValueMin, ariaValueMax });
      Object.assign(handle.style, { left: `${line[0]}px`, top: `${line[1]}px`, height: `${line[3] - line[1]}px` });
      handle.classList.toggle("leftward", line[0] > plot.clientWidth * 0.7);
      handle.children[0].textContent = `${side} ${Math.abs(value) < 1e6 ? Number(value.toPrecision(4)) : value.toExponential(2)}`;
    }
  }

  /** @param {Report["analysis"]} analysis */
  show({ threshold, differential, sweep }) {
    this.#input("threshold").placeholder = String(threshold ?? "not set");
    SIDES.forEach((side) => this.#input(side).closest("label")?.toggleAttribute("hidden", Boolean(sweep)));
    SIDES.forEach((side) => (this.#input(side).placeholder = String(differential[side].cutoff)));
  }

  /** @param {Figure | undefined} histogram */
  attach(histogram) {
    if (histogram && histogram !== this.#histogram) {
      histogram.plot.append(this.#handles.low, this.#handles.high);
      histogram.onDrawn = () => this.#place();
    }
    this.#histogram = histogram;
    this.#place();
  }

  /** @returns {AnalysisOptions} */
  options() {
    return Object.fromEntries(FIELDS.filter((name) => this.#input(name).value).map((name) => [name, this.#value(name)]));
  }

  reset() {
    FIELDS.forEach((name) => (this.#input(name).value = ""));
  }
}
