//! Shows a search's progress on standard error: a bar on a terminal, and a line now and then in a log.

use crate::console;
use antifit_core::run::{Generation, Run};
use antifit_core::search::Algorithm;
use antifit_core::study::Study;
use antifit_core::text::{duration, rounded};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// What one invocation did.
#[derive(Clone, Copy)]
pub struct Effort {
    pub simulations: u64,
    pub seconds: f64,
}

pub struct Progress {
    /// Its position counts rows.
    bar: ProgressBar,
    logs: bool,
    population: u64,
    /// What a generation is called.
    round: &'static str,
    generations: u32,
    /// Those that an earlier invocation ran.
    generations_before: u32,
    failed: usize,
    replicates: u64,
    started: Instant,
    last_logged: Option<Instant>,
    simulations: AtomicU64,
}

impl Progress {
    pub fn new(study: &Study, run: &Run, quiet: bool) -> Progress {
        let (controls, generations_before) = (study.controls(), run.generations_ended());
        let population = if run.overlaps() { 1 } else { u64::from(controls.population) };
        let quiet = quiet || console::has_listener();
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_length(population * u64::from(controls.generations));
        bar.set_style(ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%").expect("the template is valid"));
        let round = match controls.algorithm {
            Algorithm::Sweep => "replicate",
            Algorithm::Auto => "run",
            _ => "generation",
        };
        bar.set_message(format!("{round} {}/{} is running", generations_before + 1, controls.generations));
        bar.set_position(population * u64::from(generations_before));
        if let Some(inquiry) = run.inquiry_progress() {
            // An inquiry may end before its budget does, so a share of that would mislead.
            bar.set_style(ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid"));
            bar.set_message(inquiry.text);
            bar.unset_length();
        }
        console::set_bar(Some(bar.clone()));
        Progress {
            logs: !quiet && bar.is_hidden(),
            bar,
            population,
            round,
            generations: controls.generations,
            generations_before,
            failed: 0,
            replicates: controls.replicates.into(),
            started: Instant::now(),
            last_logged: None,
            simulations: AtomicU64::new(0),
        }
    }

    pub fn simulation_ended(&self) {
        if (self.simulations.fetch_add(1, Ordering::Relaxed) + 1).is_multiple_of(self.replicates) {
            self.bar.inc(1);
        }
    }

    pub fn generation_ended(&mut self, generation: &Generation, run: &Run) {
        let (done, seconds) = (generation.number, self.started.elapsed().as_secs_f64());
        let rate = rounded(self.simulations.load(Ordering::Relaxed) as f64 / seconds);
        if let Some(inquiry) = run.inquiry_progress() {
            return self.show(format!("{}  {rate} runs/s", inquiry.text), false);
        }
        let figure = |value: Option<f64>| value.map_or("none".into(), rounded);
        self.failed += generation.failed;
        let failed = if self.failed > 0 { format!("  {} failed", self.failed) } else { String::new() };
        let middle = if run.overlaps() { "latest" } else { "mean" };
        let line = format!(
            "{} {done}/{}  best {}  {middle} {}{failed}  {rate} runs/s  {} left",
            self.round,
            self.generations,
            figure(generation.best),
            figure(generation.mean),
            duration(seconds * f64::from(self.generations - done) / f64::from(done - self.generations_before)),
        );
        self.show(line, done == self.generations);
        self.bar.set_position(u64::from(done) * self.population);
    }

    fn show(&mut self, line: String, is_last: bool) {
        if self.logs && (is_last || self.last_logged.is_none_or(|last| last.elapsed() >= LOG_INTERVAL)) {
            console::remark(&line);
            self.last_logged = Some(Instant::now());
        }
        self.bar.set_message(line);
    }

    pub fn finish(self) -> Effort {
        Effort { simulations: self.simulations.load(Ordering::Relaxed), seconds: self.started.elapsed().as_secs_f64() }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        console::set_bar(None);
    }
}
