// Small helpers for the page. Text always goes in as text.

/**
 * The element with this id, checked to be of this kind.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * The same for SVG.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

/**
 * @param {string} name
 * @param {Blob} blob
 */
export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  // Some browsers start reading only once the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Replaces an element's text with a message. A line with carets beneath it is set in monospace, and
 * scrolls rather than wraps, so that they stay under the fault.
 * @param {HTMLElement} place
 * @param {string} message
 */
export function showMessage(place, message) {
  const parts = message.split(/\n( {2}.*\n +\^+)(?:\n|$)/);
  const excerpt = (/** @type {string} */ lines) => element("code", { className: "excerpt", tabIndex: 0 }, lines.replaceAll(/^ {2}/gm, ""));
  place.replaceChildren(...parts.map((part, index) => (index % 2 === 1 ? excerpt(part) : part)).filter(Boolean));
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} [properties]
 */
export function button(text, onclick, properties) {
  return element("button", { type: "button", className: "quiet", onclick, ...properties }, text);
}

/**
 * Replaces an element's children without dropping the keyboard's place among them.
 * @param {HTMLElement} parent
 * @param {Node[]} children
 */
export function refill(parent, children) {
  const controls = () => [...parent.querySelectorAll("button")];
  const place = controls().findIndex((control) => control === document.activeElement);
  parent.replaceChildren(...children);
  if (place >= 0) (controls()[place] ?? controls().at(-1))?.focus({ preventScroll: true });
}
