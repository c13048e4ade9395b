//! What passes between a study and its program arrives unchanged, or the error says why it cannot.

use crate::scratch::Scratch;

const ECHO_KEY: &str = "import json, sys\n\
    for line in sys.stdin:\n\
    \x20   ask = json.loads(line)\n\
    \x20   print(json.dumps({'id': ask['id'], 'metrics': {'y': int(ask['parameters']['key']) % 10}}), flush=True)\n";

fn folder(simulator: &str, script: &str, rest: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("sim", script);
    scratch.write("s.toml", format!("[simulator]\n{simulator}\n[search]\nobjectives = ['max:y']\n{rest}\n"));
    scratch
}

fn once(script: &str, more: &str) -> Scratch {
    folder(&format!("command = ['sh', 'sim', '{{a}}']\nprotocol = 'once'\n{more}"), script, "[parameters]\na = 1")
}

fn lines(script: &str, more: &str, rest: &str) -> Scratch {
    folder(&format!("command = ['python3', '-S', 'sim']\n{more}"), script, rest)
}

fn error_of(scratch: &Scratch) -> String {
    let (status, stdout, stderr) = scratch.run("simulate --study s.toml");
    assert_eq!(status, 1, "{stdout}{stderr}");
    stdout + &stderr
}

#[test]
fn output_for_a_terminal_gives_its_last_value_to_each_reader() {
    let script = r"printf 'y = 7\n10%%\r100%%\r\033[1my\033[0m = 0.25\n'";
    for outputs in ["", "[outputs]\ny = { pattern = '^y = (\\S+)' }"] {
        let scratch = once(script, outputs);
        assert_eq!(scratch.json("simulate --study s.toml")["metrics"]["y"], 0.25);
    }
}

#[test]
fn a_whole_number_arrives_exactly_or_is_refused_by_name() {
    let study = |key: &str| lines(ECHO_KEY, "", &format!("[parameters]\nkey = {key}"));
    for (key, last_digit) in [("9007199254740991", 1), ("'9007199254740995'", 5)] {
        assert_eq!(study(key).json("simulate --study s.toml")["metrics"]["y"], last_digit);
    }
    for key in ["9007199254740995", "[1, -9007199254740995]", "{ min = 0, max = 9007199254740995 }"] {
        study(key).refuse("simulate --study s.toml", "9007199254740995 would be rounded");
    }
    study("1152921504606846976").refuse("params --study s.toml", "s.toml, line 7: key: 1152921504606846976");
    for flag in ["--set key=", "--vary key=1,", "--vary key=1:"] {
        study("1").refuse(&format!("--study s.toml {flag}9007199254740995"), "key: 9007199254740995 would be");
    }
}

#[test]
fn a_reply_that_cannot_be_taken_is_an_error_and_no_timeout() {
    let replying = |reply: &str| format!("input()\nprint({reply}, flush=True)\ninput()");
    let long = replying(r#"'{"id": 1, "metrics": {"y": 2}, "log": "' + 'x' * 9_000_000 + '"}'"#);
    assert_eq!(lines(&long, "", "[parameters]\na = 1").json("simulate --study s.toml")["metrics"]["y"], 2);
    assert!(error_of(&lines(&long, "max_output_mb = 5", "[parameters]\na = 1")).contains("max_output_mb, 5 MB"));
    let broken = replying(r#"'{"id": 1, "metrics": {"y": 2,5}}'"#);
    assert!(error_of(&lines(&broken, "", "[parameters]\na = 1")).contains("its reply is not JSON"));
}

#[test]
fn a_likely_cause_is_named() {
    for (script, cause) in [
        ("cat rates.txt", "where there is no rates.txt; to copy it there, add files = [\"rates.txt\"]"),
        ("echo \"Datei $PWD/rates.txt fehlt\"; exit 1", "where there is no rates.txt"),
        ("cat other.txt", "each run has a scratch folder of its own; list the files"),
        ("echo 'y = 1' >&2", "its result is on standard error"),
        ("kill -KILL $$", "it ran out of memory"),
    ] {
        let scratch = once(script, "");
        scratch.write("rates.txt", "y = 3");
        let error = error_of(&scratch);
        assert!(error.contains(cause), "{error}");
    }
    let scratch = once("cat rates.txt", "files = ['rates.txt']");
    scratch.write("rates.txt", "y = 3");
    assert_eq!(scratch.json("simulate --study s.toml")["metrics"]["y"], 3);
    assert!(!error_of(&once("echo diverged; exit 1", "")).contains("Likely cause"));
}

#[test]
fn a_passing_fault_is_tried_again_and_the_file_still_resumes() {
    let script = "cd \"$1\"; if [ $2 = 2 ] && mkdir once-only; then exit 1; fi; echo $2";
    let simulator = "command = ['sh', 'sim', '{study_dir}', '{a}']\nprotocol = 'once'";
    let scratch = folder(simulator, script, "algorithm = 'random'\npopulation = 6\n[parameters]\na = [0, 1, 2]");
    scratch.succeed("--study s.toml --seed 1 --generations 6 --out run.csv");
    scratch.succeed("--resume run.csv --generations 9");
    let rows: Vec<_> = scratch.rows("run.csv").into_iter().filter(|row| row["a"] == "2").collect();
    assert!(rows[0]["status"] == "error" && rows[rows.len() - 1]["status"] == "ok");
    assert!(rows.iter().all(|row| (row["status"] == "error") == (row["generation"] == rows[0]["generation"])));
}
