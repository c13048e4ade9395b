// What a run leaves: its files, and the native commands that repeat and continue it.

import { onClick } from "../activity.js";
import { byId, download } from "../dom.js";
import { programOf } from "./simulator.js";

/** @import { Source } from "../types.js" */
/** @import { Saved } from "./store.js" */

export const PROGRAM_NAME = "my-model.js";

/**
 * The run's tuple file, with the study that wrote it.
 * @param {Saved} saved
 * @returns {Source & Required<Pick<Source, "setup">>}
 */
export function sourceOf({ plan, pieces, request: { setup } }) {
  const file = { name: `${plan.name}.study.toml`, text: plan.study };
  const blob = new Blob(pieces, { type: "text/csv" });
  return { name: `${plan.name}.csv`, blob, setup: { file, flags: [], traces: setup?.traces ?? [], code: setup?.code }, asked: setup };
}

export class Downloads {
  /** @type {Saved | undefined} */
  #saved;

  constructor() {
    const offer = (/** @type {string} */ id, /** @type {(saved: Saved) => [string, BlobPart]} */ file) =>
      onClick(id, () => {
        const [name, contents] = this.#saved ? file(this.#saved) : [];
        if (name && contents) download(name, new Blob([contents], { type: "application/octet-stream" }));
      });
    offer("download-tuples", (saved) => [`${saved.plan.name}.csv`, sourceOf(saved).blob]);
    offer("download-study", ({ plan }) => [`${plan.name}.study.toml`, plan.study]);
    offer("download-program", ({ request }) => [PROGRAM_NAME, programOf(request.setup?.code ?? "")]);
  }

  /** @param {Saved | undefined} saved Nothing while rows are being added, when a file would pass for the whole. */
  show(saved) {
    this.#saved = saved;
    ["download-tuples", "download-study"].forEach((id) => (byId(id, HTMLButtonElement).disabled = !saved));
    byId("download-program", HTMLElement).hidden = saved?.request.setup?.code === undefined;
    byId("command", HTMLElement).hidden = !saved;
    byId("repeating", HTMLElement).hidden = !saved?.plan.command;
    byId("command-text", HTMLElement).textContent = saved?.plan.command ?? "";
    byId("resume-text", HTMLElement).textContent = saved?.plan.resume ?? "";
  }
}
