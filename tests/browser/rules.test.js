// Constraints, groups, conditions, computed metrics and thresholds, in the form and in the views.

import assert from "node:assert/strict";
import { markedLine, type } from "./editor.js";
import { siteTest } from "./site.js";

const STUDY = `[simulator]
command = ["node", "my-model.js"]
[search]
objectives = ["min:margin"]
constraints = ["sum(valve) <= 2", "cost <= 25"]
[parameters]
valve = { count = 3, values = [0, 1], nominal = 0, probabilities = [0.9, 0.1] }
gate = { names = ["north", "south"], values = [0, 1], nominal = 0 }
pump = { values = ["off", "on"], nominal = "off" }
speed = { min = 0.0, max = 2.0, nominal = 1.0, when = "pump == 'on'" }
load = { distribution = "normal", mean = 1, sd = 0.1, description = "<b>Inflow</b>" }
[metrics]
margin = "always[0, 10](level < 6)"
`;
const TANK = `function simulate(given) {
  console.log(JSON.stringify(given));
  const { valve, gate, speed = 0, load } = given;
  const open = valve[0] + valve[1] + valve[2];
  const time = Array.from({ length: 21 }, (_, step) => step / 2);
  const series = { time, level: time.map((t) => 1 + t * (0.1 + open * load - speed) / 2) };
  if (open > 0) series.spill = series.level.map((level) => Math.max(0, level - 6));
  return { cost: 10 * open + 10 * gate.north, series };
}`;
const SMALL = "seed=3&population=12&generations=3";
const HEARTBEAT = "model=heartbeat&set=Nodes=80&set=Duration=60";

function link(query = SMALL, toml = STUDY, code = TANK) {
  return `?${query}#${new URLSearchParams({ code, toml })}`;
}

/** Fills with what the model is given, as it runs. */
function watchCalls(site) {
  const calls = [];
  site.page.on("console", (message) => message.text().startsWith("{") && calls.push(JSON.parse(message.text())));
  return calls;
}

/** The text that an error's carets stand under on the screen. */
function underCarets(site, selector) {
  return site.page.locator(`${selector} .excerpt`).evaluate(({ firstChild: text }) => {
    const middleOf = (at) => {
      const range = new Range();
      range.setStart(text, at);
      range.setEnd(text, at + 1);
      const { left, right } = range.getBoundingClientRect();
      return (left + right) / 2;
    };
    const [line] = text.data.split("\n");
    const [first, last] = [middleOf(text.data.indexOf("^", line.length)), middleOf(text.length - 1)];
    return [...line].filter((_, at) => middleOf(at) > first - 1 && middleOf(at) < last + 1).join("");
  });
}

siteTest("the form shows a study's rules, and a model gets its groups whole and no inactive parameter", async (site) => {
  const calls = watchCalls(site);
  await site.open(link());
  await site.sees("#study-rules", /Never simulated against.*sum\(valve\) <= 2.*infeasible unless cost <= 25/s);
  await site.sees("#computed-metrics", "margin = always[0, 10](level < 6)");
  await site.page.locator("#parameters").evaluate((list) => [list.parentElement, ...list.children].forEach((part) => (part.open = true)));
  for (const text of ["Active only when pump == 'on'", "normal(mean = 1, sd = 0.1)", "probabilities 0.9, 0.1", "<b>Inflow</b>", "valve (3)"]) {
    await site.sees("#parameters", text);
  }
  assert.equal(await site.page.getByLabel("load", { exact: true }).getAttribute("placeholder"), "0.628098 to 1.3719");
  await site.page.getByLabel("gate", { exact: true }).fill("0");
  await site.page.getByLabel("gate[south]").fill("0,2");
  await site.checkAccess();
  await site.button("Run").click();
  await site.status("Finished: 36 rows");
  const searched = calls.slice();
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.button("Explain").click();
  await site.status("Explained row");

  assert.deepEqual(new Set(searched.map(({ gate }) => JSON.stringify(gate))), new Set(['{"north":0,"south":0}', '{"north":0,"south":2}']));
  assert.ok(calls.every(({ valve }) => valve.length === 3 && valve.includes(0)));
  assert.deepEqual(new Set(calls.map((call) => `${call.pump} ${"speed" in call}`)), new Set(["on true", "off false"]));
});

siteTest("the form's constraints go into the link, the command and a hunt", async (site) => {
  await site.open(`?${HEARTBEAT}&${SMALL}&budget=150&threshold=0.5`);
  await site.page.locator("summary", { hasText: "Constraints" }).click();
  const typed = "MaxAge < 2 * PollInterval\nProtocol != 'central'";
  await site.page.getByLabel("Constraints to add").fill(typed);
  await site.page.getByLabel("Most changes").fill("3");
  const shared = new URL(await site.page.locator("#link").inputValue());
  assert.deepEqual(shared.searchParams.getAll("threshold"), ["0.5"]);
  await site.open(shared.search);
  assert.equal(await site.page.getByRole("textbox", { name: "Constraints to add" }).inputValue(), typed);

  for (const [button, name, command] of [["Run", "heartbeat-3", "#form-command"], ["Hunt", "heartbeat-3-hunt", "#hunt-command"]]) {
    await site.button(button).click();
    await site.status(new RegExp(`Finished.* ${name}.csv`));
    assert.equal(await site.page.locator(command).textContent(), await site.page.locator("#command-text").textContent());
    await site.nativeAsShown(command);
    await site.assertSameFiles(name);
    const saved = site.read(`${name}.study.toml`).toString();
    for (const part of [...typed.split("\n"), "max_changes = 3", "threshold = 0.5"]) assert.ok(saved.includes(part), saved);
  }
  await site.page.locator("#model").selectOption("cloud");
  assert.doesNotMatch(await site.page.locator("#link").inputValue(), /constraint|max-changes|threshold/);
});

