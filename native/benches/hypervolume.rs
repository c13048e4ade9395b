//! How good the fronts of NSGA-II and NSGA-III are on the test problems: `cargo bench --bench hypervolume`.

mod common;

use common::native_run;

const SEEDS: usize = 11;

fn main() {
    println!("Median over seeds 1 to {SEEDS} of the hypervolume of all rows, from 1.1 in each objective");
    println!("NSGA-II, at 100 × 250");
    for (problem, objectives) in [("zdt1", 2), ("zdt2", 2), ("zdt3", 2), ("zdt4", 2), ("zdt6", 2), ("dtlz2", 3)] {
        let volume = volume(&format!("--model {problem} --population 100 --generations 250"), objectives);
        println!("  {problem:8} {volume:.4}");
    }
    println!("NSGA-III and NSGA-II, at the sizes of Deb and Jain");
    for (problem, objectives, population, generations) in
        [("dtlz1", 3, 92, 400), ("dtlz2", 3, 92, 250), ("dtlz2-5", 5, 212, 350), ("dtlz2-10", 10, 276, 750)]
    {
        let search = format!("--model {problem} --population {population} --generations {generations}");
        let [third, second] =
            ["nsga3", "nsga2"].map(|name| volume(&format!("{search} --algorithm {name}"), objectives));
        println!("  {problem:8} {third:.4} {second:.4}");
    }
}

fn volume(search: &str, objectives: usize) -> f64 {
    let (folder, reference) = (tempfile::tempdir().unwrap(), vec!["1.1"; objectives].join(","));
    common::median(SEEDS, |seed| {
        native_run(folder.path(), &format!("{search} --seed {seed} --out run.csv --force --quiet --no-summary"));
        let analysis = native_run(folder.path(), &format!("analyze run.csv --reference {reference}"));
        analysis["front"]["hypervolume"].as_f64().unwrap()
    })
}
