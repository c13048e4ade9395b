// The reports of hunts and explanations, and hunts that go on from earlier rows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { siteTest } from "./site.js";

const STUDY = `[simulator]
command = ["node", "my-model.js"]
[search]
objectives = ["max:loss"]
threshold = 0.5
[parameters]
x = { min = 0, max = 1, nominal = 0.2 }
y = { min = 0, max = 1, nominal = 0.2 }
valve = { values = ["open", "<b>shut</b>"], nominal = "open" }
`;
const CODE = 'function simulate({ x, y, valve }) { return { loss: valve === "open" ? (x + y) / 3 : 1 }; }';
const OWN = `#${new URLSearchParams({ code: CODE, toml: STUDY })}`;
const PLANTED = "?model=planted&seed=4&population=20&generations=5";
const RELEASED = new URL("../released/0.1.0/", import.meta.url);

async function hunt(site, button = "Hunt") {
  await site.button(button).click();
  return site.status(/Finished|Failed|did not run/);
}

async function keep(site, button) {
  const { name, bytes } = await site.download(button);
  site.write(name, bytes);
  return bytes;
}

siteTest("a hunt shows its summary, rules, boundaries and safe ranges, and keeps them over a reload", async (site) => {
  await site.open(`?seed=1&budget=600${OWN}`);
  assert.match(await hunt(site), /^Finished/);
  const report = await site.page.locator("#cause-sections").textContent();
  const rules = await site.page.locator("#cause-sections .rule code").allTextContents();
  assert.equal(rules[0], "valve == '<b>shut</b>'");
  assert.match(rules[1], /x.* \+ .*y.* >/);
  assert.match(await site.page.locator("#answer-text").textContent(), /in the simplest, the system fails when valve is <b>shut<\/b>\.$/);
  assert.match(await site.page.locator("#unknown").textContent(), /may be modes that it did not find.*has not been measured/);
  assert.match(report, /at most [\d.]+% of such scenarios fail[^]*Keep to/);
  assert.equal(await site.page.locator("#cause-sections b").count(), 0);
  const runs = await site.tableOf("boundary-1");
  assert.deepEqual([...new Set(runs.map(({ run }) => run))].sort(), ["failed", "held"]);
  assert.ok((await site.inkOnCharts()).every((pixels) => pixels > 100));
  await site.checkAccess();

  await site.button("Copy a summary").click();
  await site.button("Copied").waitFor();
  const copied = await site.page.evaluate(() => navigator.clipboard.readText());
  assert.match(copied, /^\d+ failure modes .*\nA run fails if loss is above 0.5/);
  assert.ok(copied.includes(rules[1]));

  await site.page.reload();
  await site.status("Restored");
  assert.equal(await site.page.locator("#cause-sections").textContent(), report);

  await site.button("Watch this mode: Mode 2").click();
  await site.sees("#player .player-side:first-child", "Fails");
  await site.page.getByRole("slider", { name: "x" }).press("Home");
  await site.sees("#player .player-side:first-child", "Holds");
  await site.page.getByLabel("Add a setting").selectOption("valve");
  await site.page.getByRole("switch", { name: "valve" }).check();
  await site.sees("#player .player-side:first-child", "Fails: loss is 1,");
  await site.checkAccess();

  await site.tab("Causes");
  await site.button("Measure the risk").click();
  await site.status("in my-model-1-risk.csv");
  await site.sees(".card .share", "of the risk");
}, { permissions: ["clipboard-read", "clipboard-write"] });

siteTest("an explanation shows the fix for its row", async (site) => {
  await site.run(`?seed=1&population=20&generations=3${OWN}`, "Finished");
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.button("Explain").click();
  await site.status("Explained row");
  await site.sees("#cause-sections", "To fix this scenario, restore");
  assert.match(await site.page.getByRole("table", { name: "The fix for this row" }).innerText(), /valve\s+<b>shut<\/b>\s+open/);
  await site.checkAccess();

  // The explanation answers for its own row and threshold, and no others.
  await site.tab("Rows");
  await site.page.getByLabel("Select rows by").selectOption("valve");
  await site.page.getByLabel("With values").fill("open");
  await site.button("Select").click();
  await site.sees("#answer-text", "In the selection");
  await site.button("Find why").click();
  await site.sees("#answer-text", /Experiments confirm 2 causes.*x.*y/);
  await site.tab("Overview");
  await site.page.getByLabel("Rows fail beyond").fill("0.9");
  await site.page.keyboard.press("Tab");
  await site.sees("#answer-text", "loss never went above 0.9");
}, { viewport: { width: 390, height: 800 } });

