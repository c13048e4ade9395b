import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { siteTest } from "./site.js";

const leadingRows = (site) => site.page.locator("#leaders tbody").first().locator("tr").allTextContents();

/** A file in which `cause` alone decides the outcome. */
function planted(cause, rows) {
  const row = (_, n) => `${1 + Math.floor(n / 50)},${(n % 2) * 0.8 + (n % 7) / 70},${n % 2},${n % 3}`;
  return [`generation,max:loss,${cause},other`, ...Array.from({ length: rows }, row)].join("\n");
}

siteTest("dropped files are merged, plotted, and analysed as they are natively", async (site) => {
  site.native("--model onemax --population 50 --generations 20 --seed 1 --out up.csv");
  site.native("--model onemax --population 50 --generations 10 --seed 2 --out down.csv --invert");
  await site.open();
  await site.drop({ "up.csv": site.read("up.csv"), "down.csv": site.read("down.csv") });
  await site.status("1,500 rows");
  await site.unfold();

  const { pairs } = JSON.parse(site.native("analyze up.csv down.csv --json")).differential;
  const shown = (await leadingRows(site)).map((row) => row.match(/^(\w+) = (\d)/).slice(1).join());
  assert.deepEqual(shown, pairs.slice(0, 10).map(({ parameter, value }) => `${parameter},${value}`));
  assert.match(await site.page.locator("#notes").textContent(), /quantiles are used/);
  assert.ok((await site.inkOnCharts()).slice(1).every((pixels) => pixels > 100));

  await site.page.getByLabel("High rows are above").fill("180");
  await site.page.keyboard.press("Tab");
  await site.page.locator("#leaders h2", { hasText: "above 180" }).waitFor();
});

siteTest("the file input replaces what is shown, or merges with it on request", async (site) => {
  site.native("--model onemax --population 10 --generations 3 --seed 1");
  await site.open();
  await site.drop({ "first.csv": planted("cause", 200) });
  await site.status("200 rows");
  assert.ok((await site.inkOnCharts()).every((pixels) => pixels > 50));
  await site.page.locator("input[type=file]").setInputFiles(join(site.folder, "onemax-1.csv"));
  await site.status("30 rows");
  await site.page.getByLabel("Merge the next").check();
  await site.page.locator("input[type=file]").setInputFiles(join(site.folder, "onemax-1.csv"));
  await site.status("60 rows");
});

siteTest("a file that is no tuple file is named, and what was shown stays", async (site) => {
  await site.open();
  await site.drop({ "good.csv": planted("cause", 100) });
  await site.status("100 rows");
  await site.unfold();
  await site.drop({ "more.csv": planted("cause", 50), "letter.txt": "Dear reader" });
  await site.alert("letter.txt");
  await site.drop({ "bad.toml": "[search]\npopulaton = 3" });
  await site.alert("bad.toml, line 2: unknown key `populaton`");
  await site.page.getByLabel("Low rows are below").fill("0.5");
  await site.page.keyboard.press("Tab");
  await site.page.locator("#leaders h2", { hasText: "50 rows below 0.5" }).waitFor();
});

siteTest("a spreadsheet's save reads like the clean file, and its names stay text", async (site) => {
  const name = "<img src=x onerror=alert(1)>";
  await site.open();
  await site.drop({ "clean.csv": planted(name, 100) });
  await site.status("clean.csv");
  const clean = await leadingRows(site);
  const saved = planted(name, 100).replaceAll(",", ";").replaceAll(".", ",").replaceAll("\n", "\r\n");
  await site.drop({ "<b>saved.csv": Buffer.from(`\ufeff${saved}`, "utf16le") });
  await site.status("100 rows from <b>saved.csv");
  assert.deepEqual(await leadingRows(site), clean);
  assert.ok(clean[0].startsWith(`${name} = 1`));
  assert.equal(await site.page.locator("main img, main b").count(), 0);
});

siteTest("a file with no rows gives a reason", async (site) => {
  await site.open();
  await site.drop({ "empty.csv": planted("cause", 0) });
  await site.status("0 rows");
  assert.match(await site.page.locator("#notes").textContent(), /no row has a result/);
});

siteTest("another tool's table opens, and the page asks when its result is unclear", async (site) => {
  const rows = Array.from({ length: 90 }, (_, n) => `${n % 5},${n % 3},${(n % 5) * 10 + n / 100},${n / 7}`);
  await site.open();
  await site.drop({ "plain.csv": ["width,depth,delay,weight", ...rows].join("\n") });
  await site.status("does not say which column is the result");
  await site.checkAccess();
  await site.page.getByLabel("Result column").selectOption("delay");
  await site.page.getByLabel("Of interest are").selectOption("min");
  await site.button("Open").click();
  await site.status("90 rows from plain.csv");
  assert.match((await leadingRows(site))[0], /^width = 0/);

  await site.page.getByLabel("Result of interest").selectOption("max:delay");
  await site.sees("#facts dt", "Highest delay");
  assert.match((await leadingRows(site))[0], /^width = 4/);
  await site.page.getByLabel("Result of interest").selectOption("min:weight");
  await site.sees("#facts dt", "Lowest weight");
  await site.tab("Replay");
  await site.button("Replay the leading row").click();
  await site.sees("#replay-note", "its simulator is not known");
  await site.sees("#replay-tables tr", /weight\s*0$/);
});

