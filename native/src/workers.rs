//! Runs a batch of simulations on a pool of threads.

use crate::args::WorkerArgs;
use crate::failure::Failure;
use antifit_core::models::{Model, Outcome};
use antifit_core::run::Job;
use rayon::prelude::*;

pub struct Workers(rayon::ThreadPool);

impl Workers {
    pub fn new(args: &WorkerArgs) -> Result<Workers, Failure> {
        // To rayon, zero means every core.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from)).build();
        pool.map(Workers).map_err(|error| Failure::Run(format!("cannot start the threads: {error}")))
    }

    pub fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// The outcomes, in the jobs' order. `done` is called as each one ends.
    pub fn run(&self, model: &dyn Model, jobs: &[Job], done: impl Fn() + Sync) -> Vec<Outcome> {
        let simulate = |job: &Job| {
            let outcome = model.simulate(&job.scenario, job.seed);
            done();
            outcome
        };
        // Run times vary tenfold, so jobs are handed out singly.
        self.0.install(|| jobs.par_iter().with_max_len(1).map(simulate).collect())
    }
}
