// The form's parameters, in their groups. Each can be fixed or given other values.

import { byId, element } from "../dom.js";

/** @import { ParameterDescription } from "../types.js" */

export class ParameterList {
  #list = byId("parameters", HTMLElement);
  #filter = byId("parameter-filter", HTMLInputElement);
  /** @type {{parameter: ParameterDescription, input: HTMLInputElement, label: HTMLElement}[]} */
  #entries = [];
  /** @type {Map<string, {details: HTMLDetailsElement, count: HTMLElement}>} */
  #groups = new Map();

  constructor() {
    this.#filter.addEventListener("input", () => {
      this.#refresh();
      this.#groups.forEach(({ details }) => (details.open = this.#filter.value.trim() !== "" || this.#groups.size === 1));
    });
    // Enter in the filter should not start a search.
    this.#filter.addEventListener("keydown", (event) => event.key !== "Enter" || event.preventDefault());
    this.#list.addEventListener("input", () => this.#refresh());
  }

  /** @param {ParameterDescription[]} parameters */
  show(parameters) {
    [this.#entries, this.#filter.value] = [[], ""];
    this.#groups.clear();
    this.#list.replaceChildren();
    parameters.forEach((parameter) => this.#add(parameter));
    this.#refresh();
  }

  /** @param {string} name */
  #group(name) {
    const count = element("span", { className: "hint" });
    const made = () => this.#list.appendChild(element("details", { open: !name }, element("summary", {}, `${name || "All"} `, count)));
    const group = this.#groups.get(name) ?? { details: made(), count };
    this.#groups.set(name, group);
    return group.details;
  }

  /** @param {ParameterDescription} parameter */
  #add(parameter) {
    const { name, group, values, nominal, unit, description, names_file } = parameter;
    const input = element("input", { placeholder: names_file ? "Drop a trace anywhere on the page" : values, ariaLabel: name });
    const about = `${description} ${nominal ? `Nominal: ${nominal} ${unit}` : ""}`;
    const label = this.#group(group).appendChild(element("label", {}, element("strong", {}, name), input, about));
    this.#entries.push({ parameter, input, label });
    return { input };
  }

  #refresh() {
    const wanted = this.#filter.value.toLowerCase().split(/\s+/);
    for (const { label, parameter: { name, group, description } } of this.#entries) {
      label.hidden = !wanted.every((word) => `${name} ${group} ${description}`.toLowerCase().includes(word));
    }
    const summary = (/** @type {{input: HTMLInputElement}[]} */ entries) => {
      const changed = entries.filter(({ input }) => input.value.trim()).length;
      return `(${entries.length}${changed ? `, ${changed} changed` : ""})`;
    };
    this.#groups.forEach(({ details, count }, name) => {
      const shown = this.#entries.filter(({ parameter, label }) => parameter.group === name && !label.hidden);
      [details.hidden, count.textContent] = [shown.length === 0, summary(shown)];
    });
    const hasMatch = this.#entries.some(({ label }) => !label.hidden);
    byId("parameter-count", HTMLElement).textContent = hasMatch ? summary(this.#entries) : "(none matches)";
  }

  /** @param {string} name */
  #entry(name) {
    return this.#entries.find(({ parameter }) => parameter.name.toLowerCase() === name.trim().toLowerCase());
  }

  /** @param {string} name */
  has(name) {
    return this.#entry(name) !== undefined;
  }

  /**
   * An unknown name gets an entry too, so that Run can suggest the nearest.
   * @param {string} change As `NAME=VALUES`.
   */
  fill(change) {
    const [name, ...values] = change.split("=");
    const stranger = { name, group: "From the link", values: "", nominal: null, unit: "", description: "", names_file: false };
    (this.#entry(name) ?? this.#add(stranger)).input.value = values.join("=");
    this.#refresh();
  }

  /** @returns {[string, string][]} */
  flags() {
    const changed = this.#entries.filter(({ input }) => input.value.trim());
    return changed.map(({ parameter: { name, names_file }, input: { value } }) => [
      /[:,]/.test(value) && !names_file ? "vary" : "set",
      `${name}=${value.trim()}`,
    ]);
  }
}
