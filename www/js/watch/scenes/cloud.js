// The cloud: its clusters as bars that fill towards their capacity, and its users as three crowds.

import { counted, decimalsFor, number, percent } from "./words.js";

/** @import { CloudFilm, Cores, Scene } from "./film.js" */
/** @import { Box, Colour, Pen } from "./pen.js" */
/** @typedef {CloudFilm["frames"][number]} Frame */

const [COLUMNS, ROWS] = [10, 4];
const LINE_OF_TEXT = 18;
/** @type {["waiting" | "holding" | "gaveUp", Colour, string][]} */
const CROWDS = [["waiting", "amber", "waiting"], ["holding", "blue", "running"], ["gaveUp", "pink", "gave up"]];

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
      const [label, gap] = pen.isNarrow ? [26, 5] : [21, 12];
      const width = (pen.width - 2 * gap) / CROWDS.length;
      const pitch = Math.min(width / COLUMNS, (0.24 * pen.height) / ROWS / 1.2);
      const height = ROWS * 1.2 * pitch + label;
      const bars = frame.bars.filter((_, bar) => isShown[bar]);
      drawClusters(pen, { x: 0, y: LINE_OF_TEXT, width: pen.width, height: pen.height - height - gap - LINE_OF_TEXT }, bars, places, mostCores);
      for (const [place, [key, colour, words]] of CROWDS.entries()) {
        const box = { x: place * (width + gap), y: pen.height - height, width, height: height - label };
        drawCrowd(pen, box, colour, frame[key] / usersPerFigure, pitch);
        labelCrowd(pen, box, number(frame[key]), words);
      }
    },
  };
}

/**
 * @param {Cores[]} bars
 * @param {keyof Cores} key
 */
function total(bars, key) {
  return bars.reduce((sum, bar) => sum + bar[key], 0);
}

/** @param {Frame} frame */
function describe({ bars, waiting, gaveUp, arrived }) {
  const orphans = `Orphans hold ${percent(total(bars, "orphaned"), total(bars, "capacity"))} of the cores.`;
  return `${orphans}\n${number(gaveUp)} of ${counted(arrived, "user")} gave up; ${number(waiting)} waiting.`;
}

/**
 * A round whole number that is at least `least`, and not much more.
 * @param {number} least
 */
function roundAbove(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return Math.ceil(power * ([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((factor) => factor * power >= least) ?? 10));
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
    if (capacity === 0 && width >= 10 && box.height >= 70) pen.textUpwards("closed", x + width / 2, bottom - 4);
  }
  pen.rectangle("idle", box.x, bottom, box.width, 1);

  const placed = bars.map((bar, place) => ({ ...bar, place, left: box.x + place * pitch - gap / 2, top: Math.round(bottom - heightOf(bar.capacity)) - 1 }));
  const open = placed.filter((bar) => bar.capacity > 0);
  if (open.length === 0) return;
  drawCapacity(pen, open, pitch);

  // Each colour is named where it is deep enough to hold the word.
  const [orphaned, used] = [heightOf(total(open, "orphaned") / open.length), heightOf(total(open, "used") / open.length)];
  const middle = Math.max(40, box.x + (pitch * bars.length - gap) / 2);
  if (orphaned > 1.5 * LINE_OF_TEXT) pen.tag("orphans", middle, bottom - orphaned / 2);
  if (used > 1.5 * LINE_OF_TEXT) pen.tag("in use", middle, bottom - orphaned - used / 2);
}

/**
 * A line along the tops of the open clusters.
 * @param {Pen} pen
 * @param {(Cores & {place: number, left: number, top: number})[]} open
 * @param {number} pitch
 */
function drawCapacity(pen, open, pitch) {
  for (const [index, { place, left, top }] of open.entries()) {
    const next = open[index + 1];
    const step = next?.place === place + 1 ? [[left + pitch, next.top]] : [];
    pen.line("ink", [[left, top], [left + pitch, top], ...step], { width: 2 });
  }
  // The label stays above every bar, and a thread ties it to the line.
  const [thread, y] = [Math.max(0, Math.round(open[0].left)) + 0.5, Math.min(...open.map(({ top }) => top)) - 5];
  pen.line("ink", [[thread, y - 9], [thread, open[0].top]], { width: 1 });
  const taken = pen.text("capacity", thread + 4, y, { colour: "ink", weight: 600 });
  if (thread + taken < pen.width / 2) pen.text(counted(total(open, "capacity"), "core"), pen.width, y, { align: "right" });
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
  if (pen.isNarrow) pen.text(words, x, baseline + 11, { size: 10 });
  else pen.text(words, x + taken + 4, baseline, { size: 11.5 });
}
