// The conditions that select rows in every view, and the bar that shows them.

import { conditionText, parseCondition } from "antifit";
import { onClick, onSubmit } from "../activity.js";
import { button, byId, refill } from "../dom.js";

/** @import { Figure } from "../charts/figure.js" */
/** @import { Condition } from "../types.js" */

export class Selection {
  #onChange;
  /** @type {Condition[]} */
  conditions = [];
  /**
   * The chart that the latest of them came from.
   * @type {Figure | undefined}
   */
  origin;
  /** @type {Condition[]} */
  #latest = [];

  /** @param {(isSettled: boolean) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    onClick("clear-selection", () => this.#set([], undefined, true));
    onSubmit("add-condition", () => {
      const [column, values] = [byId("condition-column", HTMLSelectElement).value, byId("condition-values", HTMLInputElement).value];
      if (values.trim()) this.add([parseCondition(column, values)], undefined, true);
    });
    this.reset();
  }

  /**
   * A condition replaces any other on its column. One mark of a chart also replaces the one picked before it.
   * @param {Condition[]} added
   * @param {Figure | undefined} origin
   * @param {boolean} isSettled Whether the pointer has let go.
   */
  add(added, origin, isSettled) {
    const isReplaced = (/** @type {Condition} */ old) =>
      added.some(({ column }) => column === old.column) || (origin && origin === this.origin && !origin.element.closest("#parallel") && this.#latest.includes(old));
    const kept = this.conditions.filter((old) => !isReplaced(old));
    this.#latest = added;
    this.#set([...kept, ...added], origin, isSettled);
  }

  reset() {
    [this.conditions, this.origin] = [[], undefined];
    this.#show();
  }

  /**
   * @param {Condition[]} conditions
   * @param {Figure | undefined} origin
   * @param {boolean} isSettled
   */
  #set(conditions, origin, isSettled) {
    [this.conditions, this.origin] = [conditions, conditions.length > 0 ? origin : undefined];
    this.#show();
    this.#onChange(isSettled);
  }

  #show() {
    const chip = (/** @type {Condition} */ condition) => {
      const [text, others] = [conditionText(condition), this.conditions.filter((other) => other !== condition)];
      return button(text, () => this.#set(others, undefined, true), { className: "chip", ariaLabel: `Remove ${text}` });
    };
    refill(byId("conditions", HTMLElement), this.conditions.map(chip));
    byId("clear-selection", HTMLElement).hidden = byId("export-selection", HTMLElement).hidden = this.conditions.length === 0;
  }
}
