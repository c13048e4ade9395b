// The picture that a lesson opens with, until it has a result to show: its system, healthy.

import { byId, element } from "../dom.js";
import { compare } from "../watch/compare.js";
import { Player } from "../watch/player.js";
import { hallDiagram } from "./hall.js";

/** @import { Lesson } from "./lessons.js" */

export class Opening {
  #panel = byId("opening", HTMLElement);
  #player = new Player();
  #latest = new AbortController();

  /** @param {NonNullable<Lesson["opening"]>} opening */
  async show({ title, flags }) {
    this.hide();
    const { signal } = (this.#latest = new AbortController());
    this.#panel.replaceChildren(element("h2", {}, title), flags ? this.#player.element : hallDiagram());
    this.#panel.hidden = false;
    if (!flags) return;
    try {
      const setup = { flags: [...new URLSearchParams(flags)], traces: [] };
      const { showing } = await compare({ setup }, { example: { settings: [], seed: 1 } }, signal);
      this.#player.show({ ...showing, sides: showing.sides.slice(1) });
      this.#player.restart();
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  hide() {
    this.#latest.abort();
    this.#player.pause();
    this.#panel.hidden = true;
  }
}
