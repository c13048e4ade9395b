// Simulates a run beside the nominal scenario, for all that there is to show of them.

import { answer, withWorkers } from "../run/task.js";

/** @import { Comparison, Origin, Watching } from "../types.js" */
/** @import { Player } from "./player.js" */

const NAMES = ["This run", "Nominal"];

/** @typedef {Parameters<Player["show"]>[0]} Showing */
/** @typedef {Comparison & {showing: Showing, units: Record<string, string>}} Compared */

/**
 * @param {Origin} origin
 * @param {Watching} watching
 * @param {AbortSignal} signal
 * @returns {Promise<Compared>}
 */
export function compare(origin, watching, signal) {
  return withWorkers({ ...origin, kind: "replay", watching }, 2, signal, async (steering, pool, { units }) => {
    await answer(steering, pool, (await steering.call("ask")) ?? 0);
    const jobs = await steering.call("jobsToDraw");
    const timelines = await Promise.all(jobs.map((job, side) => pool[side].timeline(job)));
    const films = await Promise.all(jobs.map((job, side) => pool[side].film(job)));
    const comparison = await steering.call("compare", timelines);

    const sides = comparison.verdicts.map(({ text, has_failed }, side) => ({ name: NAMES[side], verdict: text, hasFailed: has_failed, film: films[side] ?? null }));
    const ends = comparison.timelines.flatMap(({ rows }) => (rows.length > 1 ? [Number(rows[1][0]), Number(rows.at(-1)?.[0])] : []));
    const span = ends.length > 0 ? /** @type {[number, number]} */ ([Math.min(...ends), Math.max(...ends)]) : undefined;
    return { ...comparison, units, showing: { sides, span, timeName: String(comparison.timelines[0]?.rows[0][0] ?? "time") } };
  });
}
