// Antifit's harness. It calls the function `simulate` above, in the page's workers or under native-run.
/* global simulate, process */
(() => {
  /** @typedef {{parameters: Record<string, unknown>, seed: number}} Job */
  /** @typedef {{metrics: [string, number | string][], series: [string, Float64Array | null][]}} Reply */

  /**
   * Uniform numbers from 0 up to 1: a Weyl sequence through MurmurHash3's finaliser.
   * @param {number} seed
   */
  function generator(seed) {
    const mix = (/** @type {number} */ word) => {
      const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
      const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
      return (twice ^ (twice >>> 16)) >>> 0;
    };
    let state = mix(seed);
    return () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
  }

  /** @type {(value: unknown) => value is ArrayLike<unknown>} */
  const isList = (value) => Array.isArray(value) || ArrayBuffer.isView(value);

  /**
   * JSON has no -0, so the page must not see one either.
   * @param {unknown} value
   */
  const numberOf = (value) => Number(value ?? NaN) + 0;

  /** @param {unknown} value */
  const metricOf = (value) => (isList(value) && value.length > 1 ? "a list, which belongs under `series`" : numberOf(value));

  /**
   * @param {Record<string, unknown>} result
   * @returns {Reply}
   */
  function replyOf(result) {
    const hasSeries = result.series?.constructor === Object;
    const metrics = Object.entries(result).filter(([name]) => !hasSeries || name !== "series");
    const series = Object.entries(hasSeries ? Object(result.series) : {});
    return {
      metrics: [...new Map(metrics.map(([name, value]) => [name.toLowerCase(), metricOf(value)]))],
      series: series.map(([name, samples]) => [name, isList(samples) ? Float64Array.from(samples, numberOf) : null]),
    };
  }

  /**
   * @param {Job} job
   * @param {(error: unknown) => void} [onThrow]
   * @returns {Reply | string} Text says why it failed.
   */
  function answer({ parameters, seed }, onThrow) {
    try {
      Math.random = generator(seed);
      // @ts-expect-error The user's code declares it.
      const result = simulate(parameters, Math.random);
      return result?.constructor === Object ? replyOf(result) : "simulate must return an object, such as { loss: 0.5 }";
    } catch (error) {
      onThrow?.(error);
      return String(error) || "simulate threw an error";
    }
  }

  /**
   * The reply of the `lines` protocol. An infinity goes as text, since JSON would make it null.
   * @param {Reply | string} reply
   */
  function asJson(reply) {
    if (typeof reply === "string") return { error: reply };
    const metrics = reply.metrics.map(([name, value]) => [name, Number.isFinite(value) ? value : String(value)]);
    const series = reply.series.map(([name, samples]) => [name, samples && [...samples]]);
    return { metrics: Object.fromEntries(metrics), series: Object.fromEntries(series) };
  }

  if (typeof postMessage !== "function") {
    let pending = "";
    // @ts-expect-error This is Node.js.
    const { stdin, stdout } = process;
    stdin.setEncoding("utf8").on("data", (/** @type {string} */ text) => {
      const lines = (pending + text).split("\n");
      pending = lines.pop() ?? "";
      for (const job of lines.map((line) => JSON.parse(line))) stdout.write(`${JSON.stringify({ id: job.id, ...asJson(answer(job)) })}\n`);
    });
    return;
  }

  /** @param {Job} job */
  function forThePage(job) {
    // The stack differs between engines, so it stays out of the message.
    let stack;
    const reply = answer(job, (error) => (stack = error instanceof Error ? String(error.stack) : ""));
    return typeof reply === "string" ? { status: "error", metrics: [], message: reply, stack } : reply;
  }
  addEventListener("message", ({ data: { id, operation, inputs } }) => {
    postMessage({ id, result: operation === "simulate" ? inputs[0].map(forThePage) : null });
  });
})();
