// Numbers as the scenes write them.

/**
 * @param {number} value
 * @param {number} [decimals]
 */
export function number(value, decimals = 0) {
  return value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A little is never rounded to none, nor nearly all to all.
 * @param {number} part
 * @param {number} whole
 */
export function percent(part, whole) {
  const rounded = whole > 0 ? Math.round((100 * part) / whole) : 0;
  if (rounded === 0 && part > 0) return "under 1%";
  return rounded === 100 && part < whole ? "over 99%" : `${rounded}%`;
}

/**
 * Enough decimals to tell apart times that are `step` apart.
 * @param {number} step
 */
export function decimalsFor(step) {
  return step > 0 ? Math.min(12, Math.max(0, Math.ceil(-Math.log10(step)))) : 0;
}
