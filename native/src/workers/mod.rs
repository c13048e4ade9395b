//! Ways to answer jobs: threads here, or MPI ranks anywhere.

#[cfg_attr(not(feature = "mpi"), path = "no_cluster.rs")]
pub mod cluster;
mod threads;
mod transcript;
mod worker;

pub use threads::Threads;
pub use transcript::{FilledFile, Found, Match, Measured, Transcript};

use crate::args::WorkerArgs;
use crate::failure::Failure;
use crate::studies::{Loaded, Studies};
use antifit_core::models::Outcome;
use antifit_core::run::Job;
use std::time::Duration;

/// Told of each job as it ends, with the time that it took. An error stops the batch.
pub type Done<'a> = dyn Fn(&Job, &Outcome, Duration) -> Result<(), Failure> + 'a;

/// A job that has ended.
pub struct Ended {
    /// The number that it was submitted under.
    pub ticket: usize,
    /// A simulator's failure is an outcome; an error is a fault of the machine.
    pub outcome: Result<Outcome, Failure>,
    pub took: Duration,
    pub transcript: Option<Box<Transcript>>,
}

pub trait Workers {
    /// Gets ready for a study. What would make every run fail, such as a missing program, is refused here.
    fn prepare(&mut self, loaded: &Loaded) -> Result<(), Failure>;

    /// How many jobs can run at once.
    fn count(&self) -> usize;

    /// Such as `4 threads`.
    fn describe(&self) -> String;

    /// Queues jobs, whose tickets count up from the given one. They start in this order as workers come free.
    fn submit(&mut self, first_ticket: usize, jobs: &[Job]) -> Result<(), Failure>;

    /// Waits for one or more of the submitted jobs, of which there must be some.
    fn next_ended(&mut self) -> Result<Vec<Ended>, Failure>;

    /// Drops the jobs that have not started. Gives those that had, if they can be waited for.
    fn abandon(&mut self) -> Vec<Ended>;

    /// The outcomes of a batch, in the jobs' order. Nothing else may be under way.
    fn run(&mut self, jobs: &[Job], done: &Done<'_>) -> Result<Vec<Outcome>, Failure> {
        run_batch(self, jobs, done)
    }
}

fn run_batch<W: Workers + ?Sized>(workers: &mut W, jobs: &[Job], done: &Done<'_>) -> Result<Vec<Outcome>, Failure> {
    let mut outcomes = vec![None; jobs.len()];
    let mut take = |Ended { ticket, outcome, took, .. }| done(&jobs[ticket], outcomes[ticket].insert(outcome?), took);
    workers.submit(0, jobs)?;
    let mut left = jobs.len();
    while left > 0 {
        let taken: Vec<Result<(), Failure>> = workers.next_ended()?.into_iter().map(&mut take).collect();
        left -= taken.len();
        if let Some(failure) = taken.into_iter().find_map(Result::err) {
            // What was running may have taken hours, and is kept for a resumed run.
            workers.abandon().into_iter().for_each(|ended| _ = take(ended));
            return Err(failure);
        }
    }
    Ok(outcomes.into_iter().flatten().collect())
}

/// Runs `work` with the other ranks as its workers under `mpi`, or else with this machine's threads.
pub fn with(
    mpi: bool,
    args: &WorkerArgs,
    studies: &Studies,
    work: impl FnOnce(&mut dyn Workers) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let start = |ranks: Option<&mut dyn Workers>| match ranks {
        Some(ranks) => work(ranks),
        None => work(&mut Threads::new(args)),
    };
    if mpi { cluster::join(studies, start) } else { start(None) }
}
