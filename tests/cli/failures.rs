use crate::moody::{self, LINES, ONCE, RANGES};
use crate::scratch::{Scratch, eventually};
use std::process::Stdio;

#[test]
fn each_kind_of_failure_is_a_row_with_its_reason_and_the_search_goes_on() {
    let moods = [
        ("fine", "ok", ""),
        ("chatty", "ok", ""),
        ("crash", "error", "ZeroDivisionError: the tank is empty"),
        ("segfault", "error", "was ended by signal 11 (SIGSEGV)"),
        ("error", "error", "it reported: diverged"),
        ("undefined", "error", "the objective y was NaN"),
        ("infinite", "error", "the objective y was inf"),
        ("missing", "error", "it gave no metric `z`, only y"),
        ("flood", "error", "it printed more than max_output_mb, 20 MB"),
        ("shout", "error", "it printed more than max_output_mb, 20 MB"),
        ("hang", "timeout", "no result within the timeout of 5 s"),
    ];
    for protocol in [LINES, ONCE] {
        let (simulator, values) =
            (format!("{protocol}\ntimeout = 5\nmax_output_mb = 20"), serde_json::json!(moods.map(|mood| mood.0)));
        let scratch = moody::folder(&simulator, "population = 100\ngenerations = 3", &format!("mood = {values}"));
        let summary = scratch.succeed("--study s.toml");
        let (rows, log) = (scratch.rows("s-1.csv"), scratch.read("s-1.errors.log"));
        for (mood, status, reason) in moods {
            let row = rows.iter().find(|row| row["mood"] == mood).unwrap();
            assert_eq!((row["status"].as_str(), row["max:y"].is_empty()), (status, status != "ok"), "{mood}");
            let entry = log
                .split("row ")
                .find(|entry| entry.starts_with(&format!("1:{}, seed {}, {status}", row["individual"], row["seed"])));
            assert_eq!(entry.is_some_and(|entry| entry.contains(reason)), status != "ok", "{mood}: {entry:?}");
        }
        assert!(rows.len() == 300 && log.len() < 30_000 && moody::survivors(&scratch).is_empty());

        let failed = rows.iter().filter(|row| row["status"] != "ok").count();
        assert!(summary.contains(&format!("300, {failed} failed")), "{summary}");
        let replay = summary.lines().find(|line| line.contains("replay a failed run")).unwrap();
        let (status, stdout, stderr) = scratch.run(replay.trim().strip_prefix("native-run ").unwrap());
        assert!(
            status == 1 && stdout.contains("exactly the row's result") && stderr.contains("the simulation failed"),
            "{stdout}{stderr}"
        );
    }
}

#[test]
fn retries_are_counted_and_use_the_same_seed() {
    for protocol in [LINES, ONCE] {
        for (retries, status, calls) in [(0, 1, 1), (1, 1, 2), (2, 0, 3), (9, 0, 3)] {
            let scratch = moody::folder(protocol, "", "mood = 'flaky'");
            assert_eq!(scratch.run(&format!("simulate --study s.toml --retries {retries}")).0, status);
            assert_eq!(moody::take_calls(&scratch).len(), calls);
        }
    }
}

#[test]
fn a_simulator_that_exits_after_a_reply_does_not_fail_the_next_scenario() {
    let scratch = moody::folder(LINES, "population = 6\ngenerations = 2", &format!("{RANGES}\nmood = 'leave'"));
    assert_eq!(scratch.json("--study s.toml --threads 1")["failed"], 0);
}

#[test]
fn failed_runs_rank_last_unless_the_study_seeks_them() {
    let parameters = format!("{RANGES}\nmood = ['fine', 'calm', 'error', 'glad']");
    let scratch = moody::folder(LINES, "population = 100\ngenerations = 6", &parameters);
    let failed_at_last = |rank: &str| {
        let summary = scratch.json(&format!("--study s.toml --force {rank}"));
        assert_eq!(summary["failures"]["pairs"][0]["value"], "error");
        assert!(scratch.rows("s-1.csv").iter().all(|row| (row["mood"] == "error") == row["max:y"].is_empty()));
        scratch.rows("s-1.csv")[500..].iter().filter(|row| row["status"] == "error").count()
    };
    assert!(failed_at_last("") < 15 && failed_at_last("--rank-failed worst") > 85);
}

#[test]
fn a_first_generation_of_failures_stops_with_the_error_and_its_likely_cause() {
    let python = |script: &str| format!("command = ['python3', '-c', '''{script}''']\ntimeout = 3");
    for (simulator, mood, told) in [
        (LINES.to_owned(), "crash", "ZeroDivisionError: the tank is empty"),
        (format!("{LINES}\ntimeout = 3"), "unflushed", "flush standard output after each reply"),
        (python("import no_such_module"), "", "No module named 'no_such_module'"),
        (python("print(0.5)"), "", "set protocol = \"once\""),
        (
            python("input(); print({\"id\": 1, \"metrics\": {\"y\": 1}})"),
            "",
            "that is no reply; print one line of JSON",
        ),
        (
            python("import json; input(); print(json.dumps({\"id\": 1, \"metrics\": {}}, indent=1))"),
            "",
            "print one line of JSON",
        ),
        (
            python("input(); print('{\"id\": 1, \"metrics\": {}}', end='', flush=True); input()"),
            "",
            "the reply has no line end",
        ),
        ("protocol = 'once'\ncommand = ['python3', '-S', 'moody.py']".into(), "", "write {study_dir}/moody.py"),
    ] {
        let scratch =
            moody::folder(&simulator, "population = 2\ngenerations = 50", &format!("{RANGES}\nmood = '{mood}'"));
        let (status, _, stderr) = scratch.run("--study s.toml --threads 2");
        assert!(
            status == 1
                && stderr.contains("every run of the first generation failed (2 runs)")
                && stderr.contains(told),
            "{stderr}"
        );
        assert!(scratch.names().iter().all(|name| !name.starts_with("s-1")));
    }
}

