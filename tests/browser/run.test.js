import assert from "node:assert/strict";
import { siteTest } from "./site.js";

siteTest("a cloud search gives the native file byte for byte, on one worker and on three", async (site) => {
  site.native("--model cloud --seed 7 --population 16 --generations 4");
  for (const workers of [1, 3]) {
    await site.open(`?model=cloud&seed=7&population=16&generations=4&workers=${workers}`);
    await site.button("Run").click();
    await site.status("64 rows");
    await site.assertSameFiles("cloud-7");
  }
  assert.equal((await site.inkOnCharts()).length, 3);
  await site.unfold();
  assert.equal((await site.inkOnCharts()).length, 5);
});

siteTest("the form's controls, ranges and drawn seed give the bytes of the command that it shows", async (site) => {
  await site.open("?vary=RouterLoad=0.05:0.4&set=days=1.5&reboot_after=2&utm_source=x");
  await site.page.locator("summary", { hasText: "Search controls" }).click();
  await site.page.getByLabel("Population").fill("9");
  await site.page.getByLabel("Generations").fill("4");
  await site.page.getByLabel("Objective 1").selectOption("max:response_time");
  await site.page.getByLabel("Invert").check();
  await site.page.getByLabel("Selection").selectOption("tournament");
  await site.page.getByLabel("Mutation rate").fill("0.05");
  await site.page.getByLabel("Replicates").fill("2");
  await site.page.locator("summary", { hasText: "Parameters" }).click();
  await site.page.getByLabel("Filter the parameters").fill("NodesPerCl");
  await site.page.getByLabel("NodesPerCluster").fill("50,150");
  await site.button("Run").click();
  const [, name] = (await site.status("36 rows")).match(/(cloud-\d+)\.csv/);

  const command = await site.page.locator("#command-text").textContent();
  for (const part of ["--invert", "--selection tournament", "--reboot-after 2", "Days=1.5", "NodesPerCluster=50,150"]) {
    assert.ok(command.includes(part), command);
  }
  site.native(command.replace("native-run ", "").replaceAll("'", ""));
  await site.assertSameFiles(name);
});

siteTest("NSGA-II gives the native bytes, on htc and on a test problem", async (site) => {
  site.native("--model htc --seed 5 --population 12 --generations 4 --set Days=20 --vary History=-1,300,9000");
  await site.open("?model=htc&seed=5&population=12&generations=4&set=Days=20&vary=History=-1,300,9000");
  await site.button("Run").click();
  await site.status("48 rows");
  await site.assertSameFiles("htc-5");

  site.native("--model zdt3 --seed 5 --population 40 --generations 20");
  await site.open("?model=zdt3&seed=5");
  await site.button("Run").click();
  await site.status("800 rows");
  await site.assertSameFiles("zdt3-5");
  await site.unfold();
  assert.deepEqual((await site.inkOnCharts()).map((pixels) => pixels > 50), [true, true, true, true]);

  const balancedRow = () => site.page.locator("#choice-table tbody tr").first().locator("td").last();
  const nativeRow = (flags) => Object.values(JSON.parse(site.native(`analyze zdt3-5.csv --json${flags}`)).front.choices[2].point.row).join(":");
  assert.equal(await balancedRow().textContent(), nativeRow(""));
  assert.notEqual(nativeRow(" --weights 50,1"), nativeRow(""));
  await site.page.getByLabel("Weight of f1").fill("50");
  await site.page.keyboard.press("Tab");
  await balancedRow().filter({ hasText: new RegExp(`^${nativeRow(" --weights 50,1")}$`) }).waitFor();
});

siteTest("a heartbeat search gives the native bytes", async (site) => {
  site.native("--model heartbeat --seed 3 --population 40 --generations 2 --set Nodes=300 --set Duration=90");
  await site.open("?model=heartbeat&seed=3&population=40&generations=2&set=Nodes=300&set=Duration=90");
  await site.button("Run").click();
  await site.status("80 rows");
  await site.assertSameFiles("heartbeat-3");
});

