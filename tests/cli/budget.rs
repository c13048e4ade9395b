//! Searches on a budget, through the real binary.

use crate::moody::{self, LINES, RANGES};
use crate::scratch::{Scratch, eventually, number};
use rand::{RngExt, SeedableRng};
use std::process::Stdio;

fn folder() -> Scratch {
    moody::folder(LINES, "", &format!("{RANGES}\nmood = ['fine', 'calm', 'error']"))
}

#[test]
fn a_budget_chooses_auto_and_generations_still_choose_the_older_searches() {
    let scratch = moody::folder(LINES, "population = 50\ngenerations = 2\nbudget = 77", RANGES);
    let saved = |flags: &str| {
        scratch.succeed(&format!("{flags} --out run.csv --force"));
        let study = scratch.read("run.study.toml");
        let setting =
            |key: &str| study.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim_matches('"').to_owned();
        (setting("algorithm = "), setting("population = ").parse::<u32>().unwrap(), scratch.rows("run.csv").len())
    };
    assert_eq!(saved("--study s.toml"), ("ga".into(), 50, 100));
    assert_eq!(saved("--study s.toml --budget 64"), ("auto".into(), 2, 64));
    assert_eq!(saved("--study s.toml --algorithm auto --population 9"), ("auto".into(), 9, 77));
    scratch.write("auto.toml", scratch.read("run.study.toml"));
    assert_eq!(saved("--study auto.toml --population 6 --generations 3"), ("ga".into(), 6, 18));
    scratch.refuse("--study s.toml --budget 30 --generations 3", "a search on a budget takes no --generations");
    scratch.refuse("--study s.toml --budget 30 --algorithm ga", "--budget is for auto and hunt");
    scratch.refuse("--study s.toml --from run.csv", "give --budget too");
    scratch.refuse("--study s.toml --budget 0", "budget must be a whole number from 1");
    scratch.refuse("--resume run.csv --budget 30", "give this search its length with --generations");
}

#[test]
fn the_file_is_the_same_on_any_number_of_workers_and_keeps_to_the_budget() {
    let scratch = folder();
    let files = [1, 3, 4096].map(|threads| {
        let flags =
            format!("--study s.toml --budget 60 --population 6 --replicates 2 --threads {threads} --out {threads}.csv");
        let output = scratch.command(&flags).env("DELAY", "0.01").output().unwrap();
        let hint = "only 12 runs can be under way at once, which leaves 4,084 of the 4,096 threads idle";
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains(hint), threads == 4096, "{output:?}");
        assert_eq!(moody::take_calls(&scratch).len(), 120);
        scratch.read(&format!("{threads}.csv"))
    });
    assert!(files[0].lines().count() == 61 && files.iter().all(|file| *file == files[0]));
}

#[test]
fn a_long_run_does_not_hold_up_the_others_and_they_are_kept_through_a_kill() {
    // The nominal scenario, which comes first, waits for a file.
    let simulator = "import json, os, sys, time\nfor line in sys.stdin:\n    r = json.loads(line)\n    \
                     while r['parameters']['a'] == 0.125 and not os.path.exists('go'): time.sleep(0.01)\n    time.sleep(0.01)\n    \
                     print(json.dumps({'id': r['id'], 'metrics': {'y': r['parameters']['a'], 'z': 0}}), flush=True)\n";
    let scratch =
        moody::folder("command = ['python3', 'waits.py']", "", "a = { min = 0.0, max = 1.0, nominal = 0.125 }");
    scratch.write("waits.py", simulator);
    let flags = "--study s.toml --budget 30 --population 10 --threads 2";
    let mut child = scratch.command(&format!("{flags} --out run.csv")).stderr(Stdio::null()).spawn().unwrap();
    eventually("the nine later runs have ended", || scratch.lines_in("run.partial") == 10);
    child.kill().unwrap();
    child.wait().unwrap();
    scratch.write("go", "");
    assert_eq!(scratch.json("--resume run.csv")["simulations"], 21);
    scratch.succeed(&format!("{flags} --out whole.csv"));
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
    assert!(!scratch.path("run.partial").exists());
}

