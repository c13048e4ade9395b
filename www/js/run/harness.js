// Antifit's harness. It calls the function `simulate` above, in the page's workers or under native-run.
/* global simulate, process */
(() => {
  /** @typedef {Record<string, string | number>} Settings */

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

  /**
   * @param {Settings} parameters
   * @param {number} seed
   * @returns {{metrics?: Record<string, number>, error?: string}}
   */
  function answer(parameters, seed) {
    try {
      Math.random = generator(seed);
      // @ts-expect-error The user's code declares it.
      const metrics = simulate(parameters, Math.random);
      if (metrics?.constructor !== Object) return { error: "simulate must return an object, such as { loss: 0.5 }" };
      return { metrics: Object.fromEntries(Object.entries(metrics).map(([name, value]) => [name.toLowerCase(), Number(value ?? NaN)])) };
    } catch (error) {
      return { error: String(error) };
    }
  }

  if (typeof postMessage !== "function") {
    let pending = "";
    // @ts-expect-error This is Node.js.
    const { stdin, stdout } = process;
    stdin.setEncoding("utf8").on("data", (/** @type {string} */ text) => {
      const lines = (pending + text).split("\n");
      pending = lines.pop() ?? "";
      for (const { id, parameters, seed } of lines.map((line) => JSON.parse(line))) {
        stdout.write(`${JSON.stringify({ id, ...answer(parameters, seed) })}\n`);
      }
    });
    return;
  }

  /** @type {{parameters: string[], metrics: string[]}} */
  let names;
  /** @param {{values: (string | number)[], seed: number}} job */
  function outcome({ values, seed }) {
    const { metrics = {}, error } = answer(Object.fromEntries(names.parameters.map((name, index) => [name, values[index]])), seed);
    const missing = names.metrics.find((name) => !Object.hasOwn(metrics, name.toLowerCase()));
    if (error || missing) return { status: "error", metrics: [], message: error ?? `simulate gave no metric \`${missing}\`` };
    return { status: "ok", metrics: names.metrics.map((name) => metrics[name.toLowerCase()]), message: null };
  }
  addEventListener("message", ({ data: { id, operation, inputs } }) => {
    if (operation === "startSimulator") names = inputs[0];
    postMessage({ id, result: operation === "simulate" ? inputs[0].map(outcome) : null });
  });
})();
