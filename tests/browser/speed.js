// For `cargo xtask bench`: runs the search that a link describes in Chromium, and prints the seconds from the click
// on Run to the count of rows. The tuples must be those of the given file, which native-run wrote.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { launch, serve } from "./server.js";

const [query, nativeFile] = process.argv.slice(2);
const expected = readFileSync(nativeFile);
const rows = `${(expected.toString().split("\n").length - 2).toLocaleString("en")} rows`;

const { server, base } = await serve();
const browser = await launch();
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(600_000);
  const button = (name) => page.getByRole("button", { name, exact: true });
  await page.goto(base + query);
  await button("Run").click({ trial: true });
  // The page keeps the time itself, because Playwright looks only every so often.
  const seconds = await button("Run").evaluate(
    (run, count) =>
      new Promise((resolve) => {
        const started = performance.now();
        const isOver = () => [...document.querySelectorAll("[role=status]")].some((status) => status.textContent.includes(count));
        const observer = new MutationObserver(() => isOver() && resolve((performance.now() - started) / 1000));
        observer.observe(document.body, { subtree: true, childList: true, characterData: true });
        setTimeout(resolve, 600_000);
        run.click();
      }),
    rows,
  );
  assert.ok(seconds, `the page never showed ${rows}`);
  const [download] = await Promise.all([page.waitForEvent("download"), button("Download tuples").click()]);
  assert.ok(readFileSync(await download.path()).equals(expected), "the browser's tuples differ from the native ones");
  console.log(seconds);
} finally {
  await browser.close();
  server.close();
}
