//! How long `analyze` takes on large tables, reading and every part included: `cargo bench --bench analysis`.
//!
//! It needs 1 GB of temporary disk space.

mod common;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

const PARAMETERS: usize = 129;
const RUNS: usize = 3;

/// Each parameter takes `values` values. There are two planted ways to fail, and noise.
fn write_table(path: &Path, rows: usize, values: u32) -> io::Result<()> {
    let (mut out, mut random) = (BufWriter::new(File::create(path)?), Xoshiro256PlusPlus::seed_from_u64(1));
    let names: String = (0..PARAMETERS).map(|column| format!(",p{column}")).collect();
    writeln!(out, "generation,individual,max:y{names}")?;
    for row in 0..rows {
        let cells: Vec<u32> = (0..PARAMETERS).map(|_| random.random_range(0..values)).collect();
        let is_high = |column: usize| 3 * cells[column] >= 2 * values;
        let fails = is_high(3) && is_high(40) || is_high(7) && is_high(80) && !is_high(100);
        let y = 0.6 * f64::from(fails) + 0.4 * random.random::<f64>();
        write!(out, "{},{},{y:.5}", row / 200 + 1, row % 200 + 1)?;
        cells.iter().try_for_each(|cell| write!(out, ",{cell}"))?;
        writeln!(out)?;
    }
    out.flush()
}

/// Seconds of processor time that finished children have used, where the system tells. Other load hardly changes it.
fn children_time() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(") ")?.1.split(' ').skip(13).take(2).map(|field| field.parse::<f64>().ok());
    Some(ticks.sum::<Option<f64>>()? / 100.0)
}

fn main() -> io::Result<()> {
    let (folder, started) = (tempfile::tempdir()?, Instant::now());
    let clock = || children_time().unwrap_or_else(|| started.elapsed().as_secs_f64());
    let kind = if children_time().is_some() { "Processor" } else { "Elapsed" };
    println!("{kind} time, median of {RUNS}. The aims are 5 s, and 12 times that for 10 times the rows");
    for (name, values) in [("6 values each", 6), ("continuous", 600_000)] {
        let mut seconds = Vec::new();
        for rows in [100_000, 1_000_000] {
            write_table(&folder.path().join("table.csv"), rows, values)?;
            seconds.push(common::median(RUNS, |_| {
                let before = clock();
                let analysis = common::native_run(folder.path(), "analyze table.csv");
                assert!(analysis["rows"] == rows && analysis["discovery"]["coverage"].as_f64() > Some(0.9));
                clock() - before
            }));
        }
        let (small, large) = (seconds[0], seconds[1]);
        println!(
            "  {PARAMETERS} parameters, {name}: 100,000 rows {small:.2} s, 1,000,000 rows {large:.2} s ({:.1} times)",
            large / small
        );
    }
    Ok(())
}
