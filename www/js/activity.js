// What the page is doing: its status line, its progress bar, its errors, and the button that ends it.
// It does one long thing at a time.

import { byId, messageOf, showMessage } from "./dom.js";

const status = byId("status", HTMLElement);
const detail = byId("detail", HTMLElement);
const progress = byId("progress", HTMLProgressElement);
const problem = byId("error", HTMLElement);
const STARTERS = ["run", "hunt", "risk", "explain", "find-why", "hunt-others", "measure-risk", "quick-start", "guide-act"];
let busy = false;

/** The failure of work whose result nobody wants any more. It is not shown. */
export class Outdated extends Error {}

export function isBusy() {
  return busy;
}

/**
 * Shows `text` until `work` is over. The signal is aborted when the user presses the button.
 * @template T
 * @param {string} text
 * @param {"stop" | "cancel"} buttonId
 * @param {(signal: AbortSignal) => Promise<T>} work
 */
export async function during(text, buttonId, work) {
  if (busy) throw new Error("Something is under way. Stop it, or let it end, and then try again.");
  const [stopper, button] = [new AbortController(), byId(buttonId, HTMLButtonElement)];
  const show = (/** @type {boolean} */ on) => {
    busy = on;
    button.hidden = progress.hidden = !on;
    STARTERS.forEach((id) => (byId(id, HTMLButtonElement).disabled = on));
    dispatchEvent(new Event("activity"));
  };
  const starter = document.activeElement;
  button.onclick = () => stopper.abort();
  say(text);
  document.querySelectorAll("progress").forEach((bar) => bar.removeAttribute("value"));
  byId("welcome", HTMLElement).hidden = byId("question", HTMLElement).hidden = true;
  show(true);
  reveal("activity", "nearest");
  try {
    return await work(stopper.signal);
  } finally {
    show(false);
    // A button loses the keyboard's place when it is disabled or hidden.
    const isLost = document.activeElement === document.body || document.activeElement === button;
    const next = [starter, byId("find-why", HTMLElement)].find((own) => own?.getClientRects().length);
    if (isLost && starter !== document.body && next instanceof HTMLElement) next.focus({ preventScroll: true });
  }
}

/** @param {number} share */
export function advance(share) {
  progress.value = byId("guide-progress", HTMLProgressElement).value = share;
}

/**
 * This changes too often for a screen reader, so it is not part of the status.
 * @param {string} text
 */
export function describe(text) {
  detail.textContent = text;
  detail.hidden = !text;
}

/** @param {string} text */
export function say(text) {
  status.textContent = text;
  describe("");
}

/** @param {unknown} error */
export function complain(error) {
  if (error instanceof Outdated) return;
  showMessage(problem, messageOf(error));
  problem.hidden = false;
  dispatchEvent(new Event("complaint"));
  problem.scrollIntoView({ block: "center" });
}

/**
 * Does something that the user asked for, and shows why if it fails.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  problem.hidden = true;
  try {
    await action();
  } catch (error) {
    complain(error);
  }
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onClick(id, action) {
  byId(id, HTMLElement).addEventListener("click", () => attempt(action));
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onSubmit(id, action) {
  byId(id, HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(action);
  });
}

/**
 * Scrolls to a part of the page, unless a lesson is keeping its own picture in view.
 * @param {string} id
 * @param {ScrollLogicalPosition} block
 */
export function reveal(id, block) {
  if (!byId("app", HTMLElement).matches(".guided")) byId(id, HTMLElement).scrollIntoView({ block });
}
