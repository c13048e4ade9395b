// What a pointer or the keyboard does on a chart: tooltips, picking a mark, and brushing.

import { element } from "../dom.js";

/** @import { Area, Condition, Mark, RowPlace } from "../types.js" */
/** @import { Figure } from "./figure.js" */

/**
 * @typedef {object} Actions
 * @property {(conditions: Condition[], from: Figure, isSettled: boolean) => void} [select]
 * @property {(place: RowPlace) => void} [openRow]
 * @property {(index: number) => void} [point] Told of the mark that is pointed at.
 */

/** A shorter move is a click. */
const LEAST_DRAG = 5;
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };

/**
 * @param {HTMLElement} box
 * @param {Area} area
 */
export function placed(box, [left, top, right, bottom]) {
  Object.assign(box.style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` });
  return box;
}

/**
 * @param {Figure} figure
 * @param {Actions} actions
 */
export function followPointer(figure, { select, openRow, point }) {
  const { plot } = figure;
  const tooltip = element("div", { className: "tooltip", ariaLive: "polite" });
  const ring = element("div", { className: "pointed", hidden: true });
  plot.append(ring, tooltip);
  /** @type {number | undefined} */
  let pointed;
  /** @type {{from: [number, number], conditions?: Condition[]} | undefined} */
  let drag;

  /** @returns {Mark | undefined} */
  const mark = () => (pointed === undefined ? undefined : figure.picture?.mark(pointed));
  /** @type {(event: PointerEvent) => [number, number]} */
  const where = ({ clientX, clientY }) => [clientX - plot.getBoundingClientRect().left, clientY - plot.getBoundingClientRect().top];

  /** @param {number | undefined} index */
  function show(index) {
    if (index === pointed) return;
    pointed = index;
    if (index !== undefined) point?.(index);
    const { area, facts = [] } = mark() ?? {};
    ring.hidden = !area;
    tooltip.replaceChildren(...facts.map(([label, text]) => element("div", {}, `${label}: `, element("strong", {}, text))));
    if (!area) return;
    const { left, right, top } = placed(ring, area).getBoundingClientRect();
    const x = Math.max(4, Math.min((left + right - tooltip.offsetWidth) / 2, innerWidth - tooltip.offsetWidth - 20));
    Object.assign(tooltip.style, { left: `${x}px`, top: `${Math.max(4, top - tooltip.offsetHeight - 4)}px` });
  }

  function pick() {
    const { row, selects = [] } = mark() ?? {};
    if (row) openRow?.(row);
    else if (selects.length > 0) select?.(selects, figure, true);
  }

  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !(event.target instanceof HTMLCanvasElement)) return;
    drag = { from: where(event) };
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    const [at, { picture }] = [where(event), figure];
    const isFar = drag && Math.hypot(at[0] - drag.from[0], at[1] - drag.from[1]) > LEAST_DRAG;
    if (drag && select && (drag.conditions || (isFar && picture?.canBrush(...drag.from)))) {
      show(undefined);
      select((drag.conditions = /** @type {Condition[]} */ (picture?.brushed(...drag.from, ...at) ?? [])), figure, false);
    } else {
      show(picture?.markNear(...at));
      plot.style.cursor = select && picture?.canBrush(...at) ? "crosshair" : "";
    }
  });
  plot.addEventListener("pointerup", (event) => {
    const ended = drag;
    drag = undefined;
    if (ended?.conditions) return select?.(ended.conditions, figure, true);
    if (!ended) return;
    // A finger cannot hover, so its first tap shows the tooltip and its second picks.
    const [before, index] = [pointed, figure.picture?.markNear(...where(event))];
    show(index);
    if (event.pointerType !== "touch" || before === index) pick();
  });
  plot.addEventListener("pointercancel", () => {
    if (drag?.conditions) select?.(drag.conditions, figure, true);
    drag = undefined;
  });
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || show(undefined));
  plot.addEventListener("blur", () => show(undefined));
  plot.addEventListener("wheel", () => show(undefined), { passive: true });
  plot.addEventListener("keydown", (event) => {
    const count = figure.picture?.marks() ?? 0;
    if (event.target !== plot || count === 0) return;
    if (event.key in STEPS) show(Math.max(0, Math.min((pointed ?? -1) + STEPS[event.key], count - 1)));
    else if (event.key === "Enter") pick();
    else if (event.key === "Escape") show(undefined);
    else return;
    event.preventDefault();
  });
}
