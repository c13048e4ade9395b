// The editor marks a mistake's line, and keeps the code.

import assert from "node:assert/strict";
import puppeteer from "puppeteer-core";
import { contents, field, markedLine, type } from "./editor.js";
import { DIST } from "./server.js";
import { siteTest } from "./site.js";

const STUDY = `[simulator]
command = ["node", "my-model.js"]
[search]
objectives = ["max:loss"]
[parameters]
a = { values = [0, 1, 2] }
`;
const THROWING = `function check(a) {
  if (a === 2) JSON.parse("{");
}
function simulate({ a }) {
  check(a);
  return { loss: a };
}`;
const LINK = `?seed=1&algorithm=sweep#${new URLSearchParams({ code: THROWING, toml: STUDY })}`;
const MINE = "function simulate() { return { mine: 1 }; }";

const chooseOwn = (site) => site.page.locator("#model").selectOption("Your own, in JavaScript");

async function reload(site) {
  await site.page.reload();
  await field(site, "Function").waitFor();
}

siteTest("from disk, a mistake of each kind is marked at its line", async (site) => {
  await site.page.goto(new URL("antifit.html", DIST) + LINK);
  await site.button("Run").click();
  await site.status("Finished: 3 rows");
  assert.equal(await markedLine(site, "Function", "JSON"), '  if (a === 2) JSON.parse("{");');
  await site.sees("#editor-problem", "Function, line 2: SyntaxError");
  await site.checkAccess();

  await type(site, "Function", THROWING.replace("check(a);", "check(a;"));
  assert.equal(await markedLine(site, "Function", "Unexpected token"), "  check(a;");
  await site.page.keyboard.press("ControlOrMeta+z");
  await site.page.locator("#editor-problem").waitFor({ state: "hidden" });
  assert.equal((await contents(site)).code, THROWING);
  await site.page.keyboard.press("Tab");
  assert.ok(await field(site, "Study").evaluate((own) => own.matches(":focus")));

  await type(site, "Function", `${THROWING}\nmissing();`);
  await site.button("Run").click();
  assert.equal(await markedLine(site, "Function", "missing is not defined"), "missing();");

  await type(site, "Study", STUDY.replace("values", "valus"));
  assert.equal(await markedLine(site, "Study", "unknown key `valus`"), "a = { valus = [0, 1, 2] }");
  await type(site, "Study", STUDY.replace(/objectives.*/, ""));
  assert.equal(await markedLine(site, "Study", "needs an objective"), "[search]");
}, { colorScheme: "dark", viewport: { width: 390, height: 844 } });

siteTest("Firefox marks the line that threw", async () => {
  const firefox = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX, timeout: 120_000 });
  try {
    const page = await firefox.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(new URL("antifit.html", DIST) + LINK);
    await (await page.waitForSelector("#run", { visible: true })).click();
    const marked = await page.waitForFunction(() => document.querySelector(".code-field").shadowRoot?.querySelector(".faulty-line")?.textContent);
    assert.equal(await marked.jsonValue(), THROWING.split("\n")[1]);
  } finally {
    await firefox.close();
  }
});

siteTest("typed code outlasts a reload, a new tab, a link, a file and the example", async (site) => {
  const notice = site.page.locator("#editor-notice");
  await site.open("?model=onemax");
  await chooseOwn(site);
  const example = await contents(site);
  await type(site, "Function", MINE);
  await type(site, "Study", "[half");
  await reload(site);
  assert.deepEqual(await contents(site), { code: MINE, toml: "[half" });
  assert.ok(await notice.isHidden());

  const tab = { page: await site.page.context().newPage() };
  await tab.page.goto(site.base);
  await chooseOwn(tab);
  assert.equal((await contents(tab)).code, MINE);
  await tab.page.close();

  // Neither the link nor the restored run may undo a later edit.
  await site.open(LINK);
  await site.sees("#editor-kept:visible", "is kept");
  await site.button("Run").click();
  await site.status("Finished");
  await type(site, "Function", `// Edited\n${THROWING}`);
  await reload(site);
  await site.status("Restored");
  assert.equal((await contents(site)).code, `// Edited\n${THROWING}`);
  assert.ok(await notice.isHidden());

  await site.drop({ "other.js": "// A stranger's" });
  await site.status("Opened the program");
  await reload(site);
  await site.status("Restored");
  assert.equal((await contents(site)).code, "// A stranger's");
  assert.ok(await notice.isVisible());

  await site.button("Back to the example").click();
  assert.deepEqual(await contents(site), example);
  await site.page.getByLabel("Earlier code").selectOption({ index: 2 });
  assert.deepEqual(await contents(site), { code: MINE, toml: "[half" });
});

siteTest("without CodeMirror or storage, the text areas work", async (site) => {
  await site.page.route("**/code-mirror.js", (route) => route.fulfill({ contentType: "text/javascript", body: "" }));
  await site.page.addInitScript(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("blocked") }));
  await site.open(LINK);
  await site.page.locator("textarea#code").fill(`\n${THROWING}`);
  await site.sees("#editor-unstored:visible", "a reload would lose it");
  await site.button("Run").click();
  await site.status("Finished: 3 rows");
  await site.sees("#editor-problem", "Function, line 3");
});
