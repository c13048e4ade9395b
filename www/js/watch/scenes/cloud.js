// The cloud: its clusters as bars that fill towards their capacity, and its users as three crowds.

import { counted, decimalsFor, number, percent } from "./words.js";

/** @import { CloudFilm, Cores, Scene } from "./film.js" */
/** @import { Box, Colour, Pen } from "./pen.js" */
/** @typedef {CloudFilm["frames"][number]} Frame */

const [COLUMNS, ROWS] = [10, 5];
/** @type {["waiting" | "holding" | "gaveUp", Colour, string][]} */
const CROWDS = [["waiting", "amber", "waiting"], ["holding", "blue", "served now"], ["gaveUp", "pink", "gave up"]];

/**
 * @param {CloudFilm} film
 * @param {CloudFilm[]} films
 * @returns {Scene}
 */
export function cloudScene(film, films) {
  const frames = films.flatMap((own) => own.frames);
  const mostCores = Math.max(1, ...frames.map(({ bars }) => Math.max(...bars.map((bar) => bar.capacity))));
  const usersPerFigure = roundAbove(Math.max(...frames.flatMap((frame) => CROWDS.map(([key]) => frame[key]))) / (COLUMNS * ROWS));
  // A cluster that the administrator never adds would be only a gap.
  const isEverOpen = (/** @type {CloudFilm} */ own) => own.frames[0].bars.map((_, bar) => own.frames.some(({ bars }) => bars[bar].capacity > 0));
  const [isShown, places] = [isEverOpen(film), Math.max(...films.map((own) => isEverOpen(own).filter(Boolean).length))];
  return {
    legend: [["blue", "VMs in use"], ["fault", "orphans: VMs that nobody holds"], ["empty", "free"]],
    note: `A bar is ${counted(film.clustersPerBar, "cluster")}, a figure ${counted(usersPerFigure, "user")}.`,
    still: film.frames[film.frames.length - 1].time,
    clock: (time) => `day ${number(time, decimalsFor(film.step))}`,
    describe: (frame) => describe(film.frames[frame]),
    draw(pen, index) {
      const frame = film.frames[index];
      const [label, gap] = pen.isNarrow ? [26, 6] : [22, 14];
      const width = (pen.width - 2 * gap) / CROWDS.length;
      const pitch = Math.min(width / COLUMNS, (0.24 * pen.height) / ROWS / 1.2);
      const height = ROWS * 1.2 * pitch + label;
      const bars = frame.bars.filter((_, bar) => isShown[bar]);
      drawClusters(pen, { x: 0, y: 16, width: pen.width, height: pen.height - height - gap - 16 }, bars, places, mostCores);
      for (const [place, [key, colour, words]] of CROWDS.entries()) {
        const box = { x: place * (width + gap), y: pen.height - height, width, height: height - label };
        drawCrowd(pen, box, colour, frame[key] / usersPerFigure, pitch);
        labelCrowd(pen, box, number(frame[key]), words);
      }
    },
  };
}

/** @param {Frame} frame */
function describe({ bars, waiting, gaveUp, arrived }) {
  const sum = (/** @type {keyof Cores} */ key) => bars.reduce((total, bar) => total + bar[key], 0);
  const orphans = `Orphans hold ${percent(sum("orphaned"), sum("capacity"))} of the cores.`;
  return `${orphans} Of ${counted(arrived, "user")} so far, ${number(waiting)} ${waiting === 1 ? "is" : "are"} waiting and ${number(gaveUp)} gave up.`;
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that is at least `least`.
 * @param {number} least
 */
function roundAbove(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/**
 * @param {Pen} pen
 * @param {Box} box
 * @param {Cores[]} bars
 * @param {number} places How many bars the width is shared among.
 * @param {number} mostCores
 */
function drawClusters(pen, box, bars, places, mostCores) {
  const [bottom, gap] = [box.y + box.height, Math.min(6, (0.2 * box.width) / places)];
  const pitch = (box.width + gap) / places;
  const heightOf = (/** @type {number} */ cores) => (box.height * cores) / mostCores;
  for (const [place, { capacity, used, orphaned }] of bars.entries()) {
    const [x, width, top] = [box.x + place * pitch, pitch - gap, bottom - heightOf(capacity)];
    const fill = (/** @type {Colour} */ colour, /** @type {number} */ cores) => pen.rectangle(colour, x, bottom - heightOf(cores), width, heightOf(cores));
    fill("empty", capacity);
    fill("blue", orphaned + used);
    fill("fault", orphaned);
    // Shelves, as in a rack.
    for (let y = bottom - 8; y > top + 2; y -= 8) pen.eraseLine(x, y, width);
    if (capacity > 0) pen.rectangle("ink", x - gap / 2, top - 2, pitch, 2);
    else pen.line("muted", [[x, bottom - 1], [x + width, bottom - 1]], { dash: [2, 2] });
  }
  // The label sits on the first of the tallest bars, where no other is in its way.
  const tallest = Math.max(...bars.map((bar) => bar.capacity));
  const x = Math.min(box.x + pitch * bars.findIndex((bar) => bar.capacity >= 0.9 * tallest), box.width - 60);
  const y = bottom - heightOf(tallest) - 6;
  const taken = pen.text("capacity", x, y, { colour: "ink", weight: 600 });
  if (x + taken < box.width / 2 && !pen.isNarrow) {
    pen.text(`${number(bars.reduce((total, bar) => total + bar.capacity, 0))} cores in all`, box.width, y, { align: "right" });
  }
}

/**
 * Figures fill the box from its floor. The last is fainter if it stands for only a part of its users.
 * @param {Pen} pen
 * @param {Box} box
 * @param {Colour} colour
 * @param {number} figures
 * @param {number} pitch
 */
function drawCrowd(pen, box, colour, figures, pitch) {
  const floor = box.y + box.height;
  for (let figure = 0; figure < figures; figure++) {
    const [x, y] = [box.x + (((figure % COLUMNS) + 0.5) * box.width) / COLUMNS, floor - 1 - Math.floor(figure / COLUMNS) * 1.2 * pitch];
    pen.faintly(Math.min(1, 0.3 + 0.7 * (figures - figure)), () => pen.person(colour, x, y, 0.8 * pitch));
  }
  pen.rectangle(colour, box.x, floor, box.width, 1.5);
}

/**
 * @param {Pen} pen
 * @param {Box} box
 * @param {string} count
 * @param {string} words
 */
function labelCrowd(pen, { x, y, height }, count, words) {
  const baseline = y + height + (pen.isNarrow ? 13 : 17);
  const taken = pen.text(count, x, baseline, { colour: "ink", weight: 650, size: pen.isNarrow ? 11.5 : 13 });
  if (pen.isNarrow) pen.text(words, x, baseline + 11);
  else pen.text(words, x + taken + 4, baseline, { size: 11.5 });
}
