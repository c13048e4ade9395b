// The table of choices on a front, and the weights that decide the balanced one.

import { byId, element } from "../dom.js";
import { table } from "../tables.js";

export class Choices {
  #weights = byId("weights", HTMLFormElement);
  #metrics = "";

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#weights.addEventListener("submit", (event) => event.preventDefault());
    this.#weights.addEventListener("change", onChange);
  }

  /** Nothing until the user has set one, so that other files need not have these objectives. */
  weights() {
    const inputs = [...this.#weights.querySelectorAll("input")];
    return inputs.some(({ value }) => value) ? inputs.map(({ value }) => Number(value || 1)) : undefined;
  }

  reset() {
    this.#weights.reset();
  }

  /**
   * @param {string[]} metrics None if there is no front.
   * @param {string[][]} rows A heading row, and the rest.
   */
  show(metrics, rows) {
    byId("choices", HTMLElement).hidden = metrics.length === 0;
    if (metrics.join() !== this.#metrics) {
      this.#metrics = metrics.join();
      const input = () => element("input", { type: "number", step: "any", min: "0", placeholder: "1" });
      this.#weights.replaceChildren(...metrics.map((name) => element("label", {}, `Weight of ${name}`, input())));
    }
    byId("choice-table", HTMLElement).replaceChildren(table("The choices and their settings", rows));
  }
}
