// The editor for a model of the user's own. Nothing here runs the code.

import { loadCodeMirror } from "../assets.js";
import { byId, element, showMessage } from "../dom.js";
import { PROGRAM_NAME } from "../run/downloads.js";
import { Engine } from "../run/engine.js";
import { Simulator, withoutHarness } from "../run/simulator.js";
import { areSame, Drafts, keepTab, recallTab } from "./drafts.js";
import { EXAMPLE } from "./example.js";

/** @import { Fault } from "../run/simulator.js" */
/** @import { Draft } from "./drafts.js" */
/** @typedef {{value: string, mark?: (fault: Fault | undefined) => void}} Field A text area, or CodeMirror in its place. */

const STUDY_NAME = PROGRAM_NAME.replace(".js", ".toml");
/** Half-typed code is nearly always faulty. */
const MILLISECONDS_OF_QUIET = 500;

export class Editor {
  #panel = byId("editor", HTMLElement);
  #earlier = byId("earlier-code", HTMLSelectElement);
  #resize = byId("editor-size", HTMLButtonElement);
  /** @type {Record<"code" | "study", Field>} */
  #fields = { code: byId("code", HTMLTextAreaElement), study: byId("own-study", HTMLTextAreaElement) };
  /** @type {{syntax?: Fault, thrown?: Fault, study?: Fault}} */
  #faults = {};
  /** @type {(code: string) => Fault | undefined} */
  #findSyntaxFault = () => undefined;
  #syntaxTimer = 0;
  #problem = "";
  #growsWhenEdited = false;
  #drafts = new Drafts();
  /** @type {Draft} */
  #draft;
  #address = location.href;
  #hasBeenShown = false;
  #onChange;
  /**
   * After a reload, how the editor was left, if it had been used.
   * @type {"open" | "closed" | undefined}
   */
  leftAs;

