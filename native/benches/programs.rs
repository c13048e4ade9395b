//! What driving a program costs: `cargo bench --bench programs`.
//!
//! This program is also the simulator that it measures with, when it is given `--simulate`.

mod common;

use serde_json::Value;
use std::io::{BufRead, Write};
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
fn search(milliseconds: &str, generations: u32, workers: u32, on_one_core: bool) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let program = Value::from(std::env::current_exe().unwrap().to_str().unwrap());
    let others: String = (1..PARAMETERS).map(|index| format!("x{index} = {{ min = 0.0, max = 1.0 }}\n")).collect();
    let study = format!(
        "[simulator]\ncommand = [{program}, '--simulate']\n\
         [search]\nobjectives = ['max:busy']\nalgorithm = 'random'\npopulation = 200\ngenerations = {generations}\nseed = 1\n\
         [parameters]\nx0 = {milliseconds}\n{others}"
    );
    std::fs::write(folder.path().join("study.toml"), study).unwrap();
    let pinning = if on_one_core { "taskset --cpu-list 0" } else { "" };
    common::native_run_under(pinning, folder.path(), &format!("--study study.toml --threads {workers} --quiet"))
}

fn main() {
    if std::env::args().any(|argument| argument == "--simulate") {
        return simulate();
    }
    let figure = |summary: &Value, name: &str| summary[name].as_f64().unwrap();
    println!("Each figure is the median of {REPEATS} runs, with {PARAMETERS} parameters and a population of 200.\n");
    println!(
        "Wall-clock time for each run of an instant simulator over `lines`: its own work, the pipes, the search and the row"
    );
    // Across two cores, most of the time is the system waking the simulator's idle core, which varies widely on a virtual machine.
    let placements =
        [("both on one core", 1, true), ("one worker, two cores", 1, false), ("two workers, two cores", 2, false)];
    for (label, workers, on_one_core) in
        placements.into_iter().filter(|placement| cfg!(target_os = "linux") || !placement.2)
    {
        let seconds = common::median(REPEATS, |_| {
            let summary = search("0", 250, workers, on_one_core);
            figure(&summary, "seconds") / figure(&summary, "simulations")
        });
        println!("  {label:24} {:5.1} µs", seconds * 1e6);
    }

    println!("Share of the workers' time spent simulating, when runs take from 10 to 100 ms");
    for workers in [2, 8, 16, 32, 200] {
        let used = common::median(REPEATS, |_| {
            let summary = search("{ min = 10.0, max = 100.0 }", (workers / 2).min(10), workers, false);
            let busy = figure(&summary["overall"], "mean") * figure(&summary, "rows");
            busy / (figure(&summary, "seconds") * f64::from(workers))
        });
        println!("  {workers:3} workers   {:4.1}%", 100.0 * used);
    }
}
