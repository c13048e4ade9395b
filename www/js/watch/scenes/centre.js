// The data centre: a square for each node, in the order of their numbers, over a chart of wrong beliefs.

import { indexAt, momentsOf, timeOfMost } from "./film.js";
import { drawStrip } from "./strip.js";
import { counted, number } from "./words.js";

/** @import { CentreFilm, Scene } from "./film.js" */
/** @import { Box, Pen } from "./pen.js" */
/** @import { Strip } from "./strip.js" */

const [WRONG, DEAD] = [1, 2];

/**
 * @param {CentreFilm} film
 * @param {CentreFilm[]} films
 * @returns {Scene}
 */
export function centreScene(film, films) {
  const frames = films.flatMap((own) => own.frames);
  const places = Math.max(...films.map((own) => own.frames[0].cells.length));
  // The chart's axis is the scrubber's, so a close-up is as wide there as it is long to watch.
  const moments = momentsOf(films);
  const placeOf = (/** @type {number} */ time) => indexAt(moments, time) / (moments.length - 1);
  const closeUp = films.find((own) => own.closeUp)?.closeUp;
  /** @type {Strip} */
  const strip = {
    places: film.frames.map((frame) => placeOf(frame.time)),
    series: [["fault", film.frames.map((frame) => frame.wrong)]],
    most: Math.max(1, ...frames.map((frame) => frame.wrong)),
  };
  return {
    legend: [["calm", "knows who is alive"], ["fault", "holds a wrong belief"], ["dead", "dead"]],
    note: `A square is a node${film.oneIn > 1 ? `, and 1 in ${number(film.oneIn)} is shown` : ""}. The dead can be wrong too.`,
    still: timeOfMost(film.frames, (frame) => frame.wrong),
    clock: (time) => `${number(time, 2)} s`,
    describe(frame) {
      const { wrong, dead } = film.frames[frame];
      const beliefs = `${wrong === film.nodes ? "All" : `${number(wrong)} of`} ${counted(film.nodes, "node")} ${wrong === 1 ? "holds" : "hold"} a wrong belief.`;
      return `${beliefs}\n${number(dead)} ${dead === 1 ? "is" : "are"} dead.`;
    },
    draw(pen, frame) {
      const height = Math.min(40, 0.14 * pen.height);
      const y = pen.height - height - 15;
      drawNodes(pen, { x: 0, y: 0, width: pen.width, height: y - 20 }, film.frames[frame].cells, places);
      pen.text(`${pen.isNarrow ? "wrong" : "nodes with a wrong belief"}, 0 to ${number(strip.most)}`, 0, y - 5);
      const ticks = [0, moments[moments.length - 1]];
      if (closeUp) {
        const [left, right] = closeUp.map((time) => pen.width * placeOf(time));
        pen.rectangle("floor", left, y, right - left, height);
        if (right - left > 120) pen.text("slowed", right - 4, y + 12, { align: "right", size: 10.5 });
        ticks.splice(1, 0, ...closeUp);
      }
      drawStrip(pen, { x: 0, y, width: pen.width, height }, strip, frame);
      labelTimes(pen, ticks, placeOf);
    },
  };
}

/**
 * Writes the first and the last of these times, and those between that have room.
 * @param {Pen} pen
 * @param {number[]} times
 * @param {(time: number) => number} placeOf
 */
function labelTimes(pen, times, placeOf) {
  const [baseline, halfLabel] = [pen.height - 1, pen.isNarrow ? 14 : 20];
  const label = (/** @type {number} */ time) => `${number(time, Number.isInteger(time) ? 0 : 1)}${pen.isNarrow && time < times[times.length - 1] ? "" : " s"}`;
  let left = pen.text(label(times[0]), 0, baseline);
  const right = pen.width - pen.text(label(times[times.length - 1]), pen.width, baseline, { align: "right" });
  for (const time of times.slice(1, -1)) {
    const x = pen.width * placeOf(time);
    if (x - halfLabel > left && x + halfLabel < right) left = x + pen.text(label(time), x, baseline, { align: "center" }) / 2;
  }
}

/**
 * @param {Pen} pen
 * @param {Box} box
 * @param {string} cells
 * @param {number} places How many cells the box is shared among.
 */
function drawNodes(pen, box, cells, places) {
  const columns = Math.floor(box.width / pen.whole(box.width / Math.ceil(Math.sqrt((places * box.width) / Math.max(1, box.height)))));
  const [across, down] = [pen.whole(box.width / columns), pen.whole(box.height / Math.ceil(places / columns))];
  const gap = pen.whole(0.18 * across);
  const [width, height] = [across - gap, down - gap];
  const dot = pen.whole(0.45 * Math.min(width, height));
  for (let node = 0; node < cells.length; node++) {
    const [state, x, y] = [Number(cells[node]), box.x + (node % columns) * across, box.y + Math.floor(node / columns) * down];
    pen.rectangle(state & DEAD ? "dead" : state & WRONG ? "fault" : "calm", x, y, width, height);
    if (state === (DEAD | WRONG)) pen.rectangle("fault", x + (width - dot) / 2, y + (height - dot) / 2, dot, dot);
  }
}
