//! How often `hunt` finds exactly the planted modes: `cargo bench --bench planted`.

mod common;

use common::native_run;
use serde_json::{Value, json};
use std::path::Path;

const INSTANCES: usize = 10;

/// The instance's modes, smallest first, as the model itself lists them.
fn answer(folder: &Path, study: &str) -> Vec<Value> {
    native_run(folder, &format!("simulate {study} --breakdown answer.csv --force"));
    let mut modes: Vec<Value> = Vec::new();
    for row in csv::Reader::from_path(folder.join("answer.csv")).unwrap().deserialize() {
        let (mode, parameter, value): (usize, String, u32) = row.unwrap();
        modes.resize(mode, json!({}));
        modes[mode - 1][parameter] = json!(value);
    }
    modes
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("Instances 1 to {INSTANCES}, each hunted with the defaults and its own number as the seed");
    for change in ["Modes=5", "Modes=0", "Noise=0.1", "Gradient=0.02", "Gradient=0"] {
        let (mut exact, mut found, mut wrong, mut runs) = (0, 0, 0, Vec::new());
        for instance in 1..=INSTANCES {
            let study = format!("--model planted --set Instance={instance} --set {change} --seed {instance}");
            let planted = answer(folder.path(), &study);
            let report = native_run(folder.path(), &format!("hunt {study} --out run.csv --force --quiet"));
            let modes = report["modes"].as_array().unwrap();
            let all = modes.iter().flat_map(|mode| [mode].into_iter().chain(mode["variants"].as_array().unwrap()));
            let (right, others): (Vec<_>, Vec<_>) = all.partition(|mode| planted.contains(&mode["causes"]));
            exact += usize::from(others.is_empty() && modes.iter().map(|mode| &mode["causes"]).eq(&planted));
            (found, wrong) = (found + right.len(), wrong + others.len());
            runs.push(report["evaluations"].as_u64().unwrap());
        }
        runs.sort_unstable();
        let (least, most) = (runs[0], runs[INSTANCES - 1]);
        println!(
            "  {change:14} {exact:2} exact; {found} planted modes and {wrong} others found; {least} to {most} runs"
        );
    }
}
