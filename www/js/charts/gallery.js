// The charts and sections of an analysis that belong to one tab.

import { element } from "../dom.js";
import { panel } from "../tables.js";
import { Figure } from "./figure.js";

/** @import { Charts } from "antifit" */
/** @import { Caption, Section } from "../types.js" */
/** @import { Actions } from "./pointer.js" */

export class Gallery {
  #container;
  #actions;
  topics;
  /** @type {Map<string, Figure>} */
  figures = new Map();

  /**
   * @param {HTMLElement} container Its `data-topics` says which belong here.
   * @param {Actions} actions
   */
  constructor(container, actions) {
    this.#container = container;
    this.#actions = actions;
    this.topics = container.dataset.topics?.split(" ") ?? [];
  }

  /** @param {boolean} isBusy */
  set isBusy(isBusy) {
    this.#container.ariaBusy = String(isBusy);
    if (isBusy && !this.#container.firstChild) this.#container.append(element("p", { className: "panel whole hint" }, "Analysing…"));
  }

  clear() {
    this.figures.clear();
    this.#container.replaceChildren();
  }

  /**
   * @param {Charts} charts
   * @param {Section[]} sections
   * @param {Figure | undefined} pinned It made the selection, and goes on showing what there was to choose from.
   */
  async show(charts, sections, pinned) {
    const all = /** @type {Caption[]} */ (charts.captions());
    const captions = this.topics.flatMap((own) => all.filter(({ topic }) => topic === own));
    const ids = captions.map(({ id }) => id);
    const pinnedId = [...this.figures].find(([, figure]) => figure === pinned)?.[0];
    if (pinnedId && !ids.includes(pinnedId)) ids.unshift(pinnedId);
    this.figures = new Map(ids.map((id) => [id, this.figures.get(id) ?? new Figure(id, this.#actions)]));

    // Figures that stay are not moved, or a pointer would lose its hold on them.
    const frames = [...this.figures.values()].map((figure) => figure.element);
    [...this.#container.children].filter((child) => !frames.some((frame) => frame === child)).forEach((child) => child.remove());
    frames.forEach((frame, index) => this.#container.children[index] === frame || this.#container.insertBefore(frame, this.#container.children[index] ?? null));
    for (const section of sections.filter(({ topic }) => this.topics.includes(topic))) {
      // It follows its own topic's charts.
      const next = captions.find(({ topic }) => this.topics.indexOf(topic) > this.topics.indexOf(section.topic));
      this.#container.insertBefore(panel(section), this.figures.get(next?.id ?? "")?.element ?? null);
    }
    this.isBusy = false;

    for (const caption of captions.filter(({ id }) => id !== pinnedId)) {
      this.figures.get(caption.id)?.show(charts.picture(caption.id), caption);
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
}
