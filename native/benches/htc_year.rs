//! The time and memory for one simulated year of `htc` at full size: `cargo bench --bench htc_year`.

mod common;

use antifit_core::run::{Job, Run};
use antifit_core::study::{Overrides, Study, StudyFile};
use std::time::Instant;

fn main() {
    let mut overrides = Overrides::default();
    overrides.model = Some("htc".into());
    let study = Study::resolve(&StudyFile::default(), &overrides, 1).unwrap();
    let seconds = |job: &Job| {
        let started = Instant::now();
        assert!(!study.simulate(job).status.is_failure());
        started.elapsed().as_secs_f64()
    };
    let nominal = Job::new(study.nominal_scenario().unwrap(), 1);
    println!("The nominal year, with generating its workload   {:.2} s", seconds(&nominal));
    println!("The nominal year again                           {:.2} s", common::median(5, |_| seconds(&nominal)));
    let mut random: Vec<f64> = Run::new(&study).ask().unwrap().iter().map(seconds).collect();
    random.sort_by(f64::total_cmp);
    println!(
        "{} random scenarios: median, slowest             {:.2} s, {:.2} s",
        random.len(),
        random[random.len() / 2],
        random[random.len() - 1]
    );
    println!("Peak memory                                      {}", common::peak_memory());
}
