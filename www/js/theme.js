// Light or dark: the system's choice, unless the user has made one.

import { byId } from "./dom.js";

const KEY = "antifit-theme";
const system = matchMedia("(prefers-color-scheme: dark)");
const menu = byId("theme", HTMLSelectElement);

export function isDark() {
  return menu.value ? menu.value === "dark" : system.matches;
}

function apply() {
  document.documentElement.dataset.theme = menu.value;
  document.querySelectorAll("canvas").forEach((canvas) => canvas.dispatchEvent(new Event("stale")));
}

/** A window that is zoomed, or moved to another screen, needs its charts drawn at the new density. */
function watchDensity() {
  const changed = () => [apply, watchDensity].forEach((step) => step());
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
}

try {
  menu.value = localStorage.getItem(KEY) ?? "";
  menu.addEventListener("change", () => localStorage.setItem(KEY, menu.value));
} catch {
  // Where storage is blocked, the choice lasts as long as the page.
}
[menu, system].forEach((source) => source.addEventListener("change", apply));
apply();
watchDensity();
