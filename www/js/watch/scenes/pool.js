// The pool: its rooms as blocks of computers, over a chart of the week.

import { timeOfMost, timesOf } from "./film.js";
import { drawStrip } from "./strip.js";
import { counted, number } from "./words.js";

/** @import { PoolFilm, PoolFrame, Scene } from "./film.js" */
/** @import { Box, Colour, Pen } from "./pen.js" */
/** @import { Strip } from "./strip.js" */
/** @typedef {{pitch: number, rows: number, corners: number[][]}} FloorPlan Each room's corner, counted in cells. */

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/**
 * By a cell's digit. Any digit beyond these is an eviction.
 * @type {Colour[]}
 */
const STATES = ["empty", "idle", "blue", "green"];
/** Between rooms, in cells. */
const CORRIDOR = 0.7;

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
    times,
    series: lines.map(([colour, key]) => [colour, film.frames.map((frame) => frame[key])]),
    span: [firstDay, film.days],
    most: Math.max(1, ...films.flatMap((own) => own.frames.flatMap((frame) => lines.map(([, key]) => frame[key])))),
  };
  const weekday = (/** @type {number} */ day) => WEEKDAYS[(film.firstWeekday + day) % 7];
  const sample = shown < film.computers ? `, and ${number(shown)} of ${number(film.computers)} computers are shown` : "";
  return {
    legend: [["empty", "asleep"], ["idle", "idle"], ["blue", "with a user"], ["green", "on a task"], ["fault", "evicted one this hour"]],
    note: `A block is a room${sample}.${firstDay > 0 ? ` This is the last week of ${number(film.days)} days.` : ""}`,
    still: timeOfMost(film.frames, (frame) => frame.evicted),
    clock(time) {
      const hours = Math.round(24 * time);
      const day = Math.floor(hours / 24);
      return `day ${day}, ${weekday(day)} ${String(hours % 24).padStart(2, "0")}:00`;
    },
    describe: (frame) => describe(film.frames[frame]),
    draw(pen, frame) {
      const height = Math.min(40, 0.14 * pen.height);
      const y = pen.height - height - 15;
      const floor = { x: 0, y: 0, width: pen.width, height: y - 6 };
      const pitch = Math.min(...films.map((own) => floorPlan(pen, floor, own.rooms, Infinity).pitch));
      drawRooms(pen, floorPlan(pen, floor, film.rooms, pitch), film.rooms, film.frames[frame].cells);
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
  return `${counted(running, "task")} running and ${number(queued)} queued. So far ${counted(evictions, "eviction")} wasted ${waste}.`;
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
      const corners = [];
      let [x, y, widest] = [0, 0, 0];
      for (const room of rooms) {
        const columns = Math.ceil(room / rows);
        if (x > 0 && (x + columns) * pitch > box.width) [x, y] = [0, y + rows + CORRIDOR];
        corners.push([x, y]);
        [x, widest] = [x + columns + CORRIDOR, Math.max(widest, columns)];
      }
      const fits = widest * pitch <= box.width && (y + rows) * pitch <= box.height;
      if (fits || smaller === pitch) return { pitch, rows, corners };
    }
    pitch = smaller;
  }
}

/**
 * @param {Pen} pen
 * @param {FloorPlan} plan
 * @param {number[]} rooms
 * @param {string} cells
 */
function drawRooms(pen, { pitch, rows, corners }, rooms, cells) {
  const size = pitch - (pitch > 2 ? pen.whole(0.18 * pitch) : 0);
  let cell = 0;
  for (const [room, [left, top]] of corners.entries()) {
    for (let seat = 0; seat < rooms[room]; seat++) {
      const colour = STATES[Number(cells[cell++])] ?? "fault";
      pen.rectangle(colour, (left + Math.floor(seat / rows)) * pitch, (top + (seat % rows)) * pitch, size, size);
    }
  }
}
