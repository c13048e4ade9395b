// The form's three questions: what each asks of this study, what counts as failure, and the command for each.

import { commandOf, describeStudy } from "antifit";
import { byId, messageOf } from "../dom.js";
import { estimateSoon } from "./estimate.js";
import { isSearched } from "./parameters.js";

/** @import { Setup, StudyDescription } from "../types.js" */
/** @typedef {Record<"search" | "hunt" | "risk", Setup>} Questions */

/** @type {Record<string, string>} */
const ASKED_BY_ALGORITHM = {
  sweep: "Every combination, in turn",
  hunt: "The study's hunt, as rows",
  risk: "The study's draws, as rows",
};

/**
 * Gives the search's study, if it can be run.
 * @param {Questions} setups
 * @param {() => number} workers
 */
export function showQuestions(setups, workers) {
  const [search, hunt, risk] = [setups.search, setups.hunt, setups.risk].map((setup) => tried(() => /** @type {StudyDescription} */ (describeStudy(setup))));
  const isInverted = setups.search.flags.some(([flag]) => flag === "invert");
  if (search.value) showSearch(search.value, isInverted);
  byId("threshold", HTMLInputElement).placeholder = isInverted ? "" : String(hunt.value?.settings.threshold ?? "");
  byId("risk-draws", HTMLElement).textContent = risk.value ? drawsOf(risk.value) : "";

  const command = (/** @type {Setup} */ setup) => Object.values(tried(() => commandOf(setup)))[0];
  byId("form-command", HTMLElement).textContent = command(setups.search);
  for (const kind of /** @type {const} */ (["hunt", "risk"])) {
    byId(`${kind}-command`, HTMLElement).textContent = command(setups[kind]).replace("-SEED.study", `-SEED-${kind}.study`);
  }

  /** @param {typeof hunt} inquiry */
  const sizeOf = ({ value, problem = "" }) => {
    if (isInverted) return "Not while the search is inverted";
    if (value) return Number(value.settings.budget);
    if (problem.includes("give --threshold")) return "Needs a threshold of failure";
    // The search's line has room for what is wrong with all three.
    return search.value ? problem : "";
  };
  const isInquiry = ["hunt", "risk"].includes(String(search.value?.settings.algorithm));
  estimateSoon(setups.search, workers, { search: isInquiry ? Number(search.value?.settings.budget) : undefined, hunt: sizeOf(hunt), risk: sizeOf(risk) });
  return search.value;
}

/**
 * @template T
 * @param {() => T} work
 * @returns {{value?: T, problem?: string}}
 */
function tried(work) {
  try {
    return { value: work() };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/**
 * @param {StudyDescription} study
 * @param {boolean} isInverted
 */
function showSearch({ settings: { objectives, algorithm } }, isInverted) {
  const usual = objectives.length > 1 ? "What are the best trade-offs?" : `What is the ${isInverted ? "best" : "worst"} case?`;
  byId("run-question", HTMLElement).textContent = ASKED_BY_ALGORITHM[algorithm] ?? usual;
  byId("failure-title", HTMLElement).textContent = objectives.length > 1 ? "Objectives (the first sets failure)" : "What counts as failure";
  byId("threshold-side", HTMLElement).textContent = objectives[0].startsWith("min:") ? "below" : "above";
}

/**
 * A risk from even draws is easily taken for the chance in real life.
 * @param {StudyDescription} study
 */
function drawsOf({ parameters }) {
  const drawn = parameters.filter(isSearched);
  const even = drawn.filter(({ distribution }) => distribution === null).length;
  if (even === 0) return "";
  return even === drawn.length ? "With no distributions, Risk draws evenly from the ranges." : `Risk draws ${even} of ${drawn.length} parameters evenly, for lack of a distribution.`;
}
