// Leads the user through a lesson, and makes the first screen's offers.

import * as activity from "../activity.js";
import { byId, element } from "../dom.js";
import { Breeding } from "./breeding.js";
import { LESSONS, QUICK_START } from "./lessons.js";

/** @import { Replay } from "../results/replay.js" */
/** @import { Results } from "../results/results.js" */
/** @import { LiveRun } from "../run/live.js" */
/** @import { SetupForm } from "../setup/form.js" */
/** @import { Lesson, LessonStep } from "./lessons.js" */

export class Guide {
  #page;
  #breeding = new Breeding();
  /** @type {Lesson | undefined} */
  #lesson;
  #place = 0;
  /** The last search that a lesson started, so that a step can tell whether the one that it builds on is shown. */
  #shown = { search: "", sources: "" };

  /** @param {{form: SetupForm, results: Results, live: LiveRun, replay: Replay}} page */
  constructor(page) {
    this.#page = page;
    byId("lessons", HTMLElement).append(...LESSONS.map((lesson) => card(lesson, () => this.open(lesson.id))));
    activity.onClick("quick-start", () => this.#search(QUICK_START, false));
    activity.onClick("guide-act", () => this.#act());
    activity.onClick("guide-next", () => this.#turnTo(this.#place + 1));
    activity.onClick("guide-back", () => this.#turnTo(this.#place - 1));
    activity.onClick("guide-close", () => this.#leave(this.#page.results.sources.length === 0));
    activity.onClick("home", () => this.#leave(true));
  }

  /** @param {string | null} id */
  open(id) {
    this.#lesson = LESSONS.find((lesson) => lesson.id === id);
    if (id && !this.#lesson) throw new Error(`There is no lesson \`${id}\`; there are ${LESSONS.map((lesson) => lesson.id).join(", ")}.`);
    if (!this.#lesson) return;
    byId("welcome", HTMLElement).hidden = true;
    byId("guide", HTMLElement).hidden = false;
    byId("guide-title", HTMLElement).textContent = this.#lesson.title;
    this.#breeding.restart();
    this.#turnTo(0);
    scrollTo(0, 0);
  }

  /** @param {boolean} showsWelcome */
  #leave(showsWelcome) {
    byId("guide", HTMLElement).hidden = true;
    byId("welcome", HTMLElement).hidden = !showsWelcome;
    byId("overview", HTMLElement).classList.remove("guided");
    [this.#lesson, this.#breeding.isShown] = [undefined, false];
  }

  /** @param {number} place */
  #turnTo(place) {
    const steps = this.#lesson?.steps ?? [];
    this.#place = place;
    byId("guide-text", HTMLElement).textContent = steps[place].text;
    byId("guide-act", HTMLElement).textContent = steps[place].button;
    byId("guide-place", HTMLElement).textContent = `Step ${place + 1} of ${steps.length}`;
    byId("guide-back", HTMLElement).hidden = place === 0;
    byId("guide-next", HTMLElement).hidden = place + 1 === steps.length;
    byId("guide-title", HTMLElement).focus({ preventScroll: true });
    this.#stress("guide-act");
    this.#breeding.isShown = steps[place].breed !== undefined;
  }

  async #act() {
    const [step, { results, replay }] = [this.#lesson?.steps[this.#place], this.#page];
    if (!step) return;
    if (step.breed) this.#breeding.breed(step.breed);
    if (step.after && !this.#isShown(step.after) && !(await this.#search(step.after, false))) return;
    if (step.search && !(await this.#search(step.search, step.after !== undefined))) return;
    if (step.row === "replay") await replay.showLeading();
    if (step.row === "explain") await replay.explain();
    if (step.tab) results.tabs.show(step.tab);
    if (step !== this.#lesson?.steps[this.#place] || !step.then) return;
    byId("guide-text", HTMLElement).textContent = step.then;
    this.#stress("guide-next");
  }

  /** @param {string} id The button to press next. */
  #stress(id) {
    ["guide-act", "guide-next"].forEach((own) => byId(own, HTMLElement).classList.toggle("primary", own === id));
  }

  #sources() {
    return this.#page.results.sources.map(({ name, blob }) => `${name} ${blob.size}`).join();
  }

  /** @param {string} search */
  #isShown(search) {
    return this.#shown.search === search && this.#shown.sources === this.#sources();
  }

  /**
   * Gives whether it ran to its end.
   * @param {string} search As a link's query.
   * @param {boolean} isBeside Whether it is merged with what is shown.
   */
  async #search(search, isBeside) {
    const { form, live, results } = this.#page;
    const merge = byId("merge", HTMLInputElement);
    form.fill(new URLSearchParams(search));
    if (results.sources.length > 0) results.tabs.show("overview");
    merge.checked = isBeside;
    byId("overview", HTMLElement).classList.add("guided");
    const hasEnded = await live.start("search").finally(() => (merge.checked = false));
    if (hasEnded) this.#shown = { search, sources: this.#sources() };
    return hasEnded;
  }
}

/**
 * @param {Lesson} lesson
 * @param {() => void} onclick
 */
function card({ title, teaser, glyph }, onclick) {
  /** @type {(tag: string, name: string, value: string) => SVGElement} */
  const drawn = (tag, name, value) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    made.setAttribute(name, value);
    return made;
  };
  const picture = drawn("svg", "viewBox", "0 0 96 40");
  picture.ariaHidden = "true";
  picture.append(...glyph.map((path) => drawn("path", "d", path)));
  return element("button", { type: "button", onclick }, picture, element("strong", {}, title), element("span", { className: "hint" }, teaser));
}
