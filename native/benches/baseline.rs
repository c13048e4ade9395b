//! The genetic algorithm against random search on `cloud`, at equal budget: `cargo bench --bench baseline`.

mod common;

use common::native_run;

const SEEDS: u32 = 5;
const SIZE: &str = "--population 60 --generations 25";

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("{SIZE}, seeds 1 to {SEEDS}: the median, least and greatest");
    println!("| Study | Search | Highest anti-fitness | Distinct scenarios above 0.7 |");
    for study in ["cloud-first", "cloud-third"] {
        for algorithm in ["ga", "random"] {
            let (mut highest, mut failures) = (Vec::new(), Vec::new());
            for seed in 1..=SEEDS {
                let flags = format!("--study {study} --algorithm {algorithm} {SIZE} --seed {seed}");
                let summary = native_run(folder.path(), &format!("{flags} --out run.csv --force --quiet"));
                highest.push(summary["best"]["value"].as_f64().unwrap());
                failures.push(distinct_failures(&folder.path().join("run.csv")) as f64);
            }
            println!("| {study} | {algorithm} | {} | {} |", spread(highest, 2), spread(failures, 0));
        }
    }
}

/// The elite is written again in each generation, and must not count twice.
fn distinct_failures(path: &std::path::Path) -> usize {
    let rows = csv::Reader::from_path(path).unwrap().into_records().map(Result::unwrap);
    let high = rows.filter(|row| row[2].parse::<f64>().is_ok_and(|value| value > 0.7));
    high.map(|row| row.iter().skip(2).collect::<Vec<_>>().join(",")).collect::<std::collections::HashSet<_>>().len()
}

fn spread(mut values: Vec<f64>, digits: usize) -> String {
    values.sort_by(f64::total_cmp);
    format!("{:.digits$} ({:.digits$} to {:.digits$})", values[values.len() / 2], values[0], values[values.len() - 1])
}
