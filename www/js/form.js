// The form that sets up a search. Each named field is the command line's flag of that name.

import { describeStudy } from "../pkg/antifit.js";
import { byId, element } from "./dom.js";
import { ObjectiveList } from "./objectives.js";
import { ParameterList } from "./parameters.js";

/** @import { Setup, StudyDescription } from "./types.js" */

const MAX_WORKERS = 64;

export class SetupForm {
  #form = byId("setup", HTMLFormElement);
  #workers = byId("workers", HTMLInputElement);
  #builtIn = byId("built-in", HTMLSelectElement);
  #objectives = new ObjectiveList();
  #parameters = new ParameterList();
  /** @type {Setup["file"]} */
  #file;
  /**
   * What each field means when it is left alone.
   * @type {Record<string, string>}
   */
  #defaults = {};

  /** @param {(action: () => void) => void} attempt Shows any error that an action throws. */
  constructor(attempt) {
    this.#workers.placeholder = String(Math.min(navigator.hardwareConcurrency || 2, MAX_WORKERS));
    this.#describe(undefined, undefined);
    const model = this.#field("model");
    model?.addEventListener("change", () => attempt(() => this.#describe(undefined, model.value)));
    this.#builtIn.addEventListener("change", () => attempt(() => this.#describe(builtIn(this.#builtIn.value), undefined)));
    byId("close-study", HTMLElement).addEventListener("click", () => this.#describe(undefined, model?.value));
  }

  /** @param {string} name */
  #field(name) {
    return this.#fields().find((field) => field.name === name);
  }

  #fields() {
    const named = this.#form.querySelectorAll("input[name], select[name]");
    return /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...named]);
  }

  /**
   * Shows the choices and defaults of a study file or a model.
   * @param {Setup["file"]} file
   * @param {string | undefined} model
   */
  #describe(file, model) {
    /** @type {StudyDescription} */
    const study = describeStudy({ file, flags: model ? [["model", model]] : [] });
    this.#field("model")?.replaceChildren(...study.models.map((name) => new Option(name)));
    this.#builtIn.replaceChildren(new Option("None", ""), ...study.studies.map((name) => new Option(name)));
    this.#builtIn.value = file && !file.bytes ? file.name : "";
    this.#objectives.show(study.metrics.map(({ name }) => name), study.settings.objectives);

    this.#file = file;
    const settings = Object.entries(study.settings).map(([key, value]) => [key.replaceAll("_", "-"), String(value ?? "")]);
    this.#defaults = { ...Object.fromEntries(settings), model: study.model, algorithm: "" };
    if (!study.seeded) this.#defaults.seed = "random";
    for (const field of this.#fields()) {
      const shown = this.#defaults[field.name] ?? "";
      if (field instanceof HTMLSelectElement) field.value = shown;
      else if (field.type === "checkbox") field.checked &&= !file;
      else Object.assign(field, { placeholder: shown, value: file ? "" : field.value });
    }
    byId("about-model", HTMLElement).textContent = study.about;
    byId("study-name", HTMLElement).textContent = file?.name ?? "";
    byId("study-file", HTMLElement).hidden = !file;
    this.#parameters.show(study.parameters);
  }

  /** @param {File} file */
  async openStudy(file) {
    // A byte more than the limit is enough for the reader to refuse it.
    const bytes = new Uint8Array(await file.slice(0, 2 ** 24 + 1).arrayBuffer());
    this.#describe({ name: file.name, bytes }, undefined);
  }

  /**
   * Fills in the form from a link, and gives the keys that are no field.
   * @param {URLSearchParams} query
   */
  fill(query) {
    this.#describe(builtIn(query.get("study")), query.get("model") ?? undefined);
    const unknown = [];
    for (const [key, value] of query) {
      const field = this.#field(key.replaceAll("_", "-"));
      if (key === "set" || key === "vary") this.#parameters.fill(value);
      else if (key === "objective") this.#objectives.choose(query.getAll(key));
      else if (key === "workers" || key === "threads") this.#workers.value = value;
      else if (field instanceof HTMLSelectElement && key !== "model") choose(field, value);
      else if (field instanceof HTMLInputElement && field.type === "checkbox") field.checked = !["0", "false"].includes(value);
      else if (field instanceof HTMLInputElement) field.value = value;
      else if (!field && key !== "study") unknown.push(key);
    }
    return unknown;
  }

  /** @returns {Setup} */
  setup() {
    /** @type {[string, string][]} */
    const all = [...new FormData(this.#form)].map(([name, value]) => [name, String(value).trim()]);
    const isSweep = this.#field("algorithm")?.value === "sweep";
    const given = all.filter(([name]) => !(isSweep && ["population", "generations"].includes(name)));
    const flags = given.filter(([name, value]) => (name === "model" ? !this.#file : value && value !== this.#defaults[name]));
    return { file: this.#file, flags: [...flags, ...this.#objectives.flags(), ...this.#parameters.flags()] };
  }

  workers() {
    const count = Number(this.#workers.value.trim() || this.#workers.placeholder);
    if (Number.isInteger(count) && count >= 1 && count <= MAX_WORKERS) return count;
    throw new Error(`workers must be a whole number from 1 to ${MAX_WORKERS}, not \`${this.#workers.value}\``);
  }
}

/** @param {string | null} name */
function builtIn(name) {
  return name ? { name } : undefined;
}

/**
 * A value that is not on offer is added, so that Run says what is wrong with it.
 * @param {HTMLSelectElement} select
 * @param {string} value
 */
function choose(select, value) {
  const offered = [...select.options].find((option) => option.value.toLowerCase() === value.toLowerCase());
  (offered ?? select.appendChild(element("option", {}, value))).selected = true;
}
