// A model of the user's own, and the experiments that find causes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { contents, type } from "./editor.js";
import { siteTest } from "./site.js";

const STUDY = `[simulator]
command = ["node", "my-model.js"]
timeout = 1
[search]
objectives = ["max:loss"]
threshold = 0.5
[parameters]
${[..."abcdef"].map((name) => `${name} = { min = 0, max = 3, step = 1, nominal = 0 }`).join("\n")}
`;
const TWO_MODES = "function simulate({ a, b, c }, random) { return { loss: ((a === 3 && b >= 2) || c === 3 ? 0.9 : 0) + Math.random() / 20 }; }";

function link(code, query = "?seed=2&population=12&generations=4") {
  return `${query}#${new URLSearchParams({ code, toml: STUDY })}`;
}

async function saveAll(site, name) {
  for (const [button, ending] of [["Download tuples", "csv"], ["Download study", "study.toml"]]) site.write(`${name}.${ending}`, (await site.download(button)).bytes);
  site.write("my-model.js", (await site.download("Download program")).bytes);
}

siteTest("the editor's example runs, and native-run repeats it, extends it and finds its modes", async (site) => {
  await site.open("?seed=1");
  await site.page.locator("#model").selectOption("Your own, in JavaScript");
  await site.button("Run").click();
  await site.status("200 rows in my-model-1.csv");
  await site.checkAccess();
  await saveAll(site, "my-model-1");
  site.native((await site.page.locator("#command-text").textContent()).replace("native-run ", ""));
  assert.ok(site.read("again.csv").equals(site.read("my-model-1.csv")));
  assert.equal(JSON.parse(site.native("--resume my-model-1.csv --budget 240 --json")).rows, 240);

  // The example's two ways to fail have the chances 0.02 × 0.4 and 0.002.
  const inquire = (command) => site.native(`${command} --study example.toml --seed 1 --out ${command}.csv`).toString();
  site.write("example.toml", (await contents(site)).toml);
  assert.match(inquire("hunt"), /Rule: servers == 10\n[^]*Rule: outage == 12 and retries == 3\n/);
  const [, low, high] = inquire("risk").match(/The chance that .* interval (\S+) to (\S+)\)/).map(Number);
  assert.ok(low > 0.004 && low < 0.01 && high > 0.01, `${low} to ${high}`);
  assert.match(site.native("explain my-model-1.csv").toString(), /the system fails when (servers|outage)/);
});

siteTest("a program that release 0.1.0 gave opens without its harness, and gives the same rows", async (site) => {
  const program = readFileSync(new URL("program-0.1.0.txt", import.meta.url), "utf8");
  site.write("my-model.js", program);
  site.write("my.toml", STUDY);
  site.native("--study my.toml --seed 2 --population 8 --generations 3 --out released.csv");
  await site.open("?seed=2&population=8&generations=3");
  await site.drop({ "my-model.js": program, "my.toml": STUDY });
  await site.status("Opened the program");
  assert.equal((await contents(site)).code, program.split("\n")[0]);
  await site.button("Run").click();
  await site.status("Finished: 24 rows");
  assert.ok((await site.download("Download tuples")).bytes.equals(site.read("released.csv")));
});

siteTest("code from a link or a file waits for Run", async (site) => {
  const workersOfCode = [];
  site.page.on("console", (message) => message.text() === "started" && workersOfCode.push(message));
  const code = `console.log("started");\n${TWO_MODES}`;
  await site.open(link(code));
  await site.sees("#editor-notice", "has not been started");
  await site.sees("#untimed:visible", "Your code starts only when you ask");
  await site.drop({ "model.js": code, "model.toml": STUDY });
  await site.status("Opened the program model.js");
  await site.sees("#untimed:visible", "Your code starts only when you ask");
  assert.equal(workersOfCode.length, 0);

  await site.button("Run").click();
  await site.status(" rows in my-model-2.csv");
  const started = workersOfCode.length;
  await site.page.reload();
  await site.status("Restored");
  await site.sees("#untimed:visible", "Your code starts only when you ask");
  assert.ok(started > 0 && workersOfCode.length === started);
});

