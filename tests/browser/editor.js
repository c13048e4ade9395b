// The editor of one's own model, as a test drives it.

/** One of its two fields, once CodeMirror has taken the text area's place. */
export const field = (site, name) => site.page.locator(`.cm-content[aria-label=${name}]`);

export async function type(site, name, text) {
  await field(site, name).focus();
  await site.page.keyboard.press("ControlOrMeta+a");
  await site.page.keyboard.insertText(text);
}

/** What the form would run. CodeMirror draws only the lines that are near the screen. */
export async function contents(site) {
  const { hash } = new URL(await site.page.locator("#link").inputValue());
  return Object.fromEntries(new URLSearchParams(hash.slice(1)));
}

/** The marked line, once this message stands beside it. */
export async function markedLine(site, name, message) {
  await field(site, name).locator(".fault", { hasText: message }).waitFor();
  return field(site, name).locator(".faulty-line").textContent();
}