siteTest("an error's carets stand under the fault, wherever it is shown", async (site) => {
  await site.open(`?${HEARTBEAT}&${new URLSearchParams({ constraint: "Levels + 1111 < WWWW * 2" })}`);
  assert.equal(await underCarets(site, "#estimate"), "WWWW");
  await site.button("Run").click();
  assert.equal(await underCarets(site, "#error"), "WWWW");
  await site.checkAccess();

  await site.open(link());
  await type(site, "Study", STUDY.replace("pump == 'on'", "pump == '<i>'"));
  assert.equal(await underCarets(site, "#editor-problem"), "'<i>'");
  // Only a run shows which series a model gives.
  await type(site, "Study", STUDY.replace("level < 6", "levle < 6"));
  await site.button("Run").click();
  await site.alert(/line 13: unknown name .levle.*only cost, level/s);
  assert.match(await markedLine(site, "Study", "levle"), /^margin = /);
});

siteTest("an infeasible row is marked, and its replay shows the series, the miss and what is inactive", async (site) => {
  await site.run(link("seed=3&population=30&generations=1&set=pump=off"), "Finished: 30 rows");
  await site.sees("#facts", /Infeasible\d+ rows? missed a constraint/);
  await site.tab("Rows");
  assert.equal(await site.page.locator("#row-table th", { hasText: "status" }).count(), 1);
  const marked = site.page.locator("#row-table tr.infeasible");
  assert.deepEqual(await marked.allTextContents(), await site.page.locator("#row-table tr", { hasText: "infeasible" }).allTextContents());
  await site.checkAccess();

  await marked.first().getByRole("button").click();
  await site.sees("#replay-note", "This is exactly the row's result");
  await site.sees("#replay-warnings", "it misses the constraint cost <= 25");
  await site.sees("#replay-tables", /Computed metrics.*always\[0, 10\]\(level < 6\)/);
  await site.sees("#replay-tables", /Inactive parameters \(1\).*speedpump == 'on'/);
  const moments = await site.tableOf("timeline");
  const drawn = (series) => [...new Set(moments.filter((own) => own[series]).map(({ simulation }) => simulation))].sort();
  assert.deepEqual([drawn("level"), drawn("spill")], [["nominal", "this run"], ["this run"]]);
  await site.checkAccess();
});

siteTest("a replay simulates nothing that is ruled out", async (site) => {
  const skipping = STUDY.replace("[parameters]", "skip = [{ pump = 'off' }]\n[parameters]");
  const calls = watchCalls(site);
  await site.run(link(SMALL, skipping), "Finished: 36 rows");
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.sees("#replay-warnings", "the nominal scenario was not simulated");
  await site.sees("#player", "The nominal scenario gave no series");
  assert.ok(calls.every(({ pump }) => pump === "on"));

  const { bytes } = await site.download("Download tuples");
  const before = calls.length;
  await site.drop({ "run.csv": bytes, "run.toml": STUDY.replace("sum(valve) <= 2", "pump == 'off'"), "run.js": TANK });
  await site.status("36 rows from run.csv");
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.sees("#replay-note", /cannot be replayed here.*breaks the constraint .pump == .off/);
  assert.equal(calls.length, before);
});

siteTest("a faulty series fails a run only if the study reads one", async (site) => {
  const uneven = "function simulate() { return { cost: 1, series: { time: [0, 1], level: [1] } }; }";
  await site.open(link(SMALL, STUDY, uneven));
  await site.button("Run").click();
  await site.alert("the series `level` has 1 values, and 2 times");
  await type(site, "Study", STUDY.replace("always[0, 10](level < 6)", "cost - load"));
  await site.button("Run").click();
  await site.status("Finished: 36 rows");
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.sees("#replay-warnings", "no series can be drawn");
});

siteTest("the user's threshold says which rows fail, live and in dropped files", async (site) => {
  const failingBy = async (threshold) => {
    const { failing } = JSON.parse(site.native(`analyze onemax-3.csv --json --threshold ${threshold}`));
    await site.sees("#facts", new RegExp(`Failing${failing} of 36 rows ha\\w+ \\w+ above ${threshold}Rows`));
  };
  await site.run(`?model=onemax&${SMALL}&threshold=170.5`, "Finished: 36 rows");
  await site.nativeAsShown("#command-text");
  await failingBy(170.5);

  const [tuples, study] = ["csv", "study.toml"].map((ending) => ({ [`onemax-3.${ending}`]: site.read(`onemax-3.${ending}`) }));
  await site.drop(tuples);
  await site.status("36 rows from");
  assert.doesNotMatch(await site.page.locator("#facts").textContent(), /Failing/);
  await site.drop(study);
  await failingBy(170.5);
  await site.page.getByLabel("Rows fail beyond").fill("160.5");
  await site.page.keyboard.press("Tab");
  await failingBy(160.5);

  await site.drop({ ...tuples, ...study });
  await failingBy(170.5);
});
