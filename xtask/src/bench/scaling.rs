//! Whether CPU time and memory grow any faster than the work.

use super::median_by;
use super::ours::{Measured, Ours};
use super::table::{Reach, Row, figure, seconds};
use anyhow::Result;

const PAIRS: usize = 5;

pub fn all(ours: &Ours) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (name, model) in [("NSGA-II", "zdt1"), ("GA", "onemax")] {
        let search = |population: u32, generations: u32| {
            let size = format!("--population {population} --generations {generations}");
            let measured = ours.search(&format!("--model {model} {size} --seed 1 --threads 1"))?;
            anyhow::Ok((measured.number("/rows")?, measured))
        };
        rows.extend(growth(&format!("{name}, 10 × the generations"), "rows", |times| search(200, 200 * times))?);
        rows.extend(growth(&format!("{name}, 10 × the population"), "rows", |times| search(200 * times, 200))?);
    }
    for (objectives, model) in [(2, "zdt1"), (3, "dtlz2"), (5, "dtlz2-5"), (10, "dtlz2-10")] {
        rows.extend(large_populations(ours, objectives, model)?);
    }
    let cloud = |times: u32| {
        const REPLICATES: u32 = 30;
        // The last two keep each user's lot the same. Left alone, the users would take days to arrive, and be turned away.
        let settings = [
            format!("Users={}", 250 * times),
            format!("NodesPerCluster={}", 800 * times),
            format!("AvgInterUserStartDelay={}", 120 / times),
            format!("MaxPendingRequests={}", 6 * times),
        ];
        let arguments =
            format!("simulate --seed 1 --threads 1 --replicates {REPLICATES} --set {}", settings.join(" --set "));
        let measured = ours.run(&arguments)?;
        anyhow::Ok((measured.number("/metrics/events")? * f64::from(REPLICATES), measured))
    };
    rows.extend(growth("Cloud, 10 × the users and nodes", "events", cloud)?);
    Ok(rows)
}

/// From 10,000 to the largest population, where sorting into fronts would show any cost that is not linear.
fn large_populations(ours: &Ours, objectives: u32, model: &str) -> Result<Vec<Row>> {
    let search = |algorithm: &str, times: u32| {
        let size = format!("--population {} --generations 5", 10_000 * times);
        let measured = ours.search(&format!("--model {model} --algorithm {algorithm} {size} --seed 1 --threads 1"))?;
        anyhow::Ok((measured.number("/rows")?, measured))
    };
    let mut rows = Vec::new();
    for (name, algorithm) in [("NSGA-II", "nsga2"), ("NSGA-III", "nsga3")] {
        let job = format!("{name}, {objectives} objectives, 10 × a population of 10,000");
        rows.extend(growth(&job, "rows", |times| search(algorithm, times))?);
    }
    Ok(rows)
}

/// `at` runs the job at so many times its size, and gives the amount of work in `unit`, and what that took.
fn growth(job: &str, unit: &str, at: impl Fn(u32) -> Result<(f64, Measured)>) -> Result<[Row; 2]> {
    let ((little, small), (much, large)) =
        median_by(PAIRS, || Ok((at(1)?, at(10)?)), |(small, large)| large.1.cpu_seconds / small.1.cpu_seconds)?;
    let row = |what: &str, small: f64, large: f64, shown: fn(f64) -> String| {
        let [measured, beside] =
            [(large, much), (small, little)].map(|(cost, work)| format!("{} for {work:.0} {unit}", shown(cost)));
        let ratio = (large / much) / (small / little);
        Row::new(job, measured, beside, (ratio, &format!("the {what} for each")), Reach::AtMost(1.0))
    };
    Ok([
        row("time", small.cpu_seconds, large.cpu_seconds, seconds),
        row("memory", small.megabytes, large.megabytes, |megabytes| format!("{} MB", figure(megabytes))),
    ])
}
