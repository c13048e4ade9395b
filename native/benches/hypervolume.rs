//! How good NSGA-II's fronts are on the test problems: `cargo bench --bench hypervolume`.

mod common;

use common::native_run;

const SEEDS: usize = 11;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("Median over seeds 1 to {SEEDS}, at 100 × 250, of the hypervolume of all rows from 1.1 in each objective");
    for (problem, objectives) in [("zdt1", 2), ("zdt2", 2), ("zdt3", 2), ("zdt4", 2), ("zdt6", 2), ("dtlz2", 3)] {
        let volume = common::median(SEEDS, |seed| {
            native_run(
                folder.path(),
                &format!(
                    "--model {problem} --population 100 --generations 250 --seed {seed} --out run.csv --force --quiet"
                ),
            );
            let analysis = native_run(
                folder.path(),
                &format!("analyze run.csv --reference {}", vec!["1.1"; objectives].join(",")),
            );
            analysis["front"]["hypervolume"].as_f64().unwrap()
        });
        println!("  {problem:6} {volume:.4}");
    }
}
