// A set-up as a link. Its keys are the command line's flags. A study's text and a model's code go
// after the #, which a browser sends to no host.

/** @import { Setup } from "../types.js" */

const TEXT_KEYS = ["toml", "code"];

/** @param {Location} location */
export function keysOfLink({ search, hash }) {
  const texts = [...new URLSearchParams(hash.slice(1))].filter(([key]) => TEXT_KEYS.includes(key));
  return new URLSearchParams([...new URLSearchParams(search), ...texts]);
}

/**
 * @param {Setup} setup
 * @returns {[string, string][]}
 */
export function keysOf({ file, flags, code }) {
  const texts = Object.entries({ study: file?.name, toml: file?.text, code });
  return [...flags, .../** @type {[string, string][]} */ (texts.filter(([, text]) => text !== undefined))];
}

/** @param {[string, string][]} keys */
export function linkTo(keys) {
  const link = new URL(location.href);
  const part = (/** @type {boolean} */ isText) => String(new URLSearchParams(keys.filter(([key]) => TEXT_KEYS.includes(key) === isText)));
  [link.search, link.hash] = [part(false), part(true)];
  return link.href;
}
