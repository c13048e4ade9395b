// The menu that says which column is analysed, and which of its ends is of interest.

import { byId, element } from "../dom.js";

/** @import { Report } from "../types.js" */

export class OutcomeMenu {
  #menu = byId("outcome", HTMLSelectElement);
  #offered = "";
  /** @type {string[]} */
  #inputs = [];
  /**
   * As `max:NAME`, once the user has chosen.
   * @type {string | undefined}
   */
  chosen;

  /** @param {(objectiveToReadWith: string | undefined) => void} onChange An input can become the result only by reading the files again. */
  constructor(onChange) {
    this.#menu.addEventListener("change", (event) => {
      event.stopPropagation();
      const { value } = this.#menu;
      const isInput = this.#inputs.includes(value);
      if (!isInput) this.chosen = value;
      onChange(isInput ? value : undefined);
    });
  }

  reset() {
    this.chosen = undefined;
  }

  /** @param {Report} report */
  show({ outcomes: [results, inputs], analysis: { objective } }) {
    const ends = (/** @type {string[]} */ names) => names.flatMap((name) => [`max:${name}`, `min:${name}`]);
    const options = (/** @type {string[]} */ names) => ends(names).map((text) => new Option(text, text));
    const offered = JSON.stringify([results, inputs]);
    // A menu that is rebuilt under a running search would close while the user reads it.
    if (offered !== this.#offered) {
      [this.#offered, this.#inputs] = [offered, ends(inputs)];
      this.#menu.replaceChildren(...options(results), inputs.length > 0 ? element("optgroup", { label: "Taken for inputs" }, ...options(inputs)) : "");
    }
    this.#menu.value = `${objective.direction}:${objective.metric}`;
  }
}
