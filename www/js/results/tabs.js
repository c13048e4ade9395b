// The row of tabs over the results, one for each panel.

import { reveal } from "../activity.js";
import { byId, element } from "../dom.js";

export class Tabs {
  #tabs;
  #onChange;
  current = "overview";

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    const panels = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[role=tabpanel]")]);
    this.#tabs = panels.map((panel) => {
      const tab = element("button", { type: "button", role: "tab", id: `${panel.id}-tab`, onclick: () => this.show(panel.id) }, panel.dataset.label ?? "");
      tab.setAttribute("aria-controls", panel.id);
      panel.setAttribute("aria-labelledby", tab.id);
      return { tab, panel };
    });
    const list = byId("tabs", HTMLElement);
    list.append(...this.#tabs.map(({ tab }) => tab));
    list.addEventListener("keydown", (event) => {
      const at = panels.findIndex(({ id }) => id === this.current);
      const next = { ArrowRight: (at + 1) % panels.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      this.#tabs.at(next)?.tab.focus();
      this.#tabs.at(next)?.tab.click();
    });
    this.#mark();
  }

  #mark() {
    byId("report", HTMLElement).dataset.tab = this.current;
    for (const { tab, panel } of this.#tabs) {
      panel.hidden = panel.id !== this.current;
      Object.assign(tab, { ariaSelected: String(!panel.hidden), tabIndex: panel.hidden ? -1 : 0 });
    }
  }

  /** @param {string} id */
  show(id) {
    this.current = id;
    byId("why-not", HTMLElement).hidden = true;
    this.#mark();
    const report = byId("report", HTMLElement);
    if (report.getBoundingClientRect().top < 0) report.scrollIntoView();
    this.#onChange();
  }

  /** Gives the panel the screen, where the answer above it would leave too little. */
  bringIntoView() {
    reveal("report", "start");
  }
}
