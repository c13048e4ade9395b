// Leads the user through a lesson, and makes the first screen's offers.

import * as activity from "../activity.js";
import { byId, drawn, element } from "../dom.js";
import { Breeding } from "./breeding.js";
import { LESSONS, QUICK_START } from "./lessons.js";
import { Opening } from "./opening.js";
import { Spotlight } from "./spotlight.js";

/** @import { Questions } from "../results/questions.js" */
/** @import { Results } from "../results/results.js" */
/** @import { LiveRun } from "../run/live.js" */
/** @import { SetupForm } from "../setup/form.js" */
/** @import { Replay } from "../watch/replay.js" */
/** @import { Lesson, LessonRun, LessonStep } from "./lessons.js" */

const OPENING = "#opening";

export class Guide {
  #page;
  #breeding = new Breeding();
  #opening = new Opening();
  #spotlight = new Spotlight((selector) => this.#pictured(selector));
  /** @type {Lesson | undefined} */
  #lesson;
  #place = 0;
  /** The picture that was last on show, which stays until a step has its own. */
  #picture = OPENING;
  /** The last run that a lesson started, so that a step can tell whether the one that it builds on is shown. */
  #shown = { run: "", sources: "" };

  /** @param {{form: SetupForm, results: Results, live: LiveRun, replay: Replay, questions: Questions}} page */
  constructor(page) {
    this.#page = page;
    byId("lessons", HTMLElement).append(...LESSONS.map((lesson) => card(lesson, () => activity.attempt(() => this.open(lesson.id)))));
    activity.onClick("quick-start", () => this.#run(QUICK_START, false));
    activity.onClick("guide-act", () => this.#act());
    activity.onClick("guide-next", () => this.#turnTo(this.#place + 1));
    activity.onClick("guide-back", () => this.#turnTo(this.#place - 1));
    activity.onClick("guide-stop", () => byId("stop", HTMLElement).click());
    activity.onClick("guide-onward", () => (this.#following() ? this.open(this.#following()?.id ?? null) : this.#writeOwn()));
    ["guide-close", "guide-explore"].forEach((id) => activity.onClick(id, () => this.#leave(this.#page.results.sources.length === 0)));
    activity.onClick("home", () => this.#leave(true));
    addEventListener("activity", () => (byId("guide-busy", HTMLElement).hidden = !activity.isBusy()));
  }

  /** @param {string | null} id */
  open(id) {
    const lesson = (this.#lesson = LESSONS.find((own) => own.id === id));
    if (id && !lesson) throw new Error(`There is no lesson \`${id}\`; there are ${LESSONS.map((own) => own.id).join(", ")}.`);
    if (!lesson) return;
    byId("welcome", HTMLElement).hidden = true;
    byId("guide", HTMLElement).hidden = false;
    byId("app", HTMLElement).classList.add("guided");
    byId("guide-title", HTMLElement).textContent = lesson.title;
    this.#breeding.restart();
    this.#opening.hide();
    byId("app", HTMLElement).classList.add("unbegun");
    this.#turnTo(0);
  }

  #following() {
    return LESSONS[LESSONS.findIndex((own) => own === this.#lesson) + 1];
  }

  #writeOwn() {
    this.#leave(false);
    const menu = byId("model", HTMLSelectElement);
    menu.value = "own:";
    menu.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** @param {boolean} showsWelcome */
  #leave(showsWelcome) {
    byId("guide", HTMLElement).hidden = true;
    byId("welcome", HTMLElement).hidden = !showsWelcome;
    byId("app", HTMLElement).classList.remove("guided", "unbegun");
    [this.#lesson, this.#breeding.isShown] = [undefined, false];
    this.#opening.hide();
    this.#spotlight.aim([]);
    scrollTo(0, 0);
  }

  /** @param {string} selector */
  #pictured(selector) {
    this.#picture = selector;
    if (selector !== OPENING) this.#opening.hide();
  }

  /** @param {number} place One beyond the last step is the ending. */
  #turnTo(place) {
    if (!this.#lesson) return;
    const { steps, ending, opening } = this.#lesson;
    if (place === 0 && opening) {
      this.#picture = OPENING;
      this.#opening.show(opening).catch(activity.complain);
    }
    const step = steps.at(place);
    this.#place = place;
    byId("guide-text", HTMLElement).textContent = step?.text ?? ending.learnt;
    byId("guide-act", HTMLElement).textContent = step?.button ?? "";
    byId("guide-place", HTMLElement).textContent = step ? `Step ${place + 1} of ${steps.length}` : "What you learnt";
    byId("guide-back", HTMLElement).hidden = place === 0;
    byId("guide-act", HTMLElement).hidden = byId("guide-next", HTMLElement).hidden = !step;
    this.#showEnding(step ? undefined : ending);
    byId("guide-title", HTMLElement).focus({ preventScroll: true });
    this.#stress("guide-act");
    // The demonstration needs no run, so its picture is there before the step's button is pressed.
    if (step?.breed) this.#breeding.isShown = true;
    else if (!this.#lesson.steps[0].breed) this.#breeding.isShown = false;
    // These words are not about a replay's switches, and on a phone they may need that room.
    const earlier = this.#picture === "#watch" ? "#player" : this.#picture;
    this.#spotlight.aim([step?.breed ? step.picture : earlier]);
  }

  /** @param {Lesson["ending"] | undefined} ending */
  #showEnding(ending) {
    byId("guide-ending", HTMLElement).hidden = !ending;
    if (!ending) return;
    byId("guide-onward", HTMLElement).textContent = this.#following() ? `Next: ${this.#following().title}` : "Try a model of your own";
    byId("guide-explore", HTMLElement).textContent = "Explore these results";
    Object.assign(byId("guide-manual", HTMLAnchorElement), { href: `manual/${ending.page}`, textContent: `Manual: ${ending.topic}` });
  }

  async #act() {
    const [lesson, place] = [this.#lesson, this.#place];
    const step = lesson?.steps[place];
    if (!step) return;
    this.#spotlight.aim([step.picture, this.#picture, "#activity"]);
    if (!step.breed) byId("app", HTMLElement).classList.remove("unbegun");
    // A step's replay is no long activity, but must not be started twice.
    const act = byId("guide-act", HTMLButtonElement);
    act.disabled = true;
    const isDone = await this.#perform(step).finally(() => (act.disabled = activity.isBusy()));
    if (!isDone || lesson !== this.#lesson || place !== this.#place) return;
    if (step.then) byId("guide-text", HTMLElement).textContent = step.then;
    if (step.then) this.#stress("guide-next");
    this.#spotlight.aim([step.picture, this.#picture]);
  }

  /**
   * Gives whether it was not stopped.
   * @param {LessonStep} step
   */
  async #perform({ breed, after, run, isBeside = false, explains, watches, turns, plots, tab, unfolds = false }) {
    const { results, replay, questions } = this.#page;
    if (breed) this.#breeding.breed(breed);
    results.unfold(unfolds);
    if (after && !this.#isShown(after) && !(await this.#run(after, false))) return false;
    if (run && !(await this.#run(run, isBeside))) return false;
    if (explains) await questions.findWhy();
    if (explains && !results.confirmed?.findings.is_over) return false;
    const mode = results.confirmed?.findings.modes.find(({ card: { causes } }) => String(causes) === String(watches));
    if (mode) await replay.showMode(mode.card);
    else if (watches) await replay.showLeading();
    if (turns) await replay.turn(...turns);
    if (tab) results.tabs.show(tab);
    if (plots) await results.plot.choose(plots);
    return true;
  }

  /** @param {string} id The button to press next. */
  #stress(id) {
    ["guide-act", "guide-next"].forEach((own) => byId(own, HTMLElement).classList.toggle("primary", own === id));
  }

  #sources() {
    return this.#page.results.sources.map(({ name, blob }) => `${name} ${blob.size}`).join();
  }

  /** @param {LessonRun} run */
  #isShown(run) {
    return this.#shown.run === JSON.stringify(run) && this.#shown.sources === this.#sources();
  }

  /**
   * Gives whether it ran to its end.
   * @param {LessonRun} run
   * @param {boolean} isBeside Whether it is merged with what is shown.
   */
  async #run(run, isBeside) {
    const { form, live, results } = this.#page;
    const merge = byId("merge", HTMLInputElement);
    form.fill(new URLSearchParams(run.query), false);
    if (results.sources.length > 0 && run.kind === "search") results.tabs.show("overview");
    merge.checked = isBeside;
    const hasEnded = await live.start(run.kind).finally(() => (merge.checked = false));
    if (hasEnded) this.#shown = { run: JSON.stringify(run), sources: this.#sources() };
    return hasEnded;
  }
}

/**
 * @param {Lesson} lesson
 * @param {() => void} onclick
 */
function card({ title, teaser, glyph }, onclick) {
  const picture = drawn("svg", { viewBox: "0 0 96 40", "aria-hidden": "true" }, ...glyph.map((d) => drawn("path", { d })));
  return element("button", { type: "button", onclick }, picture, element("strong", {}, title), element("span", { className: "hint" }, teaser));
}
