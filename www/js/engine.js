// The page's handle on one worker.

/** @import { Operations } from "./worker.js" */

export class Engine {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #calls = new Map();
  #nextId = 0;
  /** @type {Error | undefined} */
  #ended;
  /** @type {(share: number) => void} */
  onProgress = () => {};

  /** @param {WebAssembly.Module} module Compiled once, for every worker. */
  constructor(module) {
    this.#worker.postMessage({ module });
    this.#worker.addEventListener("error", ({ message }) => this.end(`a worker failed: ${message ?? "it did not load"}`));
    this.#worker.addEventListener("message", ({ data: { id, result, error, fatal, progress } }) => {
      if (progress !== undefined) return this.onProgress(progress);
      if (fatal) return this.end(`a worker crashed, perhaps for lack of memory (${error})`);
      const call = this.#calls.get(id);
      this.#calls.delete(id);
      if (error === undefined) call?.resolve(result);
      else call?.reject(new Error(error));
    });
  }

  get hasEnded() {
    return this.#ended !== undefined;
  }

  /**
   * Calls are carried out in the order that they are made.
   * @template {keyof Operations} Name
   * @param {Name} operation
   * @param {Parameters<Operations[Name]>} inputs
   * @returns {Promise<ReturnType<Operations[Name]>>}
   */
  call(operation, ...inputs) {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      this.#calls.set(this.#nextId, { resolve, reject });
      this.#worker.postMessage({ id: this.#nextId++, operation, inputs });
    });
  }

  /**
   * Stops the worker at once, and fails the calls that are open.
   * @param {string} reason
   */
  end(reason) {
    const ended = (this.#ended ??= new Error(reason));
    this.#worker.terminate();
    this.#calls.forEach(({ reject }) => reject(ended));
    this.#calls.clear();
  }
}
