// The worker that holds the open files. If it dies, another reads them again.

import { Outdated } from "../activity.js";
import { Died, Engine } from "../run/engine.js";

/** @import { Question, Source } from "../types.js" */
/** @import { Operations } from "../worker.js" */

export class Viewer {
  #engine = Engine.ofRust();
  /** @type {Source[]} */
  sources = [];

  /**
   * A new worker reads them, so that an error or a cancellation leaves the open files as they are.
   * @param {Source[]} sources
   * @param {{signal?: AbortSignal, onProgress?: (share: number) => void}} watcher
   * @returns {Promise<Question | undefined>}
   */
  async open(sources, { signal, onProgress }) {
    const engine = Engine.ofRust();
    const cancel = () => engine.end("it was cancelled");
    signal?.addEventListener("abort", cancel);
    engine.onProgress = (share) => onProgress?.(share);
    try {
      const question = await engine.call("open", sources);
      if (question) return question;
      this.#engine.end(new Died("other files were opened"));
      [this.#engine, this.sources, onProgress] = [engine, sources, undefined];
    } finally {
      signal?.removeEventListener("abort", cancel);
      if (engine !== this.#engine) cancel();
    }
  }

  /**
   * The same files, grown.
   * @param {Source[]} sources
   */
  async update(sources) {
    this.sources = sources;
    await this.call("open", sources);
  }

  /**
   * @template {keyof Operations} Name
   * @param {Name} operation
   * @param {Parameters<Operations[Name]>} inputs
   */
  async call(operation, ...inputs) {
    const asked = this.sources;
    try {
      return await this.#engine.call(operation, ...inputs);
    } catch (error) {
      if (!(error instanceof Died)) throw error;
      if (this.#engine.hasEnded) (this.#engine = Engine.ofRust()).call("open", this.sources).catch(() => {});
      // Other files may lack the columns that were asked about.
      return this.#engine.call(operation, ...inputs).catch((again) => Promise.reject(asked === this.sources ? again : new Outdated()));
    }
  }
}
