//! `explain` and `hunt`.

use crate::moody::{self, LINES};
use crate::scratch::{Scratch, eventually};
use crate::{adapter, kept_runs};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::process::Stdio;

/// `y` is `a - b` and a chance from 0 to 1, so that at a threshold of 7 it takes both to fail.
const RANGES: &str = "a = { min = 0, max = 4, step = 1, nominal = 0 }\nb = { values = [-4, 0, 4], nominal = 0 }\n\
                      mood = { values = ['fine', 'calm', 'error'], nominal = 'fine' }";

/// A folder with `pumps.py`, and a study of its 24 scenarios as `s.toml`.
pub fn pumps() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pumps.py", include_str!("pumps.py"));
    let switches = ["a", "b", "c"].map(|name| format!("pump_{name} = {{ values = [0, 1], nominal = 0 }}\n")).concat();
    let study = "[simulator]\ncommand = ['python3', '-S', 'pumps.py']\ndeterministic = true\n\
                 [search]\nobjectives = ['max:y']\nthreshold = 4.5\nseed = 1\nbudget = 100\n\
                 [parameters]\nload = { values = [1, 2, 3], nominal = 1 }\n";
    scratch.write("s.toml", format!("{study}{switches}"));
    scratch
}

pub fn rules(report: &Value) -> Vec<&str> {
    report["modes"].as_array().unwrap().iter().map(|mode| mode["rule"].as_str().unwrap()).collect()
}

fn causes(report: &Value) -> Vec<&Value> {
    report["modes"].as_array().unwrap().iter().map(|mode| &mode["causes"]).collect()
}

fn replay(mode: &Value) -> &str {
    mode["replay"].as_str().unwrap().strip_prefix("native-run ").unwrap()
}

#[test]
fn a_search_suggests_explain_which_reduces_its_worst_row_to_a_planted_mode() {
    let scratch = Scratch::new();
    let summary = scratch.succeed("--model planted --set Modes=1 --population 100 --generations 3 --seed 1");
    assert!(summary.contains("native-run explain planted-1.csv "), "{summary}");
    scratch.succeed("simulate --model planted --set Modes=1 --breakdown answer.csv");
    let rows = scratch.rows("answer.csv");
    let answer = rows.iter().map(|row| (row["parameter"].clone(), json!(row["value"].parse::<u32>().unwrap())));

    let (files, report) = (scratch.files(), scratch.json("explain planted-1.csv"));
    assert_eq!(causes(&report), [&Value::Object(answer.collect())]);
    let mode = &report["modes"][0];
    let [low, mean, high] = [&mode["interval"][0], &mode["mean"], &mode["interval"][1]].map(|x| x.as_f64().unwrap());
    assert!(0.8 < low && low < mean && mean < high && report["evaluations"].as_u64().unwrap() < 600, "{report}");
    assert!(scratch.json(replay(mode))["metrics"]["harm"].as_f64().unwrap() > 0.7);
    assert_eq!(
        scratch.succeed("explain planted-1.csv --threads 1"),
        scratch.succeed("explain planted-1.csv --threads 3")
    );

    assert!(scratch.succeed("explain planted-1.csv --row 1:1").contains("The failure does not reproduce"));
    assert!(scratch.succeed("explain planted-1.csv --threshold -1e3").contains("The nominal scenario itself fails"));
    let short = scratch.json("explain planted-1.csv --budget 20");
    assert!(short["ending"] == "budget_spent" && short["evaluations"].as_u64() <= Some(20), "{short}");
    assert!(scratch.files() == files);
}

#[test]
fn a_hunt_of_a_program_finds_its_crash_and_its_failure_and_leaves_an_ordinary_file() {
    let scratch = moody::folder(LINES, "threshold = 7\nbudget = 600", RANGES);
    let report = scratch.json("hunt --study s.toml");
    assert_eq!(causes(&report), [&json!({ "mood": "error" }), &json!({ "a": 4, "b": -4 })]);
    let (status, _, stderr) = scratch.run(replay(&report["modes"][0]));
    assert!(status == 1 && stderr.contains("diverged") && report["modes"][0]["mean"].is_null(), "{stderr}");
    assert!(scratch.json(replay(&report["modes"][1]))["metrics"]["y"].as_f64().unwrap() > 8.0);

    assert_eq!(scratch.json("analyze s-1-hunt.csv")["rows"], report["evaluations"]);
    assert_eq!(scratch.json("simulate --from s-1-hunt.csv --row 2:1 --set mood=fine")["status"], "ok");
    assert_eq!(scratch.json("simulate --from s-1-hunt.csv --row 1:1")["matches_row"], true);
    assert_eq!(causes(&scratch.json("explain s-1-hunt.csv")), [&json!({ "a": 4, "b": -4 })]);
    assert_eq!(causes(&scratch.json("explain s-1-hunt.csv --threshold 99")), [&json!({ "mood": "error" })]);
    assert!(scratch.succeed("analyze s-1-hunt.csv").contains("rows have y above 7"));
    scratch.refuse("hunt --resume s-1-hunt.csv --threshold 6", "search.threshold was 7 and is now 6");
    scratch.refuse("explain s-1-hunt.csv --objective max:z", "give --threshold");
}