  /** @param {(what: "code" | "study" | "both") => void} onChange It is "both" when the user picks another draft. */
  constructor(onChange) {
    this.#onChange = onChange;
    const tab = recallTab();
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    if (tab?.address === this.#address && arrival?.type !== "navigate") this.leftAs = tab.isOpen ? "open" : "closed";
    this.#draft = tab?.draft ?? this.#drafts.all()[0] ?? EXAMPLE;
    [this.#fields.code.value, this.#fields.study.value] = [this.#draft.code, this.#draft.study];

    this.#panel.querySelectorAll("textarea").forEach((area) => area.addEventListener("input", () => this.#edited()));
    byId("example", HTMLElement).addEventListener("click", () => this.#pick(EXAMPLE));
    this.#resize.addEventListener("click", () => this.#setCompact(!this.#panel.classList.contains("compact")));
    Simulator.onCodeStart = (code) => code === this.#draft.code && this.#started();
    Simulator.onCodeFault = (code, thrown) => code === this.#draft.code && !this.#faults.thrown && this.#mark({ thrown });
    // Some faults of a study show only once its model has answered.
    Engine.onRefusal = (message) => message.includes(`${STUDY_NAME}, line `) && this.showStudyFault(message);
    addEventListener("activity", () => this.isOpen && !byId("stop", HTMLElement).hidden && this.#setCompact(true, true));
  }

  /** @param {boolean} isOpen */
  set isOpen(isOpen) {
    this.#panel.hidden = !isOpen;
    if (isOpen) byId("welcome", HTMLElement).hidden = true;
    if (isOpen && !this.#hasBeenShown) this.#enrich();
    this.#hasBeenShown ||= isOpen;
    if (this.#hasBeenShown) this.#remember();
  }

  get isOpen() {
    return !this.#panel.hidden;
  }

  async #enrich() {
    const library = await loadCodeMirror().catch(() => undefined);
    // The text areas go on working.
    if (!library) return;
    const enriched = (/** @type {string} */ id, /** @type {"javascript" | "toml"} */ language) =>
      new library.RichField(byId(id, HTMLTextAreaElement), language, () => this.#edited());
    this.#fields = { code: enriched("code", "javascript"), study: enriched("own-study", "toml") };
    this.#findSyntaxFault = library.syntaxFault;
    this.#checkSyntax();
  }

  /**
   * @param {string} code
   * @param {string | undefined} study
   * @param {boolean} isForeign
   */
  fill(code, study, isForeign) {
    this.#show({ code: withoutHarness(code), study: study ?? this.#draft.study, isForeign });
  }

  contents() {
    return { file: { name: STUDY_NAME, text: this.#draft.study }, code: this.#draft.code };
  }

  /** @param {string | undefined} message */
  showStudyFault(message) {
    this.#mark({ study: message === undefined ? undefined : studyFault(message, this.#draft.study) });
  }

  /** @param {Draft} draft */
  #show({ code, study, isForeign }) {
    const before = this.#draft;
    [this.#fields.code.value, this.#fields.study.value] = [code, study];
    // A field has its own way with line ends.
    this.#draft = { ...this.#typed(), isForeign };
    byId("editor-kept", HTMLElement).hidden = areSame(before, this.#draft) || !this.#drafts.has(before);
    this.#faults = {};
    this.#checkSyntax();
    this.#setCompact(false);
    this.#remember();
  }

  /** @param {Draft} draft */
  #pick(draft) {
    this.#show(draft);
    this.#onChange("both");
  }

  #typed() {
    return { code: this.#fields.code.value, study: this.#fields.study.value };
  }

  #edited() {
    const before = this.#draft;
    this.#draft = { ...before, ...this.#typed() };
    this.#drafts.keep(this.#draft, before);
    this.#remember();
    if (this.#growsWhenEdited) this.#setCompact(false);
    this.#mark({ thrown: undefined });
    clearTimeout(this.#syntaxTimer);
    this.#syntaxTimer = setTimeout(() => this.#checkSyntax(), MILLISECONDS_OF_QUIET);
    this.#onChange(before.study === this.#draft.study ? "code" : "study");
  }

  #started() {
    if (!this.#draft.isForeign) return;
    this.#draft = { ...this.#draft, isForeign: false };
    if (this.#drafts.has(this.#draft)) this.#drafts.keep(this.#draft, this.#draft);
    this.#remember();
  }

  /** Keeps the draft for a reload, and shows where it came from and which others there are. */
  #remember() {
    keepTab({ draft: this.#draft, isOpen: this.isOpen, address: this.#address });
    byId("editor-notice", HTMLElement).hidden = !this.#draft.isForeign;
    byId("editor-unstored", HTMLElement).hidden = this.#drafts.areStored;
    const others = this.#drafts.all().filter((draft) => !areSame(draft, this.#draft));
    const when = (/** @type {number} */ time) => new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
    const options = others.map(({ code, typedAt }) => new Option(`${when(typedAt)}: ${code.trim().split("\n")[0].slice(0, 40)}`));
    this.#earlier.replaceChildren(element("option", { disabled: true, selected: true }, "Earlier code"), ...options);
    this.#earlier.hidden = others.length === 0;
    this.#earlier.onchange = () => this.#pick(others[this.#earlier.selectedIndex - 1]);
  }

  /**
   * @param {boolean} isCompact That leaves room for the results.
   * @param {boolean} [growsWhenEdited]
   */
  #setCompact(isCompact, growsWhenEdited = false) {
    this.#growsWhenEdited = growsWhenEdited;
    this.#panel.classList.toggle("compact", isCompact);
    this.#resize.textContent = isCompact ? "Enlarge" : "Shrink";
  }

  #checkSyntax() {
    this.#mark({ syntax: this.#findSyntaxFault(this.#draft.code) });
  }

  /** @param {{syntax?: Fault, thrown?: Fault, study?: Fault}} changes */
  #mark(changes) {
    const { syntax, thrown, study } = Object.assign(this.#faults, changes);
    const code = syntax ?? thrown;
    this.#fields.code.mark?.(code);
    this.#fields.study.mark?.(study);
    const inWords = (/** @type {string} */ name, /** @type {Fault | undefined} */ fault) =>
      fault ? [`${name}${fault.line ? `, line ${fault.line}` : ""}: ${fault.message}`] : [];
    const text = [...inWords("Function", code), ...inWords("Study", study)].join("\n");
    // A screen reader would repeat it at every key.
    if (text !== this.#problem) showMessage(byId("editor-problem", HTMLElement), (this.#problem = text));
  }
}

/**
 * A message gives its line, or else it may name a table or a key.
 * @param {string} text
 * @param {string} study
 * @returns {Fault}
 */
function studyFault(text, study) {
  const [, number, message = text] = text.match(new RegExp(`${STUDY_NAME}(?:, line (\\d+))?: (.*)`, "s")) ?? [];
  if (number) return { line: Number(number), message };
  const named = [...message.matchAll(/under (\[\w+\])|`(\w+)`/g)].map(([, table, key]) => table ?? key);
  const index = study.split("\n").findIndex((line) => named.includes(line.trim().split(/[\s=#]/)[0]));
  return { line: index < 0 ? undefined : index + 1, message };
}
