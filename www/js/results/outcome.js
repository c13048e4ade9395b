// The menus that say which column is analysed, which of its ends is of interest, and what it is traded off against.

import { button, byId, element, refill } from "../dom.js";

/** @import { Report } from "../types.js" */

export class OutcomeMenu {
  #menu = byId("outcome", HTMLSelectElement);
  #adder = byId("add-objective", HTMLSelectElement);
  #onChange;
  #offered = "";
  /** @type {string[]} */
  #inputs = [];
  /**
   * Those of the front, or else the one that is analysed.
   * @type {string[]}
   */
  #objectives = [];
  /**
   * As `max:NAME`, once the user has chosen.
   * @type {string | undefined}
   */
  chosen;

  /** @param {(objectivesToReadWith: string[] | undefined) => void} onChange A column can become an objective only by reading the files again. */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#menu.addEventListener("change", (event) => {
      event.stopPropagation();
      const { value } = this.#menu;
      const isInput = this.#inputs.includes(value);
      if (!isInput) this.chosen = value;
      onChange(isInput ? [value] : undefined);
    });
    this.#adder.addEventListener("change", (event) => {
      event.stopPropagation();
      const { value } = this.#adder;
      // The other end of a column that is there already takes its place.
      if (value) onChange([...this.#objectives.filter((own) => own.slice(4) !== value.slice(4)), value]);
    });
  }

  reset() {
    this.chosen = undefined;
  }

  /** @param {Report} report */
  show({ outcomes: [results, inputs], analysis: { objective, front } }) {
    const ends = (/** @type {string[]} */ names) => names.flatMap((name) => [`max:${name}`, `min:${name}`]);
    const options = (/** @type {string[]} */ names) => ends(names).map((text) => new Option(text, text));
    const all = () => [...options(results), inputs.length > 0 ? element("optgroup", { label: "Taken for inputs" }, ...options(inputs)) : ""];
    const offered = JSON.stringify([results, inputs]);
    // A menu that is rebuilt under a running search would close while the user reads it.
    if (offered !== this.#offered) {
      [this.#offered, this.#inputs] = [offered, ends(inputs)];
      this.#menu.replaceChildren(...all());
      this.#adder.replaceChildren(new Option("Add a result…", ""), ...all());
    }
    [this.#menu.value, this.#adder.value] = [`${objective.direction}:${objective.metric}`, ""];
    this.#objectives = (front?.objectives ?? [objective]).map(({ direction, metric }) => `${direction}:${metric}`);

    // Our own files say what their objectives are. Only another tool's has inputs that could be results.
    byId("trading", HTMLElement).hidden = inputs.length === 0;
    const chip = (/** @type {string} */ name) =>
      button(name, () => this.#onChange(this.#objectives.filter((other) => other !== name)), { className: "chip", ariaLabel: `Remove ${name}` });
    refill(byId("traded", HTMLElement), front ? this.#objectives.map(chip) : []);
  }
}
