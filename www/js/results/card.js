// One failure mode as a card: its rule in words, what restoring each cause does, and its share of the risk.

import { button, element } from "../dom.js";
import { panel, wrappable } from "../tables.js";

/** @import { Card, Dots, Mode } from "../types.js" */

/**
 * A box over a stretch of its track.
 * @param {string} className
 * @param {[number, number]} stretch As shares of the track.
 */
function over(className, [from, to]) {
  const box = element("span", { className });
  Object.assign(box.style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
  return box;
}

/** @param {Dots} dots */
function restoring({ caption, failing, dots }) {
  const line = (/** @type {Dots["dots"][number]} */ { label, text, fails, place, interval }) => {
    const marks = [failing && over("failing", failing), interval && over("interval", interval), place !== null && over("dot", [place, place])];
    const track = element("span", { className: "track", ariaHidden: "true" }, ...marks.filter((mark) => mark instanceof Node));
    const state = fails ? "fails" : place === null ? "unknown" : "holds";
    return element("li", { className: state }, element("span", {}, ...wrappable(label)), track, element("span", { className: "outcome" }, text));
  };
  const heading = element("figcaption", {}, element("strong", {}, "What restoring each cause does"), element("span", { className: "hint whole" }, `Along the line: ${caption}.`));
  return element("figure", { className: "restoring" }, heading, element("ul", {}, ...dots.map(line)));
}

/** @param {Card["share"]} share */
function shareOfRisk(share) {
  if (!share) return element("p", { className: "share unknown hint" }, "Share of the risk: not measured");
  return element("p", { className: "share" }, element("span", { className: "track", ariaHidden: "true" }, over("bar", [0, share[0]])), share[1]);
}

/**
 * @param {Mode} mode
 * @param {HTMLElement | undefined} boundary Its chart.
 * @param {{onWatch: () => void, isOpen: boolean, onToggle: (isOpen: boolean) => void}} state Whether its details are open.
 */
export function cardOf({ card, meanings }, boundary, { onWatch, isOpen, onToggle }) {
  const watch = card.example ? button("Watch this mode", onWatch, { className: "", ariaLabel: `Watch this mode: ${card.title}` }) : "";
  const head = element("div", { className: "row spread" }, element("h3", { className: "eyebrow" }, card.title), shareOfRisk(card.share));
  const meaning = (/** @type {string[]} */ [name, text]) => element("p", { className: "hint" }, element("strong", {}, name), `: ${text}`);
  const rule = element("p", { className: "rule" }, "Rule: ", element("code", {}, card.rule));
  const figures = card.details ? panel({ ...card.details, lines: card.details.lines.filter((line) => line !== `Rule: ${card.rule}`) }) : "";
  const details = element("details", { open: isOpen }, element("summary", {}, card.details ? "The rule, its figures and its command" : "The rule"), rule, figures);
  details.addEventListener("toggle", () => onToggle(details.open));
  const words = element(
    "div",
    { className: "words" },
    ...card.doubts.map((line) => element("p", { className: "note" }, line)),
    card.restoring.dots.length > 0 ? restoring(card.restoring) : "",
    ...card.evidence.map((line) => element("p", {}, line)),
    ...meanings.map(meaning),
    element("div", { className: "row" }, watch),
  );
  const body = element("div", { className: "body" }, words, boundary ?? "");
  return element("article", { className: "panel card", ariaLabel: card.title }, head, element("p", { className: "sentence" }, card.words), body, details);
}