fn hanging(protocol: &str, arguments: &str) -> (Scratch, std::process::Child) {
    let scratch = moody::folder(protocol, "population = 4\ngenerations = 1", &format!("{RANGES}\nmood = 'hang'"));
    let child = scratch.command(arguments).stderr(Stdio::null()).spawn().unwrap();
    eventually("two simulators and their six descendants hang", || scratch.lines_in("pids.log") == 8);
    assert_eq!(moody::survivors(&scratch).len(), 8);
    (scratch, child)
}

#[test]
fn an_interrupt_leaves_no_process_and_records_no_failure() {
    let simulate = "simulate --study s.toml --set a=1 --set b=1 --replicates 2 --threads 2";
    for (protocol, arguments, signal) in [
        (LINES, "--study s.toml --threads 2", "INT"),
        (ONCE, "--study s.toml --threads 2", "TERM"),
        (LINES, simulate, "INT"),
    ] {
        let (scratch, mut child) = hanging(protocol, arguments);
        moody::signal(signal, child.id());
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(moody::survivors(&scratch), [""; 0]);
        assert!(
            scratch.lines_in("s-1.csv") <= 1
                && scratch.lines_in("s-1.errors.log") + scratch.lines_in("s-1.partial") == 0
        );
    }
}

#[test]
fn even_a_killed_search_takes_its_simulators_with_it() {
    let (scratch, mut child) = hanging(ONCE, "--study s.toml --threads 2");
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("the watchdog has ended them", || moody::survivors(&scratch).is_empty());
}

#[test]
fn daemons_that_hold_the_pipes_neither_stall_a_run_nor_outlive_the_search() {
    for protocol in [LINES, ONCE] {
        let scratch = moody::folder(protocol, "population = 3\ngenerations = 1", &format!("{RANGES}\nmood = 'daemon'"));
        assert_eq!(scratch.json("--study s.toml")["failed"], 0);
        assert_eq!(moody::survivors(&scratch), [""; 0]);
    }
}

#[test]
fn a_simulator_that_has_broken_spoils_neither_a_resumed_run_nor_the_one_that_it_was_to_replace() {
    let scratch = moody::folder(LINES, "population = 6\ngenerations = 2\nmutation = 0.2", RANGES);
    scratch.succeed("--study s.toml --generations 4 --out whole.csv");
    scratch.succeed("--study s.toml --out run.csv");
    scratch.write("moody.py", "import no_such_module");
    let before = scratch.files();
    assert!(scratch.run("--study s.toml --out run.csv --force").0 == 1 && scratch.files() == before);
    let (status, _, stderr) = scratch.run("--resume run.csv --generations 4");
    assert!(
        status == 1 && stderr.contains("so did one that worked before") && stderr.contains("no_such_module"),
        "{stderr}"
    );
    assert_eq!(scratch.files()["run.csv"], before["run.csv"]);

    scratch.write("moody.py", include_str!("moody.py"));
    scratch.succeed("--resume run.csv");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
    scratch.succeed("--study s.toml --out run.csv --force");
    assert!(scratch.names().iter().all(|name| !name.ends_with(".replaced")));
}

#[test]
fn a_run_that_was_stopped_before_its_first_row_costs_no_file() {
    let scratch = moody::folder(LINES, "population = 6\ngenerations = 2", RANGES);
    scratch.succeed("--study s.toml --out run.csv");
    let finished = scratch.files();
    let mut forced =
        scratch.command("--study s.toml --out run.csv --force --quiet").env("DELAY", "60").spawn().unwrap();
    eventually("the header is written", || scratch.lines_in("run.csv") == 1);
    moody::signal("INT", forced.id());
    forced.wait().unwrap();

    scratch.write("moody.py", "import no_such_module");
    assert_eq!(scratch.run("--resume run.csv").0, 1);
    assert!(scratch.lines_in("run.csv") == 1 && scratch.path("run.study.toml").exists());
    assert_eq!(scratch.run("--study s.toml --out run.csv --force").0, 1);
    assert!(["run.csv", "run.study.toml"].iter().all(|name| scratch.files()[*name] == finished[*name]));
}

#[test]
fn a_report_never_replaces_the_simulator() {
    let scratch = moody::folder(LINES, "population = 2\ngenerations = 1", RANGES);
    scratch.refuse("--study s.toml --report moody.py --force", "it is also an input");
    scratch.succeed("--study s.toml --out run.csv");
    scratch.refuse("--resume run.csv --report moody.py", "it is also an input");
}