siteTest("another tool's table opens on its answer, and several of its columns can be traded off", async (site) => {
  const rows = Array.from({ length: 40 }, (_, n) => `${n % 8},${10 + (n % 8) + (n < 8 ? 0 : 5)},${90 - 2 * (n % 8)},${n}`);
  await site.open();
  await site.drop({ "plain.csv": ["width,delay,cost,weight", ...rows].join("\n") });
  await site.button("Add another result").click();
  for (const [number, column] of [["", "delay"], [" 2", "cost"]]) {
    await site.page.getByRole("combobox", { name: `Result column${number}`, exact: true }).selectOption(column);
    await site.page.getByRole("combobox", { name: `Of interest are${number}`, exact: true }).selectOption("min");
  }
  await site.button("Open").click();
  await site.sees("#answer-text", "8 of 40 runs are the best trade-offs: taking delay from 17 to 10 takes cost from 76 to 90.");
  assert.ok((await site.page.locator("#reading li").count()) > 0 && (await site.page.locator("#reading li").first().isHidden()));

  await site.page.getByLabel("Trade off against").selectOption("max:weight");
  await site.sees("#answer-text", "among delay, cost and weight");
  await site.button("Remove min:cost").click();
  await site.sees("#answer-text", /taking delay .* takes weight/);
  await site.button("Remove max:weight").click();
  await site.sees("#answer-text", "The lowest delay in 40 runs was 10.");
  await site.page.getByLabel("Rows fail beyond").fill("12");
  await site.page.keyboard.press("Tab");
  await site.sees("#answer-text", "2 of 40 runs failed");
  await site.button("Find why").click();
  await site.sees("#why-not", /No experiment can be run here: its simulator is not known.*not proof/);
});

siteTest("a load can be cancelled, and a file past the limit is refused unread", async (site) => {
  await site.open();
  await site.drop({ "small.csv": planted("cause", 100) });
  await site.status("100 rows");
  await site.unfold();
  const dropRepeated = (megabytes) =>
    site.page.evaluate((count) => {
      const [piece, dataTransfer] = [new Blob([`1,0.5,1,${"x".repeat(991)}\n`.repeat(1000)]), new DataTransfer()];
      dataTransfer.items.add(new File(["generation,max:loss,cause,other\n", ...Array(count).fill(piece)], "large.csv"));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }, megabytes);
  await dropRepeated(1900);
  await site.page.waitForFunction(() => document.querySelector("#progress").value > 0);
  await site.button("Cancel").click();
  await site.status("Cancelled. Nothing was opened, and the earlier results remain.");
  await dropRepeated(2100);
  await site.alert("that is 2.1 GB, and the site reads up to 2 GB");
  await site.page.getByLabel("Low rows are below").fill("0.5");
  await site.page.keyboard.press("Tab");
  await site.sees("#leaders h2", "50 rows below 0.5");
});

siteTest("dropped traces drive a search to the native bytes", async (site) => {
  const tasks = Array.from({ length: 300 }, (_, n) => `${n + 1} ${n * 600} 0 ${900 + n * 40} 1${" -1".repeat(5)} 1${" -1".repeat(7)}`);
  const logins = Array.from({ length: 60 }, (_, n) => `pc${n % 9},room${n % 3},2024-03-0${4 + (n % 4)} ${10 + (n % 11)}:00,2024-03-0${4 + (n % 4)} ${10 + (n % 11)}:40`);
  const files = { "jobs.swf": `; Version: 2.2\n${tasks.join("\n")}\n`, "lab, 2024.csv": ["computer,cluster,login,logout", ...logins].join("\n") };
  Object.entries(files).forEach(([name, text]) => site.write(name, text));
  await site.open("?seed=4&population=6&generations=2");
  await site.drop(files);
  await site.status("Opened the trace jobs.swf");
  await site.button("Run").click();
  await site.status("12 rows");
  site.native(["--model=htc", "--seed=4", "--population=6", "--generations=2", "--set=TaskTrace=jobs.swf", "--set=LoginTrace=lab, 2024.csv"]);
  await site.assertSameFiles("htc-4");
  await site.run("?model=htc&set=TaskTrace=gone.swf", "did not run");
  await site.alert("the study needs the trace gone.swf; drop it on the page");
});

siteTest("JSON lines and a workbook open, and a database says how to convert it", async (site) => {
  await site.open();
  const record = (_, n) => JSON.stringify({ config: { cache: n % 2 ? null : "on", threads: n % 3 }, loss: n % 2 });
  await site.drop({ "runs.jsonl": Array.from({ length: 60 }, record).join("\n") });
  await site.status("60 rows");
  assert.match((await leadingRows(site))[0], /^cache = \(empty\)/);

  await site.page.locator("input[type=file]").setInputFiles(fileURLToPath(new URL("../tables/runs.xlsx", import.meta.url)));
  await site.status("12 rows");
  await site.drop({ "trials.db": "SQLite format 3\0" });
  await site.alert("trials_dataframe()");
});

siteTest("a tracker's table is not taken for a trace, though it has times and durations", async (site) => {
  await site.open();
  await site.drop({ "export.csv": "Name,Created,Runtime,_timestamp,lr,loss\na,x,31,1700000000,0.1,2\nb,x,32,1700000100,0.2,3\n" });
  await site.status("2 rows");
});

siteTest("a browser that is too old is told which would do", async (site) => {
  await site.page.addInitScript(() => delete Promise.withResolvers);
  await site.page.goto(site.base);
  await site.page.getByText("The site needs Safari 17.4").waitFor();
});
