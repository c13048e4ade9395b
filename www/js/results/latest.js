// Work that follows a moving pointer: what is asked for while it is under way is done once, afterwards.

/**
 * @param {() => Promise<unknown>} work
 * @returns {() => Promise<unknown>} Settles once work that began after the call has ended.
 */
export function coalesced(work) {
  /** @type {Promise<unknown>} */
  let running = Promise.resolve();
  /** @type {Promise<unknown> | undefined} */
  let waiting;
  const begin = () => {
    waiting = undefined;
    return work();
  };
  return () => (waiting ??= running = running.then(begin, begin));
}
