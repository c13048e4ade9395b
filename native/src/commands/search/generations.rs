//! Runs a search's generations, and notices a simulator that has stopped working.

use crate::console;
use crate::failure::Failure;
use crate::progress::Progress;
use crate::store::Store;
use crate::workers::Workers;
use antifit_core::models::Outcome;
use antifit_core::run::{Job, Run};
use antifit_core::study::Study;
use antifit_core::text::counted;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

/// Fewer new runs than this can easily all fail on their own merits.
pub(super) const SUSPICIOUS_FAILURES: usize = 8;

/// A search that is ready for its next generation.
pub struct Search {
    pub study: Study,
    pub run: Run,
    pub store: Store,
    pub has_rows: bool,
}

impl Search {
    /// Gives the reason, if it stops because the first generation shows that the study cannot work.
    pub fn run_to_end(
        &mut self,
        workers: &mut dyn Workers,
        progress: &mut Progress,
    ) -> Result<Option<Failure>, Failure> {
        if self.run.overlaps() {
            return self.run_overlapping(workers, progress);
        }
        // Whether any run has worked in this invocation.
        let (works, first_failure) = (AtomicBool::new(false), Once::new());
        while let Some(jobs) = self.run.ask() {
            let is_first_batch = !self.has_rows && self.run.generations_ended() == 0;
            let outcomes = workers.run(&jobs, &|job, outcome, took| {
                progress.simulation_ended();
                // Only a run shows which names a program gives. The very first decides, so that timing does not.
                if is_first_batch && (job.row, job.seed) == (jobs[0].row, jobs[0].seed) {
                    self.study.unknown_name_in(outcome).map_or(Ok(()), Err)?;
                }
                if outcome.status.is_failure() {
                    self.store.log_failure(job, outcome)?;
                    first_failure.call_once(|| console::note(&self.failure_note(job, outcome)));
                } else {
                    works.store(true, Ordering::Relaxed);
                }
                // Until something works, a failure is more likely the script's, which the user is about to fix.
                if works.load(Ordering::Relaxed) { self.store.keep(&self.study, job, outcome, took) } else { Ok(()) }
            });
            let outcomes = match outcomes {
                Err(unknown_name @ Failure::Study(_)) => return Ok(Some(unknown_name)),
                outcomes => outcomes?,
            };
            if !jobs.is_empty() && outcomes.iter().all(|outcome| outcome.status.is_failure()) {
                let has_worked = works.load(Ordering::Relaxed);
                if !has_worked && !self.has_rows {
                    // After earlier files, even the first batch may hold nothing but scenarios that crash.
                    if self.run.known_success().is_none() || self.known_success_fails(workers)?.is_some() {
                        return Ok(Some(hopeless(&self.study, &self.run, jobs.len(), &jobs[0], &outcomes[0])));
                    }
                    works.store(true, Ordering::Relaxed);
                } else if !has_worked || jobs.len() >= SUSPICIOUS_FAILURES {
                    self.check_simulator(workers)?;
                    works.store(true, Ordering::Relaxed);
                }
            }
            let generation = self.run.tell(outcomes);
            self.store.add(&generation, &self.run)?;
            progress.generation_ended(&generation, &self.run);
        }
        Ok(None)
    }

    pub(super) fn failure_note(&self, job: &Job, outcome: &Outcome) -> String {
        let (row, log) = (job.row.map(|row| row.to_string()).unwrap_or_default(), self.store.paths().errors.display());
        let mut lines = outcome.message.as_deref().unwrap_or_default().lines();
        let message = lines
            .next()
            .into_iter()
            .chain(lines.filter(|line| line.starts_with("Likely cause")))
            .collect::<Vec<_>>()
            .join(". ");
        format!("the run for row {row} failed: {message}. This and any later failures are in {log}")
    }

    /// Repeats a run that has worked, and gives its message if it now fails.
    fn known_success_fails(&self, workers: &mut dyn Workers) -> Result<Option<String>, Failure> {
        let outcomes = workers.run(self.run.known_success().cloned().as_slice(), &|_, _, _| Ok(()))?;
        Ok(outcomes.into_iter().find_map(|outcome| outcome.message))
    }

    /// A simulator that has broken, because a file has moved or a licence has run out, would fill
    /// the file with failures that are no scenario's. A run that has worked before tells that apart.
    pub(super) fn check_simulator(&self, workers: &mut dyn Workers) -> Result<(), Failure> {
        let Some(message) = self.known_success_fails(workers)? else { return Ok(()) };
        self.store.forget_partial();
        Err(Failure::Run(format!(
            "every new run failed, and so did one that worked before, so the search has stopped without recording them: {message}\n\
             Once the simulator works again: {}",
            self.store.paths().resume_command()
        )))
    }
}

pub(super) fn hopeless(study: &Study, run: &Run, runs: usize, job: &Job, outcome: &Outcome) -> Failure {
    let active = job.scenario.iter().enumerate().filter(|(position, _)| job.scenario.is_active(*position));
    let values = active.take(12).map(|(_, (name, value))| format!("{name} = {value}")).collect::<Vec<_>>().join(", ");
    let more = if job.scenario.values().len() > 12 { " and more" } else { "" };
    let (first, work) = match run.inquiry_report() {
        Some(report) => (
            if study.earlier_files().is_empty() { "the nominal scenario itself" } else { "the first batch" },
            if report.is_hunt { "hunt" } else { "explanation" },
        ),
        None if run.inquiry_progress().is_some() => ("the first batch", "estimate"),
        None if run.overlaps() => ("the first few", "search"),
        None => ("the first generation", "search"),
    };
    Failure::Hopeless(format!(
        "every run of {first} failed ({}), so the {work} has stopped and left the files as they were.\n\
         The first had seed {} and {values}{more}. Its {}: {}",
        counted(runs as u64, "run"),
        job.seed,
        outcome.status.name(),
        outcome.message.as_deref().unwrap_or_default(),
    ))
}