#[test]
fn a_killed_hunt_shows_what_it_has_and_resumes_to_the_same_bytes_and_report() {
    let scratch = moody::folder(LINES, "threshold = 7\nbudget = 300", RANGES);
    let whole = scratch.json("hunt --study s.toml --out whole.csv --threads 1");
    for (arguments, rows) in [("hunt --study s.toml --out run.csv", 30), ("hunt --resume run.csv", 90)] {
        let mut command = scratch.command(&format!("{arguments} --threads 4"));
        let mut child = command.env("DELAY", "0.02").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        eventually("the hunt has some rows", || scratch.lines_in("run.csv") > rows);
        child.kill().unwrap();
        child.wait().unwrap();
        let files = scratch.files();
        assert!(scratch.json("hunt --status run.csv")["ending"] == "running" && scratch.files() == files);
    }
    let resumed = scratch.json("--resume run.csv");
    assert!(scratch.read("run.csv") == scratch.read("whole.csv"));
    assert_eq!(scratch.read("run.study.toml"), scratch.read("whole.study.toml"));
    assert!(!causes(&whole).is_empty());
    assert_eq!(findings(resumed).replace("run.study", "whole.study"), findings(whole));
}

/// A report, less what depends on the file's name and the clock.
fn findings(mut report: Value) -> String {
    (report["file"], report["seconds"], report["out"]) = (Value::Null, Value::Null, Value::Null);
    report.to_string()
}

#[test]
fn the_batch_decides_the_rows_and_the_workers_do_not() {
    let scratch = Scratch::new();
    let hunt = |flags: &str| {
        let report = scratch.json(&format!("hunt --model planted --seed 1 --budget 300 --out h.csv --force {flags}"));
        (scratch.read("h.csv"), findings(report))
    };
    let batches =
        |(rows, _): (String, String)| rows.lines().map(|row| row.split(',').next()).collect::<BTreeSet<_>>().len();
    assert!(hunt("--threads 1") == hunt("--threads 4"));
    assert!(batches(hunt("--batch 60")) < batches(hunt("--batch 2")));
    scratch.refuse("hunt --resume h.csv --batch 3", "search.batch was 2 and is now 3");
    scratch.refuse("explain h.csv --batch -1", "--batch");
}

#[test]
fn a_raised_budget_gives_the_same_bytes_wherever_the_first_run_was_cut() {
    let scratch = Scratch::new();
    scratch.write("s.toml", "[simulator]\nmodel = 'planted'\n[search]\nseed = 1\nbudget = 100");
    scratch.succeed("hunt --study s.toml --out h.csv");
    let (rows, study) = (scratch.read("h.csv"), scratch.read("h.study.toml"));
    let whole = findings(scratch.json("hunt --resume h.csv --budget 250"));
    let (longer, longer_study) = (scratch.read("h.csv"), scratch.read("h.study.toml"));
    assert!(longer.starts_with(&rows) && (102..=251).contains(&scratch.lines_in("h.csv")));

    for (tenths, command) in (0..10).zip(["hunt --resume h.csv", "--resume h.csv"].iter().cycle()) {
        scratch.write("h.csv", &rows[..rows.len() * tenths / 10]);
        scratch.write("h.study.toml", &study);
        assert_eq!(findings(scratch.json(&format!("{command} --budget 250"))), whole);
        assert!(scratch.read("h.csv") == longer && scratch.read("h.study.toml") == longer_study, "{tenths}");
    }
    // The study that it began with does not take the raise back.
    scratch.write("h.csv", &longer[..longer.len() * 3 / 4]);
    scratch.succeed("hunt --resume h.csv --study s.toml");
    scratch.succeed("hunt --study h.study.toml --out again.csv");
    assert!(scratch.read("h.csv") == longer && scratch.read("again.csv") == longer);
    scratch.succeed("hunt --study h.study.toml --budget 250 --out direct.csv");
    assert!(!scratch.read("direct.study.toml").contains("earlier_budgets"));

    for command in ["hunt --resume h.csv", "--resume h.csv"] {
        scratch.refuse(&format!("{command} --budget 100"), "was 250 and is now 100; it can only be raised");
    }
    scratch.refuse("--study s.toml --algorithm ga --budget 300", "--budget is for auto and hunt");
}

