// The page's handle on one worker.

import { assets } from "../assets.js";

/** @import { Operations } from "../worker.js" */

/** The worker is gone, through no wish of the page's. */
export class Died extends Error {
  /**
   * What its script threw, and where, if that was the cause.
   * @type {{line: number, message: string} | undefined}
   */
  thrown;
}

export class Engine {
  /**
   * Hears of every call that a worker refuses.
   * @type {(message: string) => void}
   */
  static onRefusal = () => {};

  #worker;
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #calls = new Map();
  #nextId = 0;
  /** @type {Error | undefined} */
  #ended;
  /** @type {(share: number) => void} */
  onProgress = () => {};

  /**
   * A worker that runs Antifit itself.
   * @param {AbortSignal} [signal]
   */
  static ofRust(signal) {
    const engine = new Engine(assets.worker, signal);
    engine.#worker.postMessage({ module: assets.module });
    return engine;
  }

  /**
   * Started from a blob, a worker runs from disk too, and inherits the page's ban on other origins.
   * @param {string} source
   * @param {AbortSignal} [signal] Ends it.
   */
  constructor(source, signal) {
    // Nothing tells a page that a worker has vanished, but the lock that it held comes free.
    const lock = `antifit-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
    const holdLock = `;navigator.locks?.request("${lock}", () => new Promise(() => postMessage({ locked: true }))).catch(() => {});`;
    const url = URL.createObjectURL(new Blob([source, "\n", holdLock], { type: "text/javascript" }));
    this.#worker = new Worker(url);
    this.#worker.addEventListener("error", (event) => {
      event.preventDefault();
      const { lineno: line, message } = event;
      this.#end(message ? Object.assign(new Died(`line ${line}: ${message}`), { thrown: { line, message } }) : new Died("a worker did not load"));
    });
    this.#worker.addEventListener("message", ({ data }) => {
      URL.revokeObjectURL(url);
      if (data?.locked) navigator.locks.request(lock, () => this.#end(new Died("a worker was ended from outside the page")));
      else this.#receive(data ?? {});
    });
    if (signal?.aborted) this.end("it was stopped");
    signal?.addEventListener("abort", () => this.end("it was stopped"));
  }

  /** @param {{id: number, result?: unknown, error?: string, fatal?: boolean, progress?: number}} message */
  #receive({ id, result, error, fatal, progress }) {
    if (progress !== undefined) return this.onProgress(progress);
    if (fatal) return this.#end(new Died(`a worker crashed, perhaps for lack of memory (${error})`));
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    if (error === undefined) return call?.resolve(result);
    call?.reject(new Error(error));
    Engine.onRefusal(error);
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
   * @param {string | Error} reason
   */
  end(reason) {
    this.#end(reason instanceof Error ? reason : new Error(reason));
  }

  /** @param {Error} error */
  #end(error) {
    const ended = (this.#ended ??= error);
    this.#worker.terminate();
    this.#calls.forEach(({ reject }) => reject(ended));
    this.#calls.clear();
  }
}