siteTest("a sweep gives the native bytes, a table and charts", async (site) => {
  site.native("sweep --model heartbeat --seed 3 --replicates 3 --vary Nodes=30,100,300 --vary Protocol=direct,central");
  await site.open("?model=heartbeat&algorithm=sweep&seed=3&replicates=3&vary=Nodes=30,100,300&vary=Protocol=direct,central");
  await site.button("Run").click();
  await site.status("18 rows");
  await site.assertSameFiles("heartbeat-3");
  await site.unfold();
  assert.deepEqual((await site.inkOnCharts()).map((pixels) => pixels > 50), [true, true]);
  assert.equal(await site.page.getByRole("table", { name: "Combinations" }).locator("tbody tr").count(), 6);
});

siteTest("a second objective turns a search into a trade-off", async (site) => {
  await site.open("?seed=1&population=6&generations=2&set=Days=1");
  await site.page.getByLabel("Objective 2").selectOption("min:utilisation");
  await site.button("Run").click();
  await site.status("12 rows");
  site.native("--seed 1 --population 6 --generations 2 --set Days=1 --objective max:anti_fitness --objective min:utilisation");
  await site.assertSameFiles("cloud-1");
  assert.ok(await site.page.locator("#chart-front").isVisible());
});

siteTest("a dropped study runs as it does natively", async (site) => {
  site.native("--model onemax --population 150 --generations 6 --seed 2 --algorithm random --set b3=1");
  await site.open();
  await site.drop({ "saved.study.toml": site.read("onemax-2.study.toml") });
  await site.status("Opened the study");
  await site.button("Run").click();
  await site.status("900 rows");
  await site.assertSameFiles("onemax-2");
});

siteTest("a built-in study runs as it does natively, from the list or from a link", async (site) => {
  site.native("--study heartbeat-load --seed 2 --population 6 --generations 2");
  await site.open();
  await site.page.locator("#model").selectOption("heartbeat-load");
  assert.equal(await site.page.getByLabel("Objective 1").inputValue(), "min:total_load");
  await site.open("?study=heartbeat-load&seed=2&population=6&generations=2");
  await site.button("Run").click();
  await site.status("12 rows");
  await site.assertSameFiles("heartbeat-2");
});

siteTest("plots are live, and Stop keeps generations that native-run can resume", async (site) => {
  await site.open("?seed=3&population=10&generations=100000&set=Days=2");
  await site.button("Run").click();
  const chart = () => site.page.locator("#chart-mean").evaluate((canvas) => canvas.toDataURL());
  const early = await chart();
  await site.page.waitForFunction((before) => document.querySelector("#chart-mean").toDataURL() !== before, early);
  assert.equal(await site.page.getByRole("status").textContent(), "Running…");

  await site.button("Stop").click();
  const rows = Number((await site.status("Stopped after")).match(/([\d,]+) rows/)[1].replaceAll(",", ""));
  site.native(`--seed 3 --population 10 --generations ${rows / 10} --set Days=2`);
  const stopped = await site.download("Download tuples");
  assert.ok(stopped.bytes.equals(site.read("cloud-3.csv")));

  site.write("page.csv", stopped.bytes);
  site.write("page.study.toml", (await site.download("Download study")).bytes);
  site.native(`--resume page.csv --generations ${rows / 10 + 2}`);
  site.native(`--seed 3 --population 10 --generations ${rows / 10 + 2} --set Days=2 --force`);
  assert.ok(site.read("page.csv").equals(site.read("cloud-3.csv")));
});

siteTest("Stop ends a simulation that would take hours, and the page runs again", async (site) => {
  await site.open("?population=4&generations=1&set=Days=3650&set=Users=100000");
  await site.button("Run").click();
  await site.status("Running");
  await site.button("Stop").click();
  await site.status("Stopped before it had a row");
  await site.page.locator("#model").selectOption("onemax");
  await site.button("Run").click();
  await site.status("4 rows");
});

siteTest("bad input is named before anything runs", async (site) => {
  for (const [query, cause] of [
    ["?population=0", "population must be a whole number from 1"],
    ["?set=AvgThinkTme=900", "did you mean `AvgThinkTime`"],
    ["?vary=Days=3:1:1", "the minimum 3 is above the maximum 1"],
    ["?algorithm=annealing", "unknown algorithm `annealing`"],
    ["?model=heartbeat&set=Nodes=1e7", "GB of memory; the limit is 1.5 GB"],
    ["?workers=0", "workers must be a whole number"],
  ]) {
    await site.open(query);
    await site.button("Run").click();
    await site.alert(cause);
    assert.ok(await site.page.locator("#download-tuples").isDisabled());
  }
  await site.open("?model=clod");
  await site.alert("did you mean `cloud`");
});