#[test]
fn explain_saves_runs_from_which_a_hunt_carries_on() {
    let scratch = moody::folder(LINES, "threshold = 7\nbudget = 400", RANGES);
    scratch.succeed("sweep --study s.toml --out all.csv");
    let command = "explain all.csv --threshold 99";
    let unsaved = scratch.json(command);
    moody::take_calls(&scratch);
    let saved = scratch.json(&format!("{command} --out why.csv"));
    let (rows, written) = (scratch.rows("why.csv"), scratch.read("why.csv"));
    assert!(saved["evaluations"] == rows.len() && saved["out"] == "why.csv");
    assert_eq!(findings(saved), findings(unsaved));
    let called: BTreeSet<String> = moody::take_calls(&scratch).iter().map(|call| call["seed"].to_string()).collect();
    assert_eq!(called, rows.iter().map(|row| row["seed"].clone()).collect());
    assert!(scratch.read("why.errors.log").contains("diverged"));

    scratch.refuse("explain all.csv --out why.csv", "why.csv exists");
    scratch.refuse("explain all.csv --out all.csv --force", "it is also an input");
    scratch.refuse("explain all.csv --out why.csv.gz", "plain text");
    let (status, _, stderr) = scratch.run("explain all.csv --set mood=error --out why.csv --force");
    assert!(status == 1 && stderr.contains("nominal scenario itself failed") && scratch.read("why.csv") == written);
    scratch.succeed("explain all.csv --out why.csv --force");
    let (rows, replaced) = (scratch.rows("why.csv"), scratch.read("why.csv"));
    assert!(replaced != written && scratch.json("simulate --from why.csv --row 1:1")["matches_row"] == true);

    assert_eq!(scratch.json("hunt --study s.toml --from why.csv")["earlier_rows"], rows.len());
    let resumed = scratch.json("hunt --resume why.csv --budget 700");
    assert!(scratch.read("why.csv").starts_with(&replaced) && resumed["evaluations"] == scratch.rows("why.csv").len());
    assert_eq!(causes(&resumed), [&json!({ "mood": "error" }), &json!({ "a": 4, "b": -4 })]);
    assert_eq!(findings(scratch.json("hunt --status why.csv")), findings(resumed));
}

#[test]
fn explain_keeps_the_run_folders_that_its_study_asks_for() {
    let scratch = adapter::study_of(kept_runs::SCRIPT, "keep = 'all'\ndeterministic = true");
    scratch.succeed("sweep --study s.toml --vary n=4,7,8 --out all.csv");
    scratch.succeed("explain all.csv --threshold 7.5 --out why.csv");
    let places = scratch.rows("why.csv").into_iter().map(|row| format!("{}-{}", row["generation"], row["individual"]));
    assert_eq!(kept_runs::kept(&scratch, "why.runs"), places.collect());
}

#[test]
fn a_searchs_threshold_may_be_negative_with_an_exponent() {
    let summary = Scratch::new().json("--model onemax --population 4 --generations 1 --threshold -1e-3");
    assert_eq!(summary["threshold"], -0.001);
}

#[test]
fn a_study_that_is_not_fit_for_causes_is_refused() {
    let scratch = moody::folder(LINES, "population = 4\ngenerations = 1", moody::RANGES);
    assert!(scratch.succeed("--study s.toml").contains("explain s-1.csv --threshold X"));
    scratch.refuse("explain s-1.csv --threshold 1", "there is none for a, b");
    scratch.refuse("hunt --study s.toml --threshold 1", "there is none for a, b");
    scratch.refuse("hunt --study s.toml --set a=1 --set b=1", "give --threshold");
    scratch.succeed("--model planted --population 4 --generations 1 --seed 1");
    scratch.refuse("hunt --threshold high", "--threshold: threshold must be a finite number");
    scratch.refuse("hunt --resume planted-1.csv", "began: search.algorithm was \"ga\" and is now \"hunt\"\n");
    scratch.refuse("hunt --budget 5", "--budget");
    scratch.refuse("hunt --status s-1.csv", "is not a hunt's");
    scratch.refuse("explain s-1.csv --threshold 1 --set a=1 --set b=1 --row 9:9", "there is no row 9:9");
}

#[test]
fn the_starter_study_can_be_explained_as_it_is() {
    let scratch = Scratch::new();
    scratch.succeed("init");
    scratch.succeed("--study study.toml --seed 1 --generations 3 --out run.csv");
    assert_eq!(causes(&scratch.json("explain run.csv")).len(), 1);
}

#[test]
fn a_hunt_needs_numbers_as_the_nominal_values_of_ranges_and_notices_their_being_edited() {
    let scratch = moody::folder(LINES, "threshold = 7\nbudget = 100", RANGES);
    scratch.write("worded.toml", scratch.read("s.toml").replace("step = 1, nominal = 0", "nominal = 'auto'"));
    scratch.refuse("hunt --study worded.toml", "the nominal value of a is text, and its range is of numbers");
    scratch.succeed("hunt --study s.toml --out h.csv");
    scratch
        .write("h.study.toml", scratch.read("h.study.toml").replace("step = 1, nominal = 0", "step = 1, nominal = 1"));
    scratch.refuse("hunt --resume h.csv", "parameters.a was edited");
}
