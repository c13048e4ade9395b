//! What the benchmarks share. Each uses only some of it.
#![allow(dead_code)]

use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs the real binary in `folder`, and gives its JSON.
pub fn native_run(folder: &Path, arguments: &str) -> Value {
    native_run_under("", folder, arguments)
}

/// The same, with `wrapper` before it on the command line.
pub fn native_run_under(wrapper: &str, folder: &Path, arguments: &str) -> Value {
    let mut words =
        wrapper.split_whitespace().chain([env!("CARGO_BIN_EXE_native-run")]).chain(arguments.split_whitespace());
    let mut command = Command::new(words.next().unwrap());
    let output = command.args(words).arg("--json").current_dir(folder).stderr(Stdio::inherit()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The median of an odd number of measurements, which are numbered from 1.
pub fn median(count: usize, measure: impl FnMut(usize) -> f64) -> f64 {
    let mut results: Vec<f64> = (1..=count).map(measure).collect();
    results.sort_by(f64::total_cmp);
    results[count / 2]
}

/// This process's greatest use of memory so far, where the system tells.
pub fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok());
    kilobytes.map_or("not known".into(), |kilobytes| format!("{} MB", kilobytes / 1024))
}
