// A small chart of the whole film beneath a scene, which shows where the present moment falls.

/** @import { Box, Colour, Pen } from "./pen.js" */

/**
 * @typedef {object} Strip
 * @property {number[]} places Where each frame falls, from 0 at the left to 1 at the right.
 * @property {[Colour, number[]][]} series
 * @property {number} most The value at its top.
 */

/**
 * What is still to come is faint. A value holds until the next frame, as it does in the scene.
 * @param {Pen} pen
 * @param {Box} box
 * @param {Strip} strip
 * @param {number} frame
 */
export function drawStrip(pen, box, { places, series, most }, frame) {
  const bottom = box.y + box.height;
  const xs = places.map((place) => box.x + 1 + (box.width - 2) * place);
  pen.rectangle("idle", box.x, bottom, box.width, 1);
  for (const [colour, values] of series) {
    const ys = values.map((value) => bottom - (box.height * value) / (most || 1));
    const steps = xs.flatMap((x, index) => [[x, ys[Math.max(0, index - 1)]], [x, ys[index]]]);
    pen.faintly(0.18, () => pen.area(colour, [[xs[0], bottom], ...steps.slice(0, 2 * frame + 2), [xs[frame], bottom]]));
    pen.faintly(0.3, () => pen.line(colour, steps.slice(2 * frame + 1)));
    pen.line(colour, steps.slice(0, 2 * frame + 2));
  }
  pen.line("ink", [[xs[frame], box.y], [xs[frame], bottom + 3]], { width: 1, dash: [2, 2] });
}