siteTest("a hang, a throw and a NaN each cost one row", async (site) => {
  const code = 'function simulate({ a, b }) { while (a === 3 && b === 3); if (a === 2) throw new Error("no"); return { loss: a === 1 ? NaN : b }; }';
  await site.run(link(code, "?seed=2&population=40&generations=1&algorithm=random"), "40 rows");
  const rows = (await site.download("Download tuples")).bytes.toString().trim().split("\n").slice(1).map((line) => line.split(","));
  const expected = rows.map(([, , , a, b]) => (a + b === "33" ? "timeout" : "12".includes(a) ? "error" : "ok"));
  assert.deepEqual(rows.map((row) => row.at(-1)), expected);
  assert.equal(new Set(expected).size, 3);
});

siteTest("a mistake in the code or the study is named with its place", async (site) => {
  await site.open(link(TWO_MODES));
  for (const [code, cause] of [
    ["\nfunction simulate( { return", /does not start: line \d+: .*SyntaxError/],
    ["function simulate() { return 1; }", "must return an object"],
    ["function simulate() { return { loss: [1, 2] }; }", "is no number, but a list, which belongs under `series`"],
    ["function simulate() { return { lost: 1 }; }", "gave no metric `loss`"],
  ]) {
    await type(site, "Function", code);
    await site.button("Run").click();
    await site.alert(cause);
  }
  await type(site, "Function", TWO_MODES);
  await type(site, "Study", STUDY.replace("threshold", "population = 5\ngenerations = 3\nthreshold"));
  await site.button("Run").click();
  await site.status("Finished: 15 rows");
  await type(site, "Study", STUDY.slice(STUDY.indexOf("[search]")));
  await site.sees("#editor-problem", "needs command =");
  await type(site, "Study", STUDY.replace("timeout", "timout"));
  await site.sees("#editor-problem", "line 3: unknown key `timout`");
});

siteTest("a hunt lists the planted modes, in the rows that native-run writes", async (site) => {
  await site.open(link(TWO_MODES, "?seed=2&budget=500"));
  await site.button("Hunt").click();
  await site.status("Finished");
  await site.checkAccess();
  const commands = (await site.page.locator("#cause-sections").textContent()).match(/(--set \w=\d ?)+/g);
  assert.deepEqual(commands.map((command) => command.match(/\w(?==)/g).sort().join("")), ["c", "ab"]);
  await saveAll(site, "my-model-2-hunt");
  site.native((await site.page.locator("#command-text").textContent()).replace("native-run ", ""));
  assert.ok(site.read("again.csv").equals(site.read("my-model-2-hunt.csv")));
});

siteTest("a dropped row replays beside the nominal scenario, and is explained as it is natively", async (site) => {
  site.native("--seed 1 --population 30 --generations 8 --set Days=4");
  await site.open();
  await site.drop({ "cloud-1.csv": site.read("cloud-1.csv") });
  await site.status("240 rows");
  await site.tab("Rows");
  await site.page.locator("#row-table tbody button").first().click();
  await site.sees("#replay-note", "This is exactly the row's result");
  assert.ok((await site.inkOnCharts()).at(-1) > 500);
  await site.checkAccess();

  await site.drop({ "cloud-1.study.toml": site.read("cloud-1.study.toml") });
  await site.status("Opened the study");
  await site.page.getByLabel("Budget, in runs").fill("400");
  await site.button("Replay the leading row").click();
  await site.button("Explain").click();
  await site.status("Explained row");
  // Its results and its count of runs would differ if any run had.
  const summary = site.native("explain cloud-1.csv --budget 400").toString();
  const shown = await site.page.locator("#known li").allTextContents();
  assert.ok(shown.length >= 3);
  for (const sentence of shown) assert.ok(summary.includes(sentence), `${sentence}\nis not in\n${summary}`);
});
