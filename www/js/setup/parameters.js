// The form's parameters, in their groups. Each can be fixed or given other values.

import { byId, element } from "../dom.js";

/** @import { ParameterDescription } from "../types.js" */

/** @type {Omit<ParameterDescription, "name">} */
const STRANGER = {
  group: "From the link",
  values: "",
  nominal: null,
  unit: "",
  description: "",
  when: null,
  distribution: null,
  names_file: false,
  is_whole_group: false,
};

/**
 * The values of a searched parameter are a list or a range.
 * @param {ParameterDescription} parameter
 */
export function isSearched({ values, nominal, names_file, is_whole_group }) {
  return !is_whole_group && !names_file && values !== nominal && /, | to /.test(values);
}

export class ParameterList {
  #list = byId("parameters", HTMLElement);
  #filter = byId("parameter-filter", HTMLInputElement);
  /** @type {{parameter: ParameterDescription, input: HTMLInputElement, label: HTMLElement}[]} */
  #entries = [];
  /** @type {Map<string, {details: HTMLDetailsElement, count: HTMLElement}>} */
  #groups = new Map();
  #nameOfRest = "";
  #tally = "";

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
    this.#nameOfRest = parameters.some(({ group }) => group) ? "In no group" : "All";
    parameters.forEach((parameter) => this.#add(parameter));
    this.#refresh();
  }

  /** @param {ParameterDescription[] | undefined} parameters As the form's changes leave them, unless those are faulty. */
  count(parameters) {
    const searched = parameters?.filter(isSearched).length ?? 0;
    const fixed = (parameters?.filter(({ is_whole_group }) => !is_whole_group).length ?? 0) - searched;
    this.#tally = parameters ? `(${searched} searched${fixed ? `, ${fixed} fixed` : ""})` : "";
    this.#refresh();
  }

  /** @param {string} name */
  #group(name) {
    const count = element("span", { className: "hint" });
    const made = () => this.#list.appendChild(element("details", { open: !name }, element("summary", {}, `${name || this.#nameOfRest} `, count)));
    const group = this.#groups.get(name) ?? { details: made(), count };
    this.#groups.set(name, group);
    return group.details;
  }

  /** @param {ParameterDescription} parameter */
  #add(parameter) {
    const { name, group, values, nominal, unit, description, when, distribution, names_file } = parameter;
    const input = element("input", { placeholder: names_file ? "Drop a trace anywhere on the page" : values, ariaLabel: name });
    const about = `${description} ${nominal ? `Nominal: ${nominal} ${unit}` : ""}`;
    const facts = [fact("Active only when ", when), fact("Distribution: ", distribution)].flat();
    const label = this.#group(group).appendChild(element("label", {}, element("strong", {}, name), input, about, ...facts));
    this.#entries.push({ parameter, input, label });
    return { input };
  }

  #refresh() {
    const wanted = this.#filter.value.toLowerCase().split(/\s+/);
    for (const { label, parameter: { name, group, description } } of this.#entries) {
      label.hidden = !wanted.every((word) => `${name} ${group} ${description}`.toLowerCase().includes(word));
    }
    const summary = (/** @type {{parameter: ParameterDescription, input: HTMLInputElement}[]} */ entries) => {
      const changed = entries.filter(({ input }) => input.value.trim()).length;
      const count = entries.filter(({ parameter }) => !parameter.is_whole_group).length;
      return `(${count}${changed ? `, ${changed} changed` : ""})`;
    };
    this.#groups.forEach(({ details, count }, name) => {
      const shown = this.#entries.filter(({ parameter, label }) => parameter.group === name && !label.hidden);
      [details.hidden, count.textContent] = [shown.length === 0, summary(shown)];
    });
    const hasMatch = this.#entries.some(({ label }) => !label.hidden);
    byId("parameter-count", HTMLElement).textContent = hasMatch || this.#entries.length === 0 ? this.#tally : "(none matches)";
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
    (this.#entry(name) ?? this.#add({ ...STRANGER, name })).input.value = values.join("=");
    this.#refresh();
  }

  /** @returns {[string, string][]} */
  flags() {
    const changed = this.#entries.filter(({ input }) => input.value.trim());
    const varied = changed.filter(({ parameter, input }) => /[:,]/.test(input.value) && !parameter.names_file);
    // Every --vary is applied before any --set, and a group's flag must come before its members'.
    const mustLead = (/** @type {ParameterDescription} */ own) => own.is_whole_group && varied.some(({ parameter }) => parameter.group === own.group);
    return changed.map((entry) => [
      varied.includes(entry) || mustLead(entry.parameter) ? "vary" : "set",
      `${entry.parameter.name}=${entry.input.value.trim()}`,
    ]);
  }
}

/**
 * A line under a parameter's field, if there is anything to say.
 * @param {string} words
 * @param {string | null} code
 */
function fact(words, code) {
  return code === null ? [] : [element("span", {}, words, element("code", {}, code))];
}
