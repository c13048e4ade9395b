// The pool: its rooms as boxes of computers, over a chart of the week.

import { timeOfMost, timesOf } from "./film.js";
import { drawStrip } from "./strip.js";
import { counted, number } from "./words.js";

/** @import { PoolFilm, PoolFrame, Scene } from "./film.js" */
/** @import { Box, Colour, Pen } from "./pen.js" */
/** @import { Strip } from "./strip.js" */
/** @typedef {{pitch: number, rows: number, lines: number[][]}} FloorPlan Each line has its rooms' widths, in cells. */

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/**
 * By a cell's digit. Any digit beyond these is an eviction.
 * @type {Colour[]}
 */
const STATES = ["empty", "idle", "blue", "green"];
/** The least and the most space between rooms, in cells. */
const [CORRIDOR, WIDEST_CORRIDOR] = [1, 3];

/**
 * @param {PoolFilm} film
 * @param {PoolFilm[]} films
 * @returns {Scene}
 */
export function poolScene(film, films) {
  const times = timesOf(film);
  const [firstDay, shown] = [Math.round(times[0]), film.frames[0].cells.length];
  /** @type {[Colour, "users" | "running" | "evicted"][]} */
  const lines = [["blue", "users"], ["green", "running"], ["fault", "evicted"]];
  /** @type {Strip} */
  const strip = {
    places: times.map((time) => (time - firstDay) / (film.days - firstDay)),
    series: lines.map(([colour, key]) => [colour, film.frames.map((frame) => frame[key])]),
    most: Math.max(1, ...films.flatMap((own) => own.frames.flatMap((frame) => lines.map(([, key]) => frame[key])))),
  };
  const weekday = (/** @type {number} */ day) => WEEKDAYS[(film.firstWeekday + day) % 7];
  const sample = shown < film.computers ? `, and ${number(shown)} of ${number(film.computers)} computers are shown` : "";
  return {
    legend: [["empty", "asleep"], ["idle", "idle"], ["blue", "with a user"], ["green", "on a task"], ["fault", "just evicted one"]],
    note: `A box is a room${sample}.${firstDay > 0 ? ` The last week of ${number(film.days)} days.` : ""}`,
    still: timeOfMost(film.frames, (frame) => frame.evicted),
    clock(time) {
      const hours = Math.round(24 * time);
      const day = Math.floor(hours / 24);
      return `day ${day}, ${weekday(day)} ${String(hours % 24).padStart(2, "0")}:00`;
    },
    describe: (frame) => describe(film.frames[frame]),
    draw(pen, frame) {
      const height = Math.min(34, 0.12 * pen.height);
      const y = pen.height - height - 15;
      const floor = { x: 2, y: 2, width: pen.width - 4, height: y - (pen.isNarrow ? 7 : 21) };
      const pitch = Math.min(...films.map((own) => floorPlan(pen, floor, own.rooms, Infinity).pitch));
      drawRooms(pen, floor, floorPlan(pen, floor, film.rooms, pitch), film.rooms, film.frames[frame].cells);
      if (!pen.isNarrow) pen.text(`computers, 0 to ${number(strip.most)}`, 0, y - 3);
      drawStrip(pen, { x: 0, y, width: pen.width, height }, strip, frame);
      for (let day = firstDay; day < film.days; day++) {
        const x = (pen.width * (day - firstDay + 0.5)) / (film.days - firstDay);
        pen.text(weekday(day).slice(0, pen.isNarrow ? 2 : 3), x, pen.height - 1, { align: "center" });
      }
    },
  };
}

/** @param {PoolFrame} frame */
function describe({ running, queued, evictions, wastedMwh }) {
  const waste = wastedMwh < 1 ? `${number(1000 * wastedMwh)} kWh` : `${number(wastedMwh, 2)} MWh`;
  return `${counted(running, "task")} running, ${number(queued)} queued.\n${counted(evictions, "eviction")} so far wasted ${waste}.`;
}

/**
 * Sets the rooms out in lines, like words, with the largest cells that fit.
 * @param {Pen} pen
 * @param {Box} box
 * @param {number[]} rooms
 * @param {number} largest The most that a cell may take.
 * @returns {FloorPlan}
 */
function floorPlan(pen, box, rooms, largest) {
  const cells = rooms.reduce((sum, room) => sum + room, 0);
  const usualRows = Math.max(1, Math.round(Math.sqrt(cells / rooms.length)));
  let pitch = pen.whole(Math.min(largest * 1.001, 28, Math.sqrt((box.width * Math.max(1, box.height)) / cells)));
  for (;;) {
    const smaller = pen.whole(0.97 * pitch);
    for (const rows of [0, -1, 1, -2, 2].map((more) => Math.max(1, usualRows + more))) {
      const lines = inLines(rooms.map((room) => Math.ceil(room / rows)), box.width / pitch);
      const fits = Math.max(...lines.flat()) * pitch <= box.width && (lines.length * (rows + CORRIDOR) - CORRIDOR) * pitch <= box.height;
      if (fits || smaller === pitch) return { pitch, rows, lines };
    }
    pitch = smaller;
  }
}

/**
 * @param {number[]} widths
 * @param {number} longest
 */
function inLines(widths, longest) {
  /** @type {number[][]} */
  const lines = [];
  let taken = Infinity;
  for (const width of widths) {
    if (taken + width > longest) {
      lines.push([]);
      taken = 0;
    }
    lines[lines.length - 1].push(width);
    taken += width + CORRIDOR;
  }
  return lines;
}

/**
 * @param {Pen} pen
 * @param {Box} box
 * @param {FloorPlan} plan
 * @param {number[]} rooms
 * @param {string} cells
 */
function drawRooms(pen, box, { pitch, rows, lines }, rooms, cells) {
  const [gap, wall] = [pitch > 2 ? pen.whole(0.18 * pitch) : 0, pen.whole(0.2 * pitch)];
  /** @type {(length: number, taken: number, count: number) => number} */
  const corridorFor = (length, taken, count) => Math.min(WIDEST_CORRIDOR * pitch, (length - taken * pitch) / Math.max(1, count - 1));
  const down = rows * pitch + corridorFor(box.height, rows * lines.length, lines.length);
  let [room, cell] = [0, 0];
  for (const [line, widths] of lines.entries()) {
    const corridor = corridorFor(box.width, widths.reduce((sum, width) => sum + width, 0), widths.length);
    let left = box.x;
    for (const columns of widths) {
      const [x, y, width, height] = [pen.whole(left), pen.whole(box.y + line * down), columns * pitch - gap, rows * pitch - gap];
      const around = (/** @type {Colour} */ colour, /** @type {number} */ by) => pen.rectangle(colour, x - by, y - by, width + 2 * by, height + 2 * by);
      around("idle", gap + wall);
      around("paper", gap);
      for (let seat = 0; seat < rooms[room]; seat++) {
        const colour = STATES[Number(cells[cell++])] ?? "fault";
        pen.rectangle(colour, x + Math.floor(seat / rows) * pitch, y + (seat % rows) * pitch, pitch - gap, pitch - gap);
      }
      left += columns * pitch + corridor;
      room++;
    }
  }
}
