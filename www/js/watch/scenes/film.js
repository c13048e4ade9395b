// What a built-in model films of a run, and which moments of one or two films are played. `core/src/models/*/film.rs`
// makes the films. Each has frames in order of time, usually `step` apart.

/**
 * @typedef {object} CloudFilm
 * @property {"cloud"} scene
 * @property {number} step
 * @property {number} clustersPerBar
 * @property {{time: number, bars: Cores[], waiting: number, holding: number, arrived: number, gaveUp: number}[]} frames
 */

/** @typedef {{capacity: number, used: number, orphaned: number}} Cores */

/**
 * @typedef {object} CentreFilm
 * @property {"centre"} scene
 * @property {number} step
 * @property {number} nodes
 * @property {number} oneIn Every so many nodes, one is shown.
 * @property {[number, number] | null} closeUp While news of the largest failure spreads. Frames are dense there.
 * @property {{time: number, wrong: number, dead: number, cells: string}[]} frames A digit a node: 1 if wrong, plus 2 if dead.
 */

/**
 * @typedef {object} PoolFilm
 * @property {"pool"} scene
 * @property {number} step
 * @property {number} days The length of the whole run.
 * @property {number} firstWeekday From Monday as 0.
 * @property {number} computers
 * @property {number[]} rooms How many computers are shown in each.
 * @property {PoolFrame[]} frames
 */

/**
 * @typedef {object} PoolFrame
 * @property {number} time
 * @property {number} users
 * @property {number} running
 * @property {number} queued
 * @property {number} evicted In the past hour.
 * @property {number} evictions Since the run began.
 * @property {number} wastedMwh
 * @property {string} cells A digit a computer: 0 asleep, 1 idle, 2 with a user or 3 on a task, plus 4 if it has just evicted one.
 */

/** @typedef {CloudFilm | CentreFilm | PoolFilm} Film */

/**
 * @typedef {object} Scene One film, ready to be shown on the scales that it shares with the other.
 * @property {[import("./pen.js").Colour, string][]} legend
 * @property {string} note What one mark stands for, and what is left out.
 * @property {number} still The time that tells the most.
 * @property {(time: number) => string} clock
 * @property {(frame: number) => string} describe Two short lines.
 * @property {(pen: import("./pen.js").Pen, frame: number) => void} draw
 */

/** Times this close, as a share of a film's step, are the same. */
const ROUNDING = 1e-6;

/** @param {Film} film */
export function timesOf(film) {
  return film.frames.map((frame) => frame.time);
}

/**
 * @param {Film[]} films
 * @param {number} time
 */
export function isSlow(films, time) {
  return films.some((film) => film.scene === "centre" && film.closeUp !== null && film.closeUp[0] <= time && time <= film.closeUp[1]);
}

/**
 * The times at which the player stops: the first film's frames, and the other's where the first has none or only the
 * other has a close-up. Each gets as long as any other, so a close-up plays in slow motion.
 * @param {Film[]} films
 */
export function momentsOf(films) {
  /** @type {number[]} */
  const moments = [];
  for (const [index, film] of films.entries()) {
    const [earlier, times] = [films.slice(0, index), timesOf(film)];
    const [first, last] = [Math.min(...moments), Math.max(...moments)];
    const isOnStep = (/** @type {number} */ time) => Math.abs(time / film.step - Math.round(time / film.step)) < ROUNDING;
    for (const time of times) {
      const isUsual = (time < first || time > last) && (isOnStep(time) || time === times.at(-1));
      if (isUsual || (isSlow([film], time) && !isSlow(earlier, time))) moments.push(time);
    }
  }
  return [...new Set(moments)].sort((a, b) => a - b);
}

/**
 * The index of the last of these times that is not after `time`, or 0. Nothing is shown before it has happened.
 * @param {number[]} times
 * @param {number} time
 */
export function indexAt(times, time) {
  return Math.max(0, times.findLastIndex((own) => own <= time));
}

/**
 * The time of the first frame that has the most of something.
 * @template {{time: number}} Frame
 * @param {Frame[]} frames
 * @param {(frame: Frame) => number} amount
 */
export function timeOfMost(frames, amount) {
  return frames.reduce((most, frame) => (amount(frame) > amount(most) ? frame : most)).time;
}
