//! What driving a program costs: `cargo bench --bench programs`.
//!
//! This program is also the simulator that it measures with, when it is given `--simulate`.

use serde_json::Value;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const REPEATS: usize = 5;
const PARAMETERS: usize = 10;

/// Sleeps for `x0` milliseconds, and reports how long that really took.
fn simulate() {
    let mut stdout = std::io::stdout().lock();
    for line in std::io::stdin().lock().lines() {
        let request: Value = serde_json::from_str(&line.unwrap()).unwrap();
        let started = Instant::now();
        std::thread::sleep(Duration::from_secs_f64(request["parameters"]["x0"].as_f64().unwrap() / 1000.0));
        writeln!(stdout, r#"{{"id": {}, "metrics": {{"busy": {}}}}}"#, request["id"], started.elapsed().as_secs_f64())
            .unwrap();
    }
}

/// Runs a random search, and gives its summary.
fn search(milliseconds: &str, generations: u32, workers: u32) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let program = Value::from(std::env::current_exe().unwrap().to_str().unwrap());
    let others: String = (1..PARAMETERS).map(|index| format!("x{index} = {{ min = 0.0, max = 1.0 }}\n")).collect();
    let study = format!(
        "[simulator]\ncommand = [{program}, '--simulate']\n\
         [search]\nobjectives = ['max:busy']\nalgorithm = 'random'\npopulation = 200\ngenerations = {generations}\nseed = 1\n\
         [parameters]\nx0 = {milliseconds}\n{others}"
    );
    std::fs::write(folder.path().join("study.toml"), study).unwrap();
    let arguments = ["--study", "study.toml", "--threads", &workers.to_string(), "--quiet", "--json"];
    let output = Command::new(env!("CARGO_BIN_EXE_native-run"))
        .args(arguments)
        .current_dir(&folder)
        .stderr(Stdio::inherit())
        .output();
    serde_json::from_slice(&output.unwrap().stdout).unwrap()
}

/// Seconds for a request and its reply with nothing else around them: what any driver would pay.
fn bare_round_trip() -> f64 {
    const TRIPS: u32 = 50_000;
    let mut command = Command::new(std::env::current_exe().unwrap());
    let mut child = command.arg("--simulate").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let others: String = (1..PARAMETERS).map(|index| format!(r#","x{index}":0.1234567890123456"#)).collect();
    let request = format!("{{\"id\":1,\"seed\":1834412007,\"parameters\":{{\"x0\":0{others}}}}}\n");
    let (started, mut reply) = (Instant::now(), String::new());
    for _ in 0..TRIPS {
        input.write_all(request.as_bytes()).unwrap();
        reply.clear();
        output.read_line(&mut reply).unwrap();
    }
    let seconds = started.elapsed().as_secs_f64();
    drop(input);
    child.wait().unwrap();
    seconds / f64::from(TRIPS)
}

fn median(measure: impl Fn() -> f64) -> f64 {
    let mut results = [(); REPEATS].map(|()| measure());
    results.sort_by(f64::total_cmp);
    results[REPEATS / 2]
}

fn main() {
    if std::env::args().any(|argument| argument == "--simulate") {
        return simulate();
    }
    let figure = |summary: &Value, name: &str| summary[name].as_f64().unwrap();
    println!("Each figure is the median of {REPEATS} runs, with {PARAMETERS} parameters and a population of 200.\n");
    let whole = median(|| {
        let summary = search("0", 250, 1);
        figure(&summary, "seconds") / figure(&summary, "simulations")
    });
    let bare = median(bare_round_trip);
    println!("One run of an instant simulator over `lines`, on one worker, with its row written");
    println!("  all told                      {:5.1} µs", whole * 1e6);
    println!("  the simulator and two pipes   {:5.1} µs", bare * 1e6);
    println!("  Antifit's own                 {:5.1} µs\n", (whole - bare) * 1e6);

    println!("Share of the workers' time spent simulating, when runs take from 10 to 100 ms");
    for workers in [2, 8, 16, 32, 64, 200] {
        let used = median(|| {
            let summary = search("{ min = 10.0, max = 100.0 }", (workers / 2).min(10), workers);
            let busy = figure(&summary["overall"], "mean") * figure(&summary, "rows");
            busy / (figure(&summary, "seconds") * f64::from(workers))
        });
        println!("  {workers:3} workers   {:4.1}%", 100.0 * used);
    }
}
