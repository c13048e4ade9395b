// The sentence that a result opens with.

import { byId } from "../dom.js";

/** @import { Findings, Report } from "../types.js" */

/**
 * Experiments say more than the rows do, so their findings come first.
 * @param {Report["headline"] | undefined} headline
 * @param {Findings | undefined} findings
 * @param {boolean} isOfSelection
 */
export function showAnswer(headline, findings, isOfSelection) {
  const ofRows = headline && `${isOfSelection ? "In the selection: " : ""}${headline.sentence}`;
  byId("answer-text", HTMLElement).textContent = findings?.headline ?? ofRows ?? "";
  byId("answer-aside", HTMLElement).textContent = (findings ? findings.unknown[0] : headline?.aside) ?? "";
  byId("answer", HTMLElement).hidden = !headline && !findings;
}
