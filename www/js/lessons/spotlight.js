// Keeps a lesson's picture on the screen with its words, while the page changes around it.

import { byId } from "../dom.js";

const MARGIN = 8;

export class Spotlight {
  #app = byId("app", HTMLElement);
  #guide = byId("guide", HTMLElement);
  /**
   * Selectors, of which the first that is on show is the picture.
   * @type {string[]}
   */
  #wanted = [];
  #isFollowing = false;
  #onShown;

  /** @param {(selector: string) => void} onShown */
  constructor(onShown) {
    this.#onShown = onShown;
    // In a frame of its own, since following may itself change a size.
    const watcher = new ResizeObserver(() => requestAnimationFrame(() => this.#follow()));
    [this.#app, this.#guide].forEach((part) => watcher.observe(part));
    // A user who looks elsewhere, or is shown an error, is left there until the next step.
    const release = (/** @type {Event} */ { target }) => (this.#isFollowing &&= target instanceof Node && this.#guide.contains(target));
    ["wheel", "pointerdown", "keydown", "complaint"].forEach((name) => addEventListener(name, release, { passive: true }));
  }

  /** @param {string[]} wanted */
  aim(wanted) {
    [this.#wanted, this.#isFollowing] = [wanted, true];
    this.#follow();
  }

  #follow() {
    const isOnShow = (/** @type {string} */ selector) => document.querySelector(selector)?.getClientRects().length;
    const selector = this.#wanted.find(isOnShow);
    const found = selector ? document.querySelector(selector) : null;
    const picture = found instanceof HTMLCanvasElement ? found.closest("figure") : found;
    document.querySelectorAll(".pictured").forEach((old) => old === picture || old.classList.remove("pictured"));
    if (!selector || !picture) return;
    this.#onShown(selector);
    picture.classList.add("pictured");
    const covered = getComputedStyle(this.#guide).position === "fixed" ? this.#guide.offsetHeight : 0;
    this.#app.style.setProperty("--guide-height", `${covered}px`);
    if (!this.#isFollowing) return;

    // It starts from as far up the page as leaves room for the whole picture.
    const { top, bottom } = picture.getBoundingClientRect();
    const above = [document.body, byId("answer", HTMLElement), picture.closest(".panel")].filter((part) => part?.getClientRects().length);
    const starts = above.map((part) => part?.getBoundingClientRect().top ?? top);
    scrollBy(0, (starts.find((start) => start <= top && bottom - start + 2 * MARGIN <= innerHeight - covered) ?? top) - MARGIN);
  }
}
