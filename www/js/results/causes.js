// The Causes tab: what a hunt, an explanation or an estimate of risk has found, and what it has not.

import { Picture } from "antifit";
import { onClick } from "../activity.js";
import { Figure } from "../charts/figure.js";
import { byId, element, refill } from "../dom.js";
import { panel } from "../tables.js";
import { cardOf } from "./card.js";

/** @import { Card, Confirmed, ModeChart } from "../types.js" */

const MILLISECONDS_OF_THANKS = 2000;

export class Causes {
  #opening = "";
  #onWatch;
  #knowledge = byId("knowledge", HTMLElement);
  /**
   * These two outlast each report, so that a running hunt does not close what the user has opened.
   * @type {Map<string, Figure>}
   */
  #figures = new Map();
  /** @type {Set<string>} */
  #openCards = new Set();

  /** @param {(card: Card) => void} onWatch */
  constructor(onWatch) {
    this.#onWatch = onWatch;
    onClick("copy-findings", () => this.#copyOpening());
  }

  /** @param {Confirmed | undefined} confirmed */
  show(confirmed) {
    const container = byId("cause-sections", HTMLElement);
    [byId("no-causes", HTMLElement).hidden, container.hidden] = [confirmed !== undefined, confirmed === undefined];
    if (!confirmed) {
      [this.#figures, this.#openCards].forEach((kept) => kept.clear());
      return container.replaceChildren(this.#knowledge);
    }
    const { opening, charts, modes, sections, further_charts } = confirmed.findings;
    this.#opening = opening;
    this.#fillKnowledge(confirmed);
    const cards = modes.map((mode) => {
      const { title } = mode.card;
      const onToggle = (/** @type {boolean} */ isOpen) => void (isOpen ? this.#openCards.add(title) : this.#openCards.delete(title));
      const state = { onWatch: () => this.#onWatch(mode.card), isOpen: this.#openCards.has(title), onToggle };
      return cardOf(mode, mode.boundary ? this.#figure(mode.boundary).element : undefined, state);
    });
    const gallery = (/** @type {HTMLElement[]} */ parts) => element("div", { className: "gallery" }, ...parts);
    const frames = (/** @type {ModeChart[]} */ own) => own.map((chart) => this.#figure(chart).element);
    // One picture comes first, and then what is not known, which many cards would bury.
    const middle = cards.toSpliced(charts.length > 0 ? 0 : 1, 0, this.#knowledge);
    refill(container, [gallery(frames(charts)), ...middle, gallery([...sections.map((section) => panel(section, false)), ...frames(further_charts)])]);
    for (const chart of [...charts, ...modes.map(({ boundary }) => boundary), ...further_charts]) {
      if (chart) this.#figure(chart).show(Picture.modes(chart.drawing), chart);
    }
  }

  /** @param {Confirmed} confirmed */
  #fillKnowledge({ findings: { known, unknown, modes }, origin: { setup }, kind }) {
    const items = (/** @type {string[]} */ lines) => lines.map((line) => element("li", {}, line));
    this.#knowledge.querySelector("#known")?.replaceChildren(...items(known));
    this.#knowledge.querySelector("#unknown")?.replaceChildren(...items(unknown));
    this.#knowledge.querySelector("#hunt-others")?.toggleAttribute("hidden", !setup || kind !== "explain");
    this.#knowledge.querySelector("#measure-risk")?.toggleAttribute("hidden", !setup || kind === "risk" || modes.length === 0);
  }

  /** @param {ModeChart} chart */
  #figure({ id }) {
    const figure = this.#figures.get(id) ?? new Figure(id);
    this.#figures.set(id, figure);
    return figure;
  }

  async #copyOpening() {
    try {
      await navigator.clipboard.writeText(this.#opening);
    } catch {
      throw new Error("The browser will not let this page copy. Select the sentences, and copy them yourself.");
    }
    const copy = byId("copy-findings", HTMLElement);
    copy.textContent = "Copied";
    setTimeout(() => (copy.textContent = "Copy a summary"), MILLISECONDS_OF_THANKS);
  }
}
