// Tables and sections of a report.

import { element } from "./dom.js";

/** @import { Section } from "./types.js" */

/** A page that held many more would be slow to lay out. */
const MOST_ROWS = 400;
const LONG_NAME = 16;
/** A column with a longer phrase than this keeps some width, even where the table must then scroll. */
const LONG_PHRASE = 20;

/**
 * Lets a long name wrap between its words, so that it does not push the other columns out of sight.
 * @param {string | Node} cell
 * @returns {(string | Node)[]}
 */
export function wrappable(cell) {
  if (typeof cell !== "string" || cell.split(" ", 1)[0].length <= LONG_NAME) return [cell];
  return cell.split(/(?<=[a-z])(?=[A-Z])|(?<=_)/).flatMap((word) => [word, element("wbr", {})]).slice(0, -1);
}

/**
 * A line that ends in a command shows it as code.
 * @param {string} line
 */
function paragraph(line) {
  const start = line.indexOf(": native-run ") + 2;
  return element("p", {}, ...(start < 2 ? [line] : [line.slice(0, start), element("code", {}, line.slice(start))]));
}

/**
 * It scrolls within its own frame, by keyboard too.
 * @param {string} name
 * @param {(string | Node)[][]} rows A heading row first.
 */
export function table(name, [heading = [], ...all]) {
  const rows = all.slice(0, MOST_ROWS);
  const isFigure = (/** @type {string | Node} */ cell) => typeof cell === "string" && /^([-+]?\d[-+\d.,e%]*( ± \S+)?|)$/.test(cell);
  const isPhrase = (/** @type {string | Node} */ cell) => typeof cell === "string" && cell.length > LONG_PHRASE && cell.includes(" ");
  const classOf = (/** @type {(string | Node)[]} */ cells) => (cells.every(isFigure) ? "figure" : cells.some(isPhrase) ? "phrase" : "");
  const classes = heading.map((_, column) => classOf(rows.map((row) => row[column])));
  const head = element("tr", {}, ...heading.map((cell, column) => element("th", { scope: "col", className: classes[column] }, ...wrappable(cell))));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell, column) => element("td", { className: classes[column] }, ...wrappable(cell)))));
  const whole = element("table", { ariaLabel: name }, element("thead", {}, head), element("tbody", {}, ...body));
  const cut = all.length > MOST_ROWS ? element("p", { className: "hint" }, `The first ${MOST_ROWS} of ${all.length} rows.`) : "";
  return element("div", { className: "scroller", tabIndex: 0, role: "group", ariaLabel: name }, whole, cut);
}

/**
 * @param {Omit<Section, "topic">} section
 * @param {boolean} [isWide]
 */
export function panel({ heading, lines, table: rows }, isWide = true) {
  const parts = [...lines.map(paragraph), ...(rows.length > 0 ? [table(heading, rows)] : [])];
  return element("section", { className: isWide ? "panel whole" : "panel" }, element("h2", {}, heading), ...parts);
}
