// The data centre: a square for each node, in the order of their numbers, over a chart of wrong beliefs.

import { timeOfMost, timesOf } from "./film.js";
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
  /** @type {Strip} */
  const strip = {
    times: timesOf(film),
    series: [["fault", film.frames.map((frame) => frame.wrong)]],
    span: [0, Math.max(...frames.map((frame) => frame.time))],
    most: Math.max(1, ...frames.map((frame) => frame.wrong)),
  };
  return {
    legend: [["calm", "knows who is alive"], ["fault", "holds a wrong belief"], ["dead", "dead"]],
    note: `A square is a node${film.oneIn > 1 ? `, and 1 in ${number(film.oneIn)} is shown` : ""}. Dead ones keep beliefs too.`,
    still: timeOfMost(film.frames, (frame) => frame.wrong),
    clock: (time) => `${number(time, 2)} s`,
    describe(frame) {
      const { wrong, dead } = film.frames[frame];
      const beliefs = `${number(wrong)} of ${counted(film.nodes, "node")} ${wrong === 1 ? "is" : "are"} wrong about who is alive.`;
      return `${beliefs} ${number(dead)} ${dead === 1 ? "is" : "are"} dead.`;
    },
    draw(pen, frame) {
      const height = Math.min(40, 0.14 * pen.height);
      const y = pen.height - height - 15;
      drawNodes(pen, { x: 0, y: 0, width: pen.width, height: y - 18 }, film.frames[frame].cells, places);
      pen.text(`${pen.isNarrow ? "wrong" : "nodes with a wrong belief"}, 0 to ${number(strip.most)}`, 0, y - 4);
      drawStrip(pen, { x: 0, y, width: pen.width, height }, strip, frame);
      pen.text("0 s", 0, pen.height - 1);
      pen.text(`${number(strip.span[1])} s`, pen.width, pen.height - 1, { align: "right" });
    },
  };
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
  const inset = pen.whole(0.3 * Math.min(width, height));
  for (let node = 0; node < cells.length; node++) {
    const [state, x, y] = [Number(cells[node]), box.x + (node % columns) * across, box.y + Math.floor(node / columns) * down];
    pen.rectangle(state & DEAD ? "dead" : state & WRONG ? "fault" : "calm", x, y, width, height);
    if (state === (DEAD | WRONG)) pen.rectangle("fault", x + inset, y + inset, width - 2 * inset, height - 2 * inset);
  }
}
