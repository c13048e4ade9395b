// The report of a hunt or an estimate of risk, made from its rows and its saved study. Nothing is simulated.

import { savedRun } from "antifit";
import { withWorkers } from "./task.js";

/** @import { Confirmed, Request, Source } from "../types.js" */

/**
 * @param {Request} request One that resumes the run.
 * @param {AbortSignal} signal
 */
export function assess(request, signal) {
  return withWorkers(request, 0, signal, async (steering) => {
    await steering.call("ask");
    return (await steering.call("findings")) ?? undefined;
  });
}

/**
 * The findings of the last of these files whose study is a hunt's or a risk's, if there is one.
 * @param {Source[]} sources
 * @param {AbortSignal} signal
 * @returns {Promise<Confirmed | undefined>}
 */
export async function assessOpened(sources, signal) {
  /** @type {(source: Source) => {inquiry: "hunt" | "risk" | null, from: string[]} | null} */
  const savedOf = ({ setup }) => (setup?.file ? savedRun(setup.file) : null);
  const inquiries = sources.filter((source) => savedOf(source)?.inquiry);
  // One that another started from has been overtaken.
  const source = inquiries.findLast(({ name }) => !inquiries.some((other) => savedOf(other)?.from.includes(name))) ?? inquiries.at(-1);
  const { inquiry: kind, from: needed = [] } = (source && savedOf(source)) ?? {};
  if (!source?.setup || !kind) return undefined;

  const { name, blob, setup } = source;
  const from = needed.map((earlier) => {
    const found = sources.find((other) => other.name === earlier);
    if (!found) throw new Error(`${name} started from ${needed.join(", ")}. Drop them together to see its modes.`);
    return { name: earlier, blob: found.blob };
  });
  const findings = await assess({ kind, setup: { ...setup, is_only_read: true }, earlier: blob, from }, signal).catch((error) => {
    throw signal.aborted ? error : new Error(`The rows of ${name} are shown, but its modes cannot be: ${error.message}`);
  });
  if (!findings) throw new Error(`The estimate in ${name} did not run to its end, so it has no report. native-run risk --resume finishes it.`);
  // The rows of an explanation, or of a hunt that had barely begun, say more by themselves.
  if (!findings.is_over && findings.modes.length === 0) return undefined;
  return { findings, origin: { setup }, kind };
}
