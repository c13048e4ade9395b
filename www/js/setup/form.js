// The form that sets up a search, a hunt or an estimate of risk. Each named field is the command line's flag of that name.

import { builtInNames, describeStudy } from "antifit";
import { attempt, onClick } from "../activity.js";
import { byId, element, messageOf } from "../dom.js";
import { Editor } from "./editor.js";
import { keysOf, linkTo } from "./link.js";
import { ObjectiveList } from "./objectives.js";
import { ParameterList } from "./parameters.js";
import { showQuestions } from "./questions.js";
import { RuleList } from "./rules.js";

/** @import { Setup, StudyDescription, Trace } from "../types.js" */
/** @typedef {Pick<Setup, "file" | "code"> & {model?: string}} Subject A model, a study, or the user's own code. */

const MAX_WORKERS = 64;
/** Small enough to watch. */
const USUAL_SIZE = { population: "40", generations: "20" };
/** A hunt spends all of its budget, and the page offers to double it. */
const USUAL_BUDGET = "2000";
const JUDGING = ["threshold", "budget"];
/** These would mislead if they were carried over to another model. */
const FOR_ONE_SUBJECT = ["threshold", "max-changes"];
const SUBJECT_KEYS = ["code", "toml", "study", "model"];
const [OWN, OPENED] = ["own:", "file:"];
/** A typed budget takes the place of these algorithms' generations. */
const BREEDING = ["ga", "nsga2", "nsga3"];
/** @type {StudyDescription} */
const NO_STUDY = { model: "", about: "", metrics: [], settings: Object({ objectives: [] }), seeded: false, parameters: [], rules: [], computed: [] };

export class SetupForm {
  #form = byId("setup", HTMLFormElement);
  #menu = byId("model", HTMLSelectElement);
  #opened = new Option("", OPENED);
  #workers = byId("workers", HTMLInputElement);
  #objectives = new ObjectiveList();
  #parameters = new ParameterList();
  #rules = new RuleList();
  #editor = new Editor((what) => (what === "code" ? this.#changed() : this.#describe(this.#editor.contents(), what === "study")));
  /** @type {Subject} */
  #subject = {};
  /** @type {Map<string, Trace>} */
  #traces = new Map();
  /**
   * What each field means when it is left alone.
   * @type {Record<string, string>}
   */
  #defaults = {};
  #studyAlgorithm = "";
  #studyHasOwnSize = false;
  /** As the fields were last laid out. */
  #wasOnBudget = false;
  /** Whether the algorithm was chosen by typing a budget. */
  #followsBudget = false;
  #hasBeenFilled = false;

