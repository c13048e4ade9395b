// The switches and sliders beside a run that is watched.

import { byId, element } from "../dom.js";
import { wrappable } from "../tables.js";

/** @import { Dial, Value } from "../types.js" */

/** A row's own value may have seventeen digits. */
const MOST_DIGITS = 5;

/** @param {Value} value */
function shown(value) {
  return typeof value === "number" && !Number.isInteger(value) ? String(Number(value.toPrecision(MOST_DIGITS))) : String(value);
}

/** One parameter: a switch if it has two values, a slider if they have an order, and otherwise a menu. */
class Control {
  #dial;
  #reading = element("span", { className: "reading" });
  #input;
  element;

  /**
   * @param {Dial} dial
   * @param {(value: Value) => void} onTurn
   */
  constructor(dial, onTurn) {
    const { name, description, values, is_ordered } = (this.#dial = dial);
    if (values.length === 2) this.#input = element("input", { type: "checkbox", role: "switch" });
    else if (is_ordered) this.#input = element("input", { type: "range", max: String(values.length - 1) });
    else this.#input = element("select", {}, ...values.map((value, index) => new Option(shown(value), String(index))));
    this.#input.ariaLabel = name;
    this.#input.addEventListener("input", () => this.#read());
    this.#input.addEventListener("change", () => onTurn(this.#value()));
    const about = description ? element("span", { className: "hint about" }, description) : "";
    this.element = element("label", { className: "dial" }, element("strong", {}, ...wrappable(name)), this.#input, this.#reading, about);
    this.show(dial);
  }

  #value() {
    const input = this.#input;
    return this.#dial.values[Number(input instanceof HTMLInputElement && input.type === "checkbox" ? input.checked : input.value)];
  }

  #read() {
    const [{ nominal, unit, is_active }, value] = [this.#dial, this.#value()];
    const text = `${shown(value)} ${unit}`.trim();
    const remark = !is_active ? "inactive" : value === nominal ? "nominal" : nominal === null ? "" : `nominal is ${shown(nominal)}`;
    this.#reading.replaceChildren(element("strong", {}, text), " ", element("span", { className: "hint" }, remark));
    if (this.#input.type === "range") this.#input.ariaValueText = text;
    this.element.classList.toggle("changed", value !== nominal);
  }

  /** @param {Dial} dial */
  show(dial) {
    this.#dial = { ...dial, values: this.#dial.values };
    const index = this.#dial.values.indexOf(dial.value);
    Object.assign(this.#input, this.#input.type === "checkbox" ? { checked: index === 1 } : { value: String(index) });
    this.#read();
  }
}

export class Dials {
  #list = byId("dials", HTMLElement);
  #adder = byId("add-dial", HTMLSelectElement);
  #onTurn;
  /**
   * They outlast each run, so that the one that was turned keeps the keyboard.
   * @type {Map<string, Control>}
   */
  #controls = new Map();

  /**
   * @param {(name: string, value: Value) => void} onTurn
   * @param {(names: string[]) => void} onAdd
   */
  constructor(onTurn, onAdd) {
    this.#onTurn = onTurn;
    this.#adder.addEventListener("change", () => this.#adder.value && onAdd([...this.#controls.keys(), this.#adder.value]));
  }

  clear() {
    this.#controls.clear();
    this.#list.replaceChildren();
  }

  /**
   * @param {Dial[]} dials
   * @param {string[]} others The parameters that could be added.
   */
  show(dials, others) {
    for (const dial of dials) {
      const control = this.#controls.get(dial.name) ?? new Control(dial, (value) => this.#onTurn(dial.name, value));
      if (!this.#controls.has(dial.name)) this.#list.append(control.element);
      this.#controls.set(dial.name, control);
      control.show(dial);
    }
    this.#adder.replaceChildren(new Option("Add a setting…", ""), ...others.map((name) => new Option(name, name)));
    this.#adder.hidden = others.length === 0;
  }
}
