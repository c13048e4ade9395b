//! The `heartbeat` model at its largest, and beside a plain simulation: `cargo bench --bench heartbeat`.

mod common;

use antifit_core::run::Job;
use antifit_core::study::{Overrides, Study, StudyFile};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::time::Instant;

const SECONDS: usize = 3600;

/// The mean count of inconsistent nodes, and the time that it took.
fn timed(simulate: impl FnOnce() -> f64) -> (f64, f64) {
    let started = Instant::now();
    (simulate(), started.elapsed().as_secs_f64())
}

fn model(nodes: usize, protocol: &str) -> f64 {
    let mut overrides = Overrides::default();
    overrides.model = Some("heartbeat".into());
    overrides.set = vec![format!("Nodes={nodes}"), format!("Protocol={protocol}"), format!("Duration={SECONDS}")];
    let study = Study::resolve(&StudyFile::default(), &overrides, 1).unwrap();
    study.simulate(&Job::new(study.nominal_scenario().unwrap(), 1)).metrics[0]
}

/// `direct` at 1% a minute, where every poll and every probe reads every subscription. It does
/// less than the tests' reference, which also counts messages, so the comparison is fair to it.
fn plain(nodes: usize) -> f64 {
    const WHEEL: usize = 2048;
    let (mut random, degree) = (Xoshiro256PlusPlus::seed_from_u64(1), nodes.isqrt());
    let targets: Vec<u32> = (0..nodes * degree).map(|_| random.random_range(0..nodes as u32)).collect();
    let (mut is_dead, mut beliefs, mut wrong) = (vec![false; nodes], vec![false; targets.len()], 0);
    let mut due = vec![Vec::new(); WHEEL];
    (0..nodes).for_each(|node| due[random.random_range(800..=1200)].push(node));
    for tick in 1..=SECONDS * 1000 {
        if random.random_bool(nodes as f64 * 0.01 / 60_000.0) {
            is_dead[random.random_range(0..nodes)] ^= true;
        }
        while let Some(node) = due[tick % WHEEL].pop() {
            let own = beliefs[node * degree..][..degree].iter_mut().zip(&targets[node * degree..]);
            own.for_each(|(belief, target)| *belief = is_dead[*target as usize]);
            due[(tick + random.random_range(800..=1200)) % WHEEL].push(node);
        }
        if tick % 1000 == 0 && tick >= 2000 {
            let is_wrong = |(beliefs, targets): &(&[bool], &[u32])| {
                beliefs.iter().zip(*targets).any(|(belief, target)| *belief != is_dead[*target as usize])
            };
            wrong += beliefs.chunks(degree).zip(targets.chunks(degree)).filter(is_wrong).count();
        }
    }
    wrong as f64 / (SECONDS - 1) as f64
}

fn main() {
    let ((fast_count, fast), (plain_count, slow)) = (timed(|| model(10_000, "direct")), timed(|| plain(10_000)));
    println!("10,000 nodes, direct: {fast:.2} s against a plain {slow:.1} s, {:.0} times as fast", slow / fast);
    println!("  inconsistent nodes: {fast_count:.1} against {plain_count:.1}");
    for protocol in ["direct", "central", "hierarchical", "transitive"] {
        let (count, seconds) = timed(|| model(100_000, protocol));
        println!(
            "100,000 nodes, {protocol}: {seconds:.1} s, {count:.0} inconsistent, peak so far {}",
            common::peak_memory()
        );
    }
}