  constructor() {
    this.#workers.placeholder = String(Math.min(navigator.hardwareConcurrency || 2, MAX_WORKERS));
    /** @type {{models: string[], studies: string[]}} */
    const { models, studies } = builtInNames();
    this.#menu.append(
      element("optgroup", { label: "Built in" }, ...models.map((name) => new Option(name))),
      element("optgroup", { label: "Ready-made studies" }, ...studies.map((name) => new Option(name))),
      element("optgroup", { label: "Yours" }, new Option("Your own, in JavaScript", OWN), this.#opened),
    );
    this.#menu.addEventListener("change", () => {
      const { value } = this.#menu;
      attempt(() => {
        this.#describe(value === OWN ? this.#editor.contents() : studies.includes(value) ? { file: { name: value } } : { model: value });
        this.#followBudget();
      });
    });
    this.#field("budget").addEventListener("input", () => this.#followBudget());
    this.#field("algorithm").addEventListener("input", () => (this.#followsBudget = false));
    this.#form.addEventListener("input", () => this.#changed());
    this.#form.addEventListener("change", () => this.#changed());
    onClick("copy-link", () => {
      byId("link", HTMLInputElement).select();
      return navigator.clipboard?.writeText(byId("link", HTMLInputElement).value);
    });
    this.#describe({});
  }

  #fields() {
    const named = this.#form.querySelectorAll("input[name], select[name]");
    return /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...named]);
  }

  /**
   * Shows a subject's choices and defaults.
   * @param {Subject} subject
   * @param {boolean} [keepsFields]
   */
  #describe(subject, keepsFields = false) {
    const { file, code, model } = subject;
    /** @type {StudyDescription | undefined} */
    const described = code === undefined ? describeStudy({ file, flags: model ? [["model", model]] : [], traces: [] }) : this.#describeOwn();
    // While a study is being typed, the form stays as its last sound version left it.
    if (!described && keepsFields) return this.#changed();
    const study = described ?? NO_STUDY;
    this.#editor.isOpen = code !== undefined;
    const isOpened = code === undefined && file?.text !== undefined;
    this.#subject = file ? subject : { model: study.model };
    Object.assign(this.#opened, { hidden: !isOpened, disabled: !isOpened, text: file?.name ?? "None" });
    this.#menu.value = code !== undefined ? OWN : isOpened ? OPENED : (file?.name.toLowerCase() ?? study.model);

    const settings = Object.entries(study.settings).map(([key, value]) => [key.replaceAll("_", "-"), String(value ?? "")]);
    this.#defaults = { ...Object.fromEntries(settings), algorithm: "", ...(study.seeded ? {} : { seed: "random" }) };
    this.#studyAlgorithm = String(study.settings.algorithm);
    // A study file says how large its search is, unless it is the editor's.
    const hasOwnSize = file && (code === undefined || /^\s*(population|generations)\b/m.test(file.text ?? ""));
    this.#studyHasOwnSize = Boolean(hasOwnSize);
    for (const field of this.#fields()) {
      const shown = this.#defaults[field.name] ?? "";
      if (field instanceof HTMLInputElement) field.placeholder = shown || (field.dataset.unset ?? "");
      // What is typed into the editor's study must not lose to the form's usual size.
      if (keepsFields && field.name in USUAL_SIZE && new RegExp(`^\\s*${field.name}\\s*=`, "m").test(file?.text ?? "")) field.value = "";
      if (keepsFields) continue;
      if (field instanceof HTMLSelectElement) field.value = shown;
      else if (field.type === "checkbox") field.checked &&= !file;
      else if (FOR_ONE_SUBJECT.includes(field.name)) field.value = "";
      else field.value = hasOwnSize ? "" : field.value || (USUAL_SIZE[/** @type {keyof USUAL_SIZE} */ (field.name)] ?? "");
    }
    // The sizes are now those of a search by generations, unless only the editor's study has changed.
    this.#wasOnBudget &&= keepsFields;
    this.#followsBudget &&= keepsFields;
    byId("about-model", HTMLElement).textContent = study.about;
    this.#objectives.show(study.metrics.map(({ name }) => name), study.settings.objectives);
    this.#parameters.show(study.parameters);
    this.#rules.show(study, keepsFields);
    this.#changed();
  }

  /** The editor's study. If it is faulty, the editor says where. */
  #describeOwn() {
    try {
      const study = describeStudy({ ...this.#editor.contents(), flags: [], traces: [] });
      this.#editor.showStudyFault(undefined);
      return study;
    } catch (error) {
      this.#editor.showStudyFault(messageOf(error));
      return undefined;
    }
  }

  /**
   * @param {string} name
   * @returns {HTMLInputElement}
   */
  #field(name) {
    return /** @type {HTMLInputElement} */ (this.#fields().find((field) => field.name === name));
  }

  isOnBudget() {
    const chosen = this.#field("algorithm").value;
    return (chosen || this.#studyAlgorithm) === "auto";
  }

  /** A typed budget holds for the search too, as on the command line, unless the user has chosen its algorithm. */
  #followBudget() {
    const algorithm = this.#field("algorithm");
    if (!this.#followsBudget && (algorithm.value !== "" || !BREEDING.includes(this.#studyAlgorithm))) return;
    this.#followsBudget = this.#field("budget").value.trim() !== "";
    algorithm.value = this.#followsBudget ? "auto" : "";
  }

  /**
   * A search on a budget has that in place of generations, and would be slowed by their usual population.
   * @param {boolean} [keepsSize]
   */
  #showLength(keepsSize = false) {
    const isOnBudget = this.isOnBudget();
    const [population, generations, budget] = ["population", "generations", "budget"].map((name) => this.#field(name));
    generations.disabled = isOnBudget;
    generations.closest("label")?.toggleAttribute("hidden", isOnBudget);
    byId("search-budget", HTMLElement).hidden = isOnBudget || budget.value.trim() === "";
    population.placeholder = isOnBudget ? "by the budget" : this.#defaults.population;
    if (isOnBudget !== this.#wasOnBudget && !keepsSize) {
      const needsSize = !isOnBudget && (this.#studyAlgorithm === "auto" || !this.#studyHasOwnSize);
      [population.value, generations.value] = needsSize ? [USUAL_SIZE.population, USUAL_SIZE.generations] : ["", ""];
    }
    this.#wasOnBudget = isOnBudget;
  }

  #changed() {
    this.#showLength();
    const setup = this.setup();
    this.#rules.count();
    // The threshold is among the set-up's flags, and so is the budget of a search that has one.
    const forHunt = this.judging().filter(([key]) => key !== "threshold" && !this.isOnBudget());
    byId("link", HTMLInputElement).value = linkTo([...keysOf(setup), ...forHunt]);
    const questions = { search: setup, hunt: this.#inquiry(setup, "hunt"), risk: this.#inquiry(setup, "risk") };
    this.#parameters.count(showQuestions(questions, () => this.workers())?.parameters);
  }

  /**
   * The same set-up as a hunt or an estimate of risk has it.
   * @param {Setup} setup
   * @param {"hunt" | "risk"} algorithm
   * @returns {Setup}
   */
  #inquiry(setup, algorithm) {
    const searchOnly = byId("search-only", HTMLElement);
    const shared = setup.flags.filter(([flag]) => !JUDGING.includes(flag) && !searchOnly.contains(this.#field(flag) ?? null));
    return { ...setup, flags: [...shared, ...this.hunting(), ["algorithm", algorithm]] };
  }

  /** @param {{name: string, text: string}} file */
  openStudy(file) {
    this.#describe({ file });
  }

  /**
   * @param {string} code
   * @param {string | undefined} study
   * @param {boolean} [isForeign]
   */
  openProgram(code, study, isForeign = true) {
    this.#editor.fill(code, study, isForeign);
    this.#describe(this.#editor.contents());
  }

  /** @param {Trace} trace */
  addTrace(trace) {
    this.#traces.set(trace.name, trace);
    if (!this.#parameters.has(trace.parameter)) this.#describe({ model: trace.model });
    this.#parameters.fill(`${trace.parameter}=${trace.name}`);
    this.#changed();
  }

  traces() {
    return [...this.#traces.values()];
  }

  /** @param {Setup} setup */
  restore(setup) {
    setup.traces.forEach((trace) => this.#traces.set(trace.name, trace));
    // The editor may have been opened or changed since the run, and the later work stands.
    if (setup.code === undefined && this.#editor.leftAs === "open") return;
    const edited = setup.code !== undefined && this.#editor.leftAs !== undefined;
    this.#fill(new URLSearchParams(keysOf(setup)), edited ? "kept" : "own");
  }

  /**
   * Fills in the whole form from a link's keys, and gives those that are no field.
   * @param {URLSearchParams} keys
   * @param {boolean} [isForeign]
   */
  fill(keys, isForeign = true) {
    // A reload brings the link again, which must not undo what was done in the editor since.
    const leftAs = this.#hasBeenFilled ? undefined : this.#editor.leftAs;
    this.#hasBeenFilled = true;
    if (leftAs && keys.has("code")) return this.#fill(keys, "kept");
    if (leftAs === "open") return this.#fill(new URLSearchParams(), "kept");
    return this.#fill(keys, isForeign ? "foreign" : "own");
  }

  /**
   * @param {URLSearchParams} keys
   * @param {"foreign" | "own" | "kept"} source Whose the keys' code is. With the last, the editor opens as it stands.
   */
  #fill(keys, source) {
    const [code, text, name, model] = SUBJECT_KEYS.map((key) => keys.get(key) ?? undefined);
    const workers = this.#workers.value;
    this.#form.reset();
    this.#wasOnBudget = false;
    this.#workers.value = workers;
    if (source === "kept") this.#describe(this.#editor.contents());
    else if (code !== undefined) this.openProgram(code, text, source === "foreign");
    else this.#describe({ file: name || text ? { name: name ?? "study.toml", text } : undefined, model });
    const unknown = [];
    for (const [key, value] of keys) {
      const field = this.#fields().find((own) => own.name === key.replaceAll("_", "-"));
      if (key === "set" || key === "vary") this.#parameters.fill(value);
      else if (key === "constraint") this.#rules.add(value);
      else if (key === "objective") this.#objectives.choose(keys.getAll(key));
      else if (key === "workers" || key === "threads") this.#workers.value = value;
      else if (field instanceof HTMLSelectElement) choose(field, value);
      else if (field?.type === "checkbox") field.checked = !["0", "false"].includes(value);
      else if (field) field.value = value;
      else if (!SUBJECT_KEYS.includes(key)) unknown.push(key);
    }
    // As on the command line, generations ask for the study's other algorithm.
    if (this.#studyAlgorithm === "auto" && keys.has("generations") && !keys.has("algorithm")) this.#field("algorithm").value = "ga";
    if (this.isOnBudget()) this.#field("population").value = keys.get("population") ?? "";
    this.#showLength(this.isOnBudget() || keys.has("population"));
    this.#rules.reveal();
    this.#changed();
    return unknown;
  }

  /** @returns {Setup} */
  setup() {
    const data = new FormData(this.#form);
    const { file, code, model } = this.#editor.isOpen ? { ...this.#editor.contents(), model: undefined } : this.#subject;
    if (!this.isOnBudget()) data.delete("budget");
    const isSweep = (data.get("algorithm") || this.#studyAlgorithm) === "sweep";
    const given = [...data].map(([name, value]) => /** @type {[string, string]} */ ([name, String(value).trim()]));
    // A size stands even where it is the model's own, because the form's usual one would take its place in a link.
    const isChosen = (/** @type {string[]} */ [name, value]) => value && (name in USUAL_SIZE ? !isSweep : value !== this.#defaults[name]);
    const flags = [...given.filter(isChosen), ...this.#objectives.flags(), ...this.#parameters.flags(), ...this.#rules.flags()];
    return { file, code, flags: model && !file ? [["model", model], ...flags] : flags, traces: this.traces() };
  }

  /** @returns {[string, string][]} */
  judging() {
    return JUDGING.map((id) => /** @type {[string, string]} */ ([id, byId(id, HTMLInputElement).value.trim()])).filter(([, value]) => value);
  }

  /**
   * The same for a hunt, with the usual budget if neither the form nor the study gives one.
   * @returns {[string, string][]}
   */
  hunting() {
    const flags = this.judging();
    return this.#defaults.budget || flags.some(([flag]) => flag === "budget") ? flags : [...flags, ["budget", USUAL_BUDGET]];
  }

  workers() {
    const count = Number(this.#workers.value.trim() || this.#workers.placeholder);
    if (Number.isInteger(count) && count >= 1 && count <= MAX_WORKERS) return count;
    throw new Error(`workers must be a whole number from 1 to ${MAX_WORKERS}, not \`${this.#workers.value}\``);
  }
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