siteTest("a program's hunt and risk show their modes when they are dropped with their studies, in either order", async (site) => {
  await site.open(`?seed=1&budget=30${OWN}`);
  await hunt(site);
  await keep(site, "Download program");
  site.write("my.toml", STUDY);
  const named = (...names) => Object.fromEntries(names.map((name) => [name, site.read(name)]));
  const rules = (command) => JSON.parse(site.native(`${command} --study my.toml --seed 1 --budget 300 --json`)).modes.map(({ rule }) => rule);
  const shown = () => site.page.locator(".card .rule code").allTextContents();
  const [hunted, weighed] = [rules("hunt --out h.csv"), rules("risk --out r.csv --from h.csv")];
  await site.open("?model=planted");
  await site.drop(named("h.csv"));
  await site.status("from h.csv");
  await site.drop(named("h.study.toml"));
  await site.status("Opened the study");
  assert.deepEqual(await shown(), hunted);
  await site.tab("Importance");
  await site.sees("#importance-caution", "the experiments under Causes");
  await site.button("Watch it").click();
  await site.sees("#replay-note", "its study runs a program");

  await site.drop(named("r.csv", "r.study.toml"));
  await site.alert("r.csv started from h.csv. Drop them together");
  await site.drop(named("r.csv", "r.study.toml", "h.csv", "h.study.toml"));
  await site.sees("#answer-text", "of that risk");
  assert.deepEqual(await shown(), weighed);
});

siteTest("a hunt has a budget that suits a page, unless the form or the study gives one", async (site) => {
  await site.open("?model=planted&seed=4");
  await hunt(site);
  assert.match(await site.page.locator("#command-text").textContent(), /--budget 2000/);
  await site.open("?seed=4");
  await site.drop({ "my.toml": '[simulator]\nmodel = "planted"\n[search]\nbudget = 20\n' });
  await site.status("Opened");
  await hunt(site);
  assert.match((await site.download("Download study")).bytes.toString(), /^budget = 20$/m);
});

siteTest("doubling a hunt's budget gives the files that resuming with it does", async (site) => {
  await site.open(`${PLANTED}&budget=60`);
  await hunt(site);
  await site.nativeAsShown("#command-text");
  await site.page.reload();
  await site.status("Restored");
  assert.match(await hunt(site, "Double the budget"), /^Finished/);
  site.native("hunt --resume planted-4-hunt.csv --budget 120");
  await site.assertSameFiles("planted-4-hunt");
  await site.nativeAsShown("#command-text");
  assert.ok(site.read("again.csv").equals(site.read("planted-4-hunt.csv")));
  await site.button("Run").click();
  await site.status("Finished: 100 rows");
  assert.ok(await site.button("Double the budget").isHidden());
});

siteTest("a hunt starts from the open rows, as its command does", async (site) => {
  await site.run(`${PLANTED}&budget=80`, "Finished");
  await site.page.getByLabel("from the open rows").check();
  await keep(site, "Download tuples");
  // The second starts from the first, whose files it must not replace.
  for (const [from, name] of [["planted-4", "planted-4-hunt"], ["planted-4-hunt", "planted-4-hunt-more"]]) {
    assert.match(await hunt(site), /^Finished/);
    assert.ok((await site.page.locator("#command-text").textContent()).endsWith(`--from ${from}.csv`));
    await site.nativeAsShown("#command-text");
    await site.assertSameFiles(name);
  }
  await site.page.reload();
  await site.status("Restored");
  assert.match(await hunt(site, "Double the budget"), /^Finished/);
  await keep(site, "Download study");
  await site.nativeAsShown("#command-text");
  assert.ok(site.read("again.csv").equals(await keep(site, "Download tuples")));

  await site.page.locator("#model").selectOption("heartbeat");
  await site.page.getByLabel("from the open rows").check();
  await site.button("Hunt").click();
  await site.alert("planted-4-hunt-more.csv");
});

siteTest("a hunt of release 0.1.0 opens from its files, and from the browser's storage, where it can go on", async (site) => {
  const [tuples, study] = ["hunt.csv", "hunt.study.toml"].map((name) => readFileSync(new URL(name, RELEASED), "utf8"));
  await site.open();
  await site.drop({ "hunt.csv": tuples, "hunt.study.toml": study });
  await site.status("116 rows");
  await site.sees(".card .sentence", "inflow is 4 and valve is =stuck");

  const code = "function simulate({ inflow, leak }, random) { return { level: inflow * (1 - leak), noise: random() }; }";
  const request = { kind: "hunt", setup: { file: { name: "my.toml", text: study }, flags: [], traces: [], code }, judging: [] };
  const plan = { name: "tank-1-hunt", study, command: "native-run hunt", resume: "native-run --resume tank-1-hunt.csv", notes: [], done: 0.2 };
  const about = { plan, sections: [{ topic: "safe", heading: "The old ranges", lines: [], table: [] }], isFinished: true };
  await site.page.evaluate(async (kept) => {
    const opening = indexedDB.open("antifit");
    opening.onupgradeneeded = () => opening.result.createObjectStore("records");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const store = opening.result.transaction("records", "readwrite").objectStore("records");
    store.put(kept.request, [1, -1]);
    store.put(new Blob([kept.tuples]), [1, 0]);
    store.put(kept.about, [1, Infinity]);
    await new Promise((resolve) => (store.transaction.oncomplete = resolve));
    sessionStorage.setItem("antifit-run", "1");
  }, { request, tuples, about });
  await site.page.reload();
  await site.status("Restored 116 rows");
  await site.sees(".card .sentence", "inflow is 4 and valve is =stuck");
  assert.ok(await site.page.locator("#command-text").isHidden());
  assert.match(await hunt(site, "Continue"), /^Finished/);
  const longer = (await site.download("Download tuples")).bytes.toString();
  assert.ok(longer.startsWith(tuples) && longer.length > tuples.length);
  assert.match((await site.download("Download study")).bytes.toString(), /^inherited_rows = 116$/m);
});
