// One run's half of the player: its name and verdict, its picture, and the same in words.

import { element } from "../../dom.js";
import { centreScene } from "./centre.js";
import { cloudScene } from "./cloud.js";
import { indexAt, timesOf } from "./film.js";
import { Pen } from "./pen.js";
import { poolScene } from "./pool.js";

/** @import { Film, Scene } from "./film.js" */
/** @typedef {{name: string, verdict: string, hasFailed: boolean, film: Film | null}} Side */

/**
 * @param {Film} film
 * @param {Film[]} films All that are shown, which share their scales.
 * @returns {Scene}
 */
function sceneOf(film, films) {
  if (film.scene === "cloud") return cloudScene(film, films.filter((own) => own.scene === "cloud"));
  if (film.scene === "centre") return centreScene(film, films.filter((own) => own.scene === "centre"));
  return poolScene(film, films.filter((own) => own.scene === "pool"));
}

export class SideView {
  #name = element("strong", {});
  #verdict = element("span", { className: "player-verdict" });
  #canvas = element("canvas", { role: "img" });
  #picture = element("div", { className: "player-picture" }, this.#canvas);
  // The canvas's label says the same to a screen reader.
  #words = element("p", { className: "player-words", ariaHidden: "true" });
  #pen = new Pen(this.#canvas);
  /** @type {number[]} */
  #times = [];
  #frame = 0;
  #isFilmed = true;
  /** Gives the frame's own time, where the clock says another. */
  #ownTime = "";
  /** @type {Scene | undefined} */
  scene;
  element = element("div", { className: "player-side" }, element("p", { className: "player-title" }, this.#name, " ", this.#verdict), this.#picture, this.#words);

  constructor() {
    const redraw = () => {
      this.#pen.refit();
      this.#draw();
    };
    new ResizeObserver(redraw).observe(this.#canvas);
    this.#canvas.addEventListener("stale", redraw);
  }

  /**
   * @param {Side} side
   * @param {Film[]} films
   */
  show({ name, verdict, hasFailed, film }, films) {
    this.#name.textContent = name;
    this.#verdict.textContent = this.#verdict.title = verdict;
    this.element.classList.toggle("has-failed", hasFailed);
    this.scene = film ? sceneOf(film, films) : undefined;
    this.#times = film ? timesOf(film) : [];
    this.#picture.hidden = this.#words.hidden = !film;
  }

  /** @param {number} time */
  goTo(time) {
    const [scene, times] = [this.scene, this.#times];
    if (!scene) return;
    this.#frame = indexAt(times, time);
    this.#isFilmed = times[0] <= time && time <= times[times.length - 1];
    // The other side may be longer, or have frames where this has none.
    const [own, words] = [scene.clock(times[this.#frame]), scene.describe(this.#frame)];
    this.#ownTime = own === scene.clock(time) ? "" : `${time > times[times.length - 1] ? "ended" : "as"} at ${own}`;
    this.#words.textContent = words;
    this.#canvas.ariaLabel = `${this.#name.textContent}, at ${own}: ${words.replace("\n", " ")}`;
    this.#draw();
  }

  #draw() {
    const [pen, scene] = [this.#pen, this.scene];
    pen.clear();
    if (!scene || pen.width === 0 || pen.height === 0) return;
    pen.faintly(this.#isFilmed ? 1 : 0.45, () => scene.draw(pen, this.#frame));
    if (this.#ownTime) pen.tag(this.#ownTime, pen.width / 2, 30);
  }
}
