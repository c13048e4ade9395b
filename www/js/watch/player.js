// Plays one or two runs side by side, with a scrubber.

import { button, element } from "../dom.js";
import { indexAt, isSlow, momentsOf } from "./scenes/film.js";
import { SideView } from "./scenes/side.js";
import { decimalsFor, number } from "./scenes/words.js";

/** @typedef {import("./scenes/film.js").Film} Film */
/** @typedef {import("./scenes/side.js").Side} Side */

const PLAYING_MS = 10_000;
/** A longer wait between two paints, as in a hidden tab, does not skip any of the film. */
const LONGEST_PAINT_MS = 250;
const STEPS_WITHOUT_FILM = 200;

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export class Player {
  #onTime;
  #views = [new SideView(), new SideView()];
  #sides = element("div", { className: "player-sides" });
  #legend = element("p", { className: "player-legend" });
  #button = button("Play", () => (this.#isPlaying ? this.pause() : this.play()), { className: "player-button" });
  #scrubber = element("input", { type: "range", min: "0", step: "1", ariaLabel: "Moment shown" });
  #clock = element("span", { className: "player-clock" });
  #controls = element("div", { className: "player-controls", hidden: true }, this.#button, this.#scrubber, this.#clock);
  #stage = element("div", { className: "player-stage" }, this.#sides, this.#legend, this.#controls);
  element = element("div", { className: "player" }, this.#stage);

  /** @type {Film[]} */
  #films = [];
  /** @type {number[]} */
  #moments = [];
  /** Among the moments. It has a fraction while playing. */
  #position = 0;
  /**
   * The time that was last played or chosen, which other films may have no frame for.
   * @type {number | undefined}
   */
  #time;
  #still = 0;
  /** @type {(time: number) => string} */
  #clockText = String;
  #isPlaying = false;
  #isOnScreen = false;
  #nextPaint = 0;

  /** @param {{onTime?: (time: number) => void}} [listeners] `onTime` hears of each change of the moment shown. */
  constructor({ onTime } = {}) {
    this.#onTime = onTime;
    this.#scrubber.addEventListener("input", () => {
      this.pause();
      this.#goTo(this.#scrubber.valueAsNumber);
    });
    new IntersectionObserver((entries) => {
      this.#isOnScreen = entries[entries.length - 1].isIntersecting;
      this.#setPlaying(this.#isPlaying);
    }).observe(this.element);
  }

  /**
   * Shows other runs at the same moment, playing or paused as before. The first that can be played are restarted.
   * @param {object} runs
   * @param {Side[]} runs.sides One or two, the run of interest first.
   * @param {[number, number] | number[]} [runs.span] The first and last time, for runs that have no films.
   * @param {string} [runs.timeName] What that time is called.
   */
  show({ sides, span, timeName = "time" }) {
    const views = this.#views.slice(0, sides.length);
    this.#films = sides.flatMap(({ film }) => film ?? []);
    this.#views.forEach((view, index) => view.show(sides[index] ?? { ...sides[0], film: null }, this.#films));
    this.#sides.replaceChildren(...views.map((view) => view.element));
    this.#stage.classList.toggle("has-films", this.#films.length > 0);
    this.#showLegend(sides);

    const scene = views.find((view) => view.scene)?.scene;
    const [first, last] = span ?? [0, 0];
    const evenly = (/** @type {unknown} */ _, /** @type {number} */ step) => first + ((last - first) * step) / STEPS_WITHOUT_FILM;
    this.#moments = scene ? momentsOf(this.#films) : Array.from({ length: span ? STEPS_WITHOUT_FILM + 1 : 0 }, evenly);
    this.#still = scene?.still ?? last;
    this.#clockText = scene?.clock ?? ((time) => `${timeName} ${number(time, decimalsFor((last - first) / STEPS_WITHOUT_FILM))}`);
    this.#controls.hidden = this.#moments.length === 0;
    if (this.#moments.length === 0) return this.#setPlaying(this.#isPlaying);

    this.#scrubber.max = String(this.#moments.length - 1);
    // Room for the longest, so that the scrubber does not move under the pointer.
    this.#clock.style.width = `${Math.max(...this.#moments.map((time) => this.#clockText(time).length))}ch`;
    if (this.#time === undefined) return this.restart();
    this.#position = indexAt(this.#moments, this.#time);
    this.#showMoment();
    this.#setPlaying(this.#isPlaying);
  }

  /** From the start, if it is at the end. */
  play() {
    if (this.#moments.length === 0) return;
    if (this.#position >= this.#moments.length - 1) this.#goTo(0);
    this.#setPlaying(true);
  }

  pause() {
    this.#setPlaying(false);
  }

  /** Plays from the start. For someone who has asked for less motion, it shows the most telling moment instead. */
  restart() {
    this.#time = undefined;
    if (this.#moments.length === 0) return;
    this.#goTo(reducedMotion.matches ? indexAt(this.#moments, this.#still) : 0);
    this.#setPlaying(!reducedMotion.matches);
  }

  /** @param {Side[]} sides */
  #showLegend(sides) {
    const scenes = this.#views.flatMap(({ scene }, index) => (scene ? { ...scene, name: sides[index].name } : []));
    const keys = (scenes[0]?.legend ?? []).map(([colour, words]) => {
      const key = element("span", { className: "player-key" }, words);
      key.style.setProperty("--key", `var(--scene-${colour})`);
      return key;
    });
    const notes = scenes.map(({ name, note }, index) => (index === 0 ? note : note === scenes[0].note ? "" : `${name}: ${note}`));
    this.#legend.replaceChildren(...keys, element("span", {}, notes.join(" ")));
    this.#legend.hidden = scenes.length === 0;
  }

  /** @param {boolean} isPlaying */
  #setPlaying(isPlaying) {
    this.#isPlaying = isPlaying;
    this.#button.textContent = isPlaying ? "Pause" : "Play";
    this.#button.classList.toggle("is-playing", isPlaying);
    cancelAnimationFrame(this.#nextPaint);
    if (isPlaying && this.#isOnScreen && this.#moments.length > 0) this.#nextPaint = requestAnimationFrame((now) => this.#advance(now, now));
  }

  /**
   * @param {number} before The time of the last paint.
   * @param {number} now
   */
  #advance(before, now) {
    const last = this.#moments.length - 1;
    const position = Math.min(last, this.#position + (last * Math.min(now - before, LONGEST_PAINT_MS)) / PLAYING_MS);
    // Asked for first, so that a listener who pauses cancels it.
    this.#nextPaint = requestAnimationFrame((next) => this.#advance(now, next));
    if (position === last) this.pause();
    if (Math.floor(position) === Math.floor(this.#position)) this.#position = position;
    else this.#goTo(position);
  }

  /** @param {number} position */
  #goTo(position) {
    this.#position = position;
    this.#time = this.#moments[Math.floor(position)];
    this.#showMoment();
  }

  #showMoment() {
    const index = Math.floor(this.#position);
    const time = this.#moments[index];
    this.#scrubber.value = String(index);
    this.#scrubber.ariaValueText = this.#clock.textContent = this.#clockText(time);
    this.#clock.classList.toggle("is-slow", isSlow(this.#films, time));
    for (const view of this.#views) view.goTo(time);
    this.#onTime?.(time);
  }
}
