// The form's objectives: a menu for each, and a spare one for adding another.

import { byId, element } from "../dom.js";

export class ObjectiveList {
  #list = byId("objectives", HTMLElement);
  /** @type {string[]} */
  #offered = [];
  /** @type {string[]} */
  #defaults = [];

  constructor() {
    this.#list.addEventListener("change", ({ target }) => {
      const position = [...this.#list.children].findIndex((menu) => menu === target);
      this.choose(this.#chosen());
      this.#list.querySelectorAll("select")[position]?.focus();
    });
  }

  /**
   * @param {string[]} metrics
   * @param {string[]} defaults
   */
  show(metrics, defaults) {
    this.#offered = metrics.flatMap((name) => [`max:${name}`, `min:${name}`]);
    this.#defaults = defaults;
    this.choose(defaults);
  }

  /**
   * One that is not on offer is added, so that Run says what is wrong with it.
   * @param {string[]} objectives
   */
  choose(objectives) {
    const menu = (/** @type {string} */ chosen, /** @type {number} */ index) => {
      const names = [...new Set([...(index > 0 ? [""] : []), ...this.#offered, chosen])];
      const options = names.map((name) => new Option(name || (chosen ? "None" : "Add another, for trade-offs"), name, false, name === chosen));
      return element("select", { ariaLabel: `Objective ${index + 1}` }, ...options);
    };
    const hasRoom = objectives.length < this.#offered.length / 2;
    this.#list.replaceChildren(...[...objectives, ...(hasRoom ? [""] : [])].map(menu));
  }

  #chosen() {
    return [...this.#list.querySelectorAll("select")].map(({ value }) => value).filter(Boolean);
  }

  /** @returns {[string, string][]} */
  flags() {
    const chosen = this.#chosen();
    return chosen.join() === this.#defaults.join() ? [] : chosen.map((objective) => ["objective", objective]);
  }
}
