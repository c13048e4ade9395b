// A run's series against their limits, with a cursor at the moment that is being played.

import { Picture } from "antifit";
import { Figure } from "../charts/figure.js";

/** @import { Compared } from "./compare.js" */

const BESIDE_NOMINAL = { title: "Both runs over time", aid: "Both have the same seed. Where the lines part is where the trouble starts." };
const ALONE = { title: "Over time", aid: "The nominal scenario gave no series to set beside it." };

export class SeriesChart {
  #figure = new Figure("timeline");
  #timeName = "";
  element = this.#figure.element;

  /**
   * @param {Compared} compared It must have a timeline.
   * @param {HTMLElement} parent
   */
  show({ timelines, limits, units, showing }, parent) {
    this.#timeName = showing.timeName ?? "";
    if (this.element.parentElement !== parent) parent.append(this.element);
    // Each series has a panel. Where there is room, more than two stand in pairs.
    const panels = timelines[0].rows[0].length - 1;
    const height = Math.max(280, 190 * (panels > 2 && parent.clientWidth > 700 ? Math.ceil(panels / 2) : panels));
    this.#figure.show(Picture.timeline(timelines, limits, units), { ...(timelines.length > 1 ? BESIDE_NOMINAL : ALONE), large: true, height });
  }

  /** @param {number} time */
  point(time) {
    this.#figure.highlight([{ column: this.#timeName, allowed: { range: [time, time] } }]);
  }
}
