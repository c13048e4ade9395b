// Asks which columns of another tool's table are its results.

import { onClick } from "./activity.js";
import { byId, element } from "./dom.js";

export class ResultQuestion {
  #form = byId("question", HTMLFormElement);
  #list = byId("question-results", HTMLElement);
  /** @type {string[]} */
  #candidates = [];

  constructor() {
    onClick("question-add", () => this.#addLine());
  }

  /**
   * @param {string[]} candidates The likeliest first.
   * @param {(objectives: string[]) => void} onAnswer
   */
  ask(candidates, onAnswer) {
    this.#candidates = candidates;
    this.#list.replaceChildren();
    this.#form.hidden = false;
    this.#addLine();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      onAnswer(this.#lines().filter(({ column }) => column).map(({ column, direction }) => `${direction}:${column}`));
    };
  }

  #lines() {
    return [...this.#list.children].map((line) => {
      const [column, direction] = [...line.querySelectorAll("select")].map(({ value }) => value);
      return { column, direction };
    });
  }

  #addLine() {
    const taken = this.#lines().map(({ column }) => column);
    const number = taken.length > 0 ? ` ${taken.length + 1}` : "";
    const column = element("select", {}, ...this.#candidates.map((name) => new Option(name, name)), number ? new Option("None", "") : "");
    column.value = this.#candidates.find((name) => !taken.includes(name)) ?? "";
    const direction = element("select", {}, new Option("High values", "max"), new Option("Low values", "min"));
    this.#list.append(element("div", { className: "row" }, element("label", {}, `Result column${number}`, column), element("label", {}, `Of interest are${number}`, direction)));
    byId("question-add", HTMLElement).hidden = this.#list.children.length === this.#candidates.length;
    column.focus();
  }
}
