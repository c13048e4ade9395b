// A small chart of the whole film beneath a scene, which shows where the present moment falls.

/** @import { Box, Colour, Pen } from "./pen.js" */

/**
 * @typedef {object} Strip
 * @property {number[]} times
 * @property {[Colour, number[]][]} series
 * @property {[number, number]} span The times at its two ends.
 * @property {number} most The value at its top.
 */

/**
 * What is still to come is faint. A value holds until the next frame, as it does in the scene.
 * @param {Pen} pen
 * @param {Box} box
 * @param {Strip} strip
 * @param {number} frame
 */
export function drawStrip(pen, box, { times, series, span: [first, last], most }, frame) {
  const bottom = box.y + box.height;
  const xs = times.map((time) => box.x + 1 + ((box.width - 2) * (time - first)) / (last - first || 1));
  pen.rectangle("idle", box.x, bottom, box.width, 1);
  for (const [colour, values] of series) {
    const ys = values.map((value) => bottom - (box.height * value) / (most || 1));
    const steps = xs.flatMap((x, index) => [[x, ys[Math.max(0, index - 1)]], [x, ys[index]]]);
    pen.faintly(0.3, () => pen.line(colour, steps.slice(2 * frame + 1)));
    pen.line(colour, steps.slice(0, 2 * frame + 2));
  }
  pen.line("ink", [[xs[frame], box.y], [xs[frame], bottom + 3]], { width: 1, dash: [2, 2] });
}
