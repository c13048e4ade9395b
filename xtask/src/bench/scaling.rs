//! Whether time and memory grow any faster than the work.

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

/// `at` runs the job at so many times its size, and gives the amount of work in `unit`, and what that took.
fn growth(job: &str, unit: &str, at: impl Fn(u32) -> Result<(f64, Measured)>) -> Result<[Row; 2]> {
    let ((little, small), (much, large)) =
        median_by(PAIRS, || Ok((at(1)?, at(10)?)), |(small, large)| large.1.seconds / small.1.seconds)?;
    let row = |what: &str, small: f64, large: f64, shown: fn(f64) -> String| {
        let [measured, beside] =
            [(large, much), (small, little)].map(|(cost, work)| format!("{} for {work:.0} {unit}", shown(cost)));
        let ratio = (large / much) / (small / little);
        Row::new(job, measured, beside, (ratio, &format!("the {what} for each")), Reach::AtMost(1.0))
    };
    Ok([
        row("time", small.seconds, large.seconds, seconds),
        row("memory", small.megabytes, large.megabytes, |megabytes| format!("{} MB", figure(megabytes))),
    ])
}
