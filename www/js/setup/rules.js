// The form's constraints: fields that add to them, and those that the study has, with its computed metrics.

import { byId, element } from "../dom.js";

/** @import { StudyDescription } from "../types.js" */

export class RuleList {
  #details = byId("rules", HTMLDetailsElement);
  #typed = byId("constraints", HTMLTextAreaElement);
  #maxChanges = byId("max-changes", HTMLInputElement);
  #ofStudy = 0;
  #computed = 0;

  /**
   * @param {Pick<StudyDescription, "rules" | "computed">} study
   * @param {boolean} keepsFields Otherwise they are emptied, since another model has other names.
   */
  show({ rules, computed }, keepsFields) {
    if (!keepsFields) this.#typed.value = "";
    this.#ofStudy = rules.length + computed.length;
    this.#computed = computed.length;
    fill("study-rules", rules.map(withCode));
    fill("computed-metrics", computed.map(([name, expression]) => [element("strong", {}, name), " = ", element("code", {}, expression)]));
    if (!keepsFields) this.reveal();
  }

  /**
   * A line of the field is one constraint, so its own line breaks go.
   * @param {string} constraint
   */
  add(constraint) {
    this.#typed.value = [...this.#lines(), constraint.replaceAll(/[\r\n]+/g, " ")].join("\n");
  }

  /** Rules that the user did not type here must not steer a search unseen. */
  reveal() {
    this.#details.open ||= this.count() > this.#computed;
  }

  /** Shows and gives the number of entries. */
  count() {
    const count = this.#ofStudy + this.#lines().length + (this.#maxChanges.value.trim() ? 1 : 0);
    byId("rule-count", HTMLElement).textContent = count > 0 ? `(${count})` : "";
    return count;
  }

  #lines() {
    return this.#typed.value.split("\n").map((line) => line.trim()).filter(Boolean);
  }

  /** @returns {[string, string][]} */
  flags() {
    return this.#lines().map((constraint) => ["constraint", constraint]);
  }
}

/**
 * Fills the list in a part of the form, which is hidden while that is empty.
 * @param {string} id
 * @param {(Node | string)[][]} items
 */
function fill(id, items) {
  const part = byId(id, HTMLElement);
  part.hidden = items.length === 0;
  part.querySelector("ul")?.replaceChildren(...items.map((item) => element("li", {}, ...item)));
}

/**
 * A rule quotes one expression, which may have backticks of its own.
 * @param {string} rule
 */
function withCode(rule) {
  const [, before, expression, after] = rule.match(/^(.*?)`(.*)`(.*)$/s) ?? [];
  return expression ? [before, element("code", {}, expression), after] : [rule];
}
