// Keeps what is typed into the editor. Every tab shares one list of drafts, and each remembers what it was showing.

/** @typedef {{code: string, study: string, isForeign: boolean}} Draft It is foreign from when a link or a file brings it until it is run. */
/** @typedef {Draft & {typedAt: number}} TypedDraft */
/** @typedef {{draft: Draft, isOpen: boolean, address: string}} TabState */

const [DRAFTS_KEY, TAB_KEY] = ["antifit-drafts", "antifit-editor"];
const MOST_KEPT = 20;

/** @type {(one: Draft, other: Draft) => boolean} */
export const areSame = (one, other) => one.code === other.code && one.study === other.study;

/** @param {Partial<Draft> | null | undefined} value */
const isDraft = (value) => typeof value?.code === "string" && typeof value.study === "string";

export class Drafts {
  /** @type {TypedDraft[]} */
  #drafts = [];
  /** Where storage is blocked or full, drafts last as long as the page. */
  areStored = true;

  /** The latest comes first. */
  all() {
    try {
      if (this.areStored) this.#drafts = JSON.parse(localStorage.getItem(DRAFTS_KEY) ?? "[]").filter(isDraft);
    } catch {
      // The next `keep` finds out whether storage works.
    }
    return this.#drafts;
  }

  /**
   * A draft replaces only the one that it was edited from, so neither a link nor another tab can destroy one.
   * @param {Draft} draft
   * @param {Draft} before
   */
  keep(draft, before) {
    const others = this.all().filter((other) => !areSame(other, before) && !areSame(other, draft));
    this.#drafts = [{ ...draft, typedAt: Date.now() }, ...others].slice(0, MOST_KEPT);
    try {
      localStorage.setItem(DRAFTS_KEY, JSON.stringify(this.#drafts));
    } catch {
      this.areStored = false;
    }
  }

  /** @param {Draft} draft */
  has(draft) {
    return this.all().some((other) => areSame(other, draft));
  }
}

/** @returns {TabState | undefined} */
export function recallTab() {
  try {
    const state = JSON.parse(sessionStorage.getItem(TAB_KEY) ?? "null");
    return isDraft(state?.draft) ? state : undefined;
  } catch {
    return undefined;
  }
}

/** @param {TabState} state */
export function keepTab(state) {
  try {
    sessionStorage.setItem(TAB_KEY, JSON.stringify(state));
  } catch {
    // A reload then shows the latest draft.
  }
}