#[test]
fn a_search_killed_again_and_again_and_then_extended_equals_an_undisturbed_one() {
    let (scratch, mut random) = (folder(), rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));
    scratch.succeed("--study s.toml --budget 70 --population 5 --out whole.csv");
    let first = scratch.read("whole.csv");
    scratch.succeed("--resume whole.csv --budget 100");
    assert!(scratch.read("whole.csv").starts_with(&first) && scratch.rows("whole.csv").len() == 100);

    let mut flags = "--study s.toml --budget 70 --population 5 --out run.csv";
    while scratch.lines_in("run.csv") < 85 {
        let wanted = scratch.lines_in("run.csv") + random.random_range(2..14);
        let mut child =
            scratch.command(flags).env("DELAY", "0.02").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        eventually("there are more rows", || {
            scratch.lines_in("run.csv") >= wanted || child.try_wait().unwrap().is_some()
        });
        child.kill().unwrap();
        child.wait().unwrap();
        flags = "--study s.toml --resume run.csv --budget 100";
    }
    scratch.succeed("--resume run.csv");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
    scratch.succeed("--study run.study.toml --out again.csv");
    assert_eq!(scratch.read("again.csv"), scratch.read("whole.csv"));
    scratch.refuse("--resume run.csv --budget 80", "it can only be raised, but a new search");
    scratch.refuse("--resume run.csv --population 9", "search.population was 5 and is now 9");
}

#[test]
fn earlier_rows_are_known_and_cost_none_of_the_budget() {
    let scratch = Scratch::new();
    let flags = "--model zdt1 --objective min:f2 --seed 1";
    let best = |flags: &str| scratch.json(flags)["best"]["value"].as_f64().unwrap();
    let earlier = best(&format!("{flags} --population 40 --generations 10 --out earlier.csv"));
    let (with, without) = (
        best(&format!("{flags} --budget 40 --from earlier.csv --out with.csv")),
        best(&format!("{flags} --budget 40")),
    );
    assert!(with < earlier && with != without && scratch.rows("with.csv").len() == 40, "{with}, {earlier}, {without}");
    // It starts from the best earlier row, and not with a design.
    let first_rows = |name: &str| scratch.rows(name)[2..10].iter().map(|row| number(row, "min:f2")).sum::<f64>();
    assert!(first_rows("with.csv") < 0.7 * first_rows("zdt1-1.csv"));
    scratch.succeed("--resume with.csv --budget 45");
    scratch.write("earlier.csv", scratch.read("earlier.csv") + "\n");
    scratch.refuse("--resume with.csv --budget 50", "its checksum was");
}

#[test]
fn the_summary_gives_the_mean_of_the_fresh_runs_and_the_report_suits_the_search() {
    let scratch = folder();
    let printed = scratch.succeed("--study s.toml --budget 180 --out run.csv --report run.html");
    let (rows, course) = (scratch.rows("run.csv"), &scratch.json("analyze run.csv")["course"]);
    let fresh = &rows[180 - course["confirmed"]["runs"].as_u64().unwrap() as usize..];
    let mean = fresh.iter().map(|row| number(row, "max:y")).sum::<f64>() / fresh.len() as f64;
    assert!(fresh.len() >= 5 && fresh.iter().all(|row| row["a"] == "1000" && row["b"] == fresh[0]["b"]));
    assert!((course["confirmed"]["mean"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert_eq!(course["effects"]["shares"][0][0], "a");
    for words in ["Confirmed y", "Parameters that matter to y", "--resume run.csv --budget 360"] {
        assert!(printed.contains(words), "{printed}");
    }
    assert_eq!(scratch.json("--resume run.csv --budget 181")["course"]["confirmed"]["runs"], fresh.len() + 1);
    let page = scratch.read("run.html");
    assert!(
        page.contains("so far, against runs") && page.contains("Confirmed scenario") && !page.contains("by generation")
    );
}

#[test]
fn a_simulator_that_never_works_leaves_no_file_and_one_that_breaks_leaves_no_false_row() {
    let scratch = moody::folder(LINES, "", &format!("{RANGES}\nmood = 'crash'"));
    let (status, _, message) = scratch.run("--study s.toml --budget 100 --out run.csv");
    assert!(status == 1 && message.contains("the tank is empty") && !scratch.path("run.csv").exists(), "{message}");

    let breaks = "import json, os, sys\nfor count, line in enumerate(sys.stdin):\n    r = json.loads(line)\n    \
                  own = {'error': 'no licence'} if count >= 15 and not os.path.exists('fixed') else {'metrics': {'y': r['parameters']['b'], 'z': 0}}\n    \
                  print(json.dumps({'id': r['id'], **own}), flush=True)\n";
    let scratch = moody::folder("command = ['python3', 'breaks.py']", "", RANGES);
    scratch.write("breaks.py", breaks);
    let (status, _, message) = scratch.run("--study s.toml --budget 60 --threads 1 --out run.csv");
    assert!(status == 1 && message.contains("no licence") && scratch.rows("run.csv").len() == 15, "{message}");
    scratch.write("fixed", "");
    assert_eq!(scratch.json("--resume run.csv")["failed"], 0);
}

#[test]
fn a_large_population_with_few_generations_gets_a_hint() {
    let said = |size: &str| Scratch::new().run(&format!("--model onemax {size}")).2;
    assert!(said("--population 100 --generations 3").contains("learns little in 3 generations; --budget 300"));
    assert!(!said("--population 10 --generations 30").contains("learns little"));
}
