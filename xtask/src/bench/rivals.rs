//! The jobs that other tools do too.

use super::median_by;
use super::ours::Ours;
use super::peers::{DEAP, PYGMO, PYMOO, Peer, RUSTUNA, SIMPY};
use super::table::{Reach, Row, figure, seconds};
use crate::process::command;
use anyhow::{Context, Result, ensure};
use std::process::Stdio;

const SEARCH: &str = "--population 200 --generations 500 --seed 1 --threads 1";
/// As many as `peers.py` gives SimPy.
const SIMPY_EVENTS: f64 = 1e6;

pub fn nsga2(ours: &Ours) -> Result<Vec<Row>> {
    let (job, flags) = ("NSGA-II, zdt1, 200 × 500", "--model zdt1");
    Ok(vec![
        race(ours, job, flags, (PYGMO, 9), Reach::AtLeast(2.0))?,
        race(ours, job, flags, (PYMOO, 1), Reach::None)?,
        race(ours, job, flags, (RUSTUNA, 1), Reach::None)?,
        race(ours, "The same, without its summary", "--model zdt1 --no-summary", (PYGMO, 9), Reach::None)?,
    ])
}

pub fn ga(ours: &Ours) -> Result<Vec<Row>> {
    Ok(vec![
        race(ours, "GA, onemax, 200 × 500", "--model onemax", (DEAP, 3), Reach::AtLeast(50.0))?,
        race(ours, "The same, without its summary", "--model onemax --no-summary", (DEAP, 3), Reach::None)?,
    ])
}

/// In each of `pairs`, our CPU time is the mean of a run just before the peer's and one just after.
fn race(ours: &Ours, job: &str, flags: &str, (peer, pairs): (Peer, usize), reach: Reach) -> Result<Row> {
    let own = || ours.search(&format!("{flags} {SEARCH}")).map(|search| search.cpu_seconds);
    let pair = || {
        let (before, theirs) = (own()?, peer.time());
        Ok((before.midpoint(own()?), theirs))
    };
    let (own, theirs) = median_by(pairs, pair, |(own, theirs)| theirs.as_ref().map_or(0.0, |theirs| theirs / own))?;
    Ok(beside(job, own, peer, theirs, seconds, reach))
}

pub fn queue() -> Result<Vec<Row>> {
    const JOB: &str = "Event queue, 1,000 pending";
    let output = command("cargo", &["bench", "--bench", "queue"]).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "`cargo bench --bench queue` failed ({})", output.status);
    let printed = String::from_utf8(output.stdout)?;
    let nanoseconds = |name: &str| {
        let found = printed.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok());
        found.with_context(|| format!("the queue's benchmark gave no time for the {name}"))
    };
    let (own, heap): (f64, f64) = (nanoseconds("event queue")?, nanoseconds("binary heap")?);
    let each = |nanoseconds: f64| format!("{} ns an event", figure(nanoseconds));
    Ok(vec![
        Row::new(
            JOB,
            each(own),
            format!("binary heap: {}", each(heap)),
            (heap / own, "the speed"),
            Reach::AtLeast(2.0),
        ),
        beside(JOB, own, SIMPY, SIMPY.time().map(|seconds| seconds / SIMPY_EVENTS * 1e9), each, Reach::None),
    ])
}

fn beside(job: &str, own: f64, peer: Peer, theirs: Result<f64>, shown: fn(f64) -> String, reach: Reach) -> Row {
    let Peer(name, version) = peer;
    match theirs {
        Ok(theirs) => Row::new(
            job,
            shown(own),
            format!("{name} {version}: {}", shown(theirs)),
            (theirs / own, "the speed"),
            reach,
        ),
        Err(error) => {
            eprintln!("{name} {error:#}");
            Row::alone(job, shown(own), format!("{name} {version} {error}"))
        }
    }
}
