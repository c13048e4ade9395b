// The form's list of parameters, each of which can be fixed or given other values.

import { byId, element } from "./dom.js";

/** @import { ParameterDescription } from "./types.js" */

export class ParameterList {
  #list = byId("parameters", HTMLElement);
  #filter = byId("parameter-filter", HTMLInputElement);
  /** @type {{name: string, input: HTMLInputElement, label: HTMLElement, words: string}[]} */
  #entries = [];

  constructor() {
    this.#filter.addEventListener("input", () => this.#refresh());
    // Enter in the filter should not start a search.
    this.#filter.addEventListener("keydown", (event) => event.key !== "Enter" || event.preventDefault());
    this.#list.addEventListener("input", () => this.#refresh());
  }

  /** @param {ParameterDescription[]} parameters */
  show(parameters) {
    this.#entries = [];
    this.#list.replaceChildren();
    parameters.forEach((parameter) => this.#add(parameter));
    this.#refresh();
  }

  /** @param {ParameterDescription} parameter */
  #add({ name, group, values, nominal, unit, description }) {
    const input = element("input", { placeholder: values });
    const about = `${description} ${nominal === null ? "" : `Nominal: ${nominal} ${unit}`}`;
    const label = this.#list.appendChild(element("label", {}, element("strong", {}, name), input, about));
    const entry = { name, input, label, words: `${name} ${group} ${description}`.toLowerCase() };
    this.#entries.push(entry);
    return entry;
  }

  #refresh() {
    const wanted = this.#filter.value.trim().toLowerCase();
    this.#entries.forEach(({ label, words }) => (label.hidden = !words.includes(wanted)));
    const changed = this.flags().length;
    byId("parameter-count", HTMLElement).textContent = `(${this.#entries.length}${changed ? `, ${changed} changed` : ""})`;
  }

  /**
   * An unknown name gets an entry too, so that Run can suggest the nearest.
   * @param {string} change As `NAME=VALUES`.
   */
  fill(change) {
    const [name, ...values] = change.split("=");
    const known = this.#entries.find((entry) => entry.name.toLowerCase() === name.trim().toLowerCase());
    const entry = known ?? this.#add({ name, group: "", values: "", nominal: null, unit: "", description: "From the link." });
    entry.input.value = values.join("=");
    this.#refresh();
  }

  /** @returns {[string, string][]} */
  flags() {
    const changed = this.#entries.filter(({ input }) => input.value.trim());
    return changed.map(({ name, input: { value } }) => [/[:,]/.test(value) ? "vary" : "set", `${name}=${value.trim()}`]);
  }
}
