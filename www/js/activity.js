// The line that says what the page is doing, its progress bar, and its errors.

import { byId, messageOf } from "./dom.js";

const status = byId("status", HTMLElement);
const detail = byId("detail", HTMLElement);
const progress = byId("progress", HTMLProgressElement);
const problem = byId("error", HTMLElement);

/** @param {string} text */
export function begin(text) {
  end(text);
  progress.removeAttribute("value");
  progress.hidden = false;
  reveal();
}

/** @param {number} share */
export function advance(share) {
  progress.value = share;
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
export function end(text) {
  status.textContent = text;
  describe("");
  progress.hidden = true;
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
    problem.textContent = messageOf(error);
    problem.hidden = false;
    reveal();
  }
}

/** On a narrow screen the results are below the form. */
function reveal() {
  byId("activity", HTMLElement).scrollIntoView({ block: "nearest" });
}
