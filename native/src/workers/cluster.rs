//! Spreads a search over MPI ranks. Rank 0 runs the search and hands each job to a rank that is free.

use super::worker::{Simulator, Worker};
use super::{Ended, Workers};
use crate::failure::Failure;
use crate::studies::{Loaded, Studies};
use antifit_core::models::{Outcome, Status};
use antifit_core::run::Job;
use antifit_core::space::Value;
use antifit_core::study::{Overrides, StudyFile};
use antifit_core::text::counted;
use antifit_core::tuples::RowId;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::ffi::OsString;
use std::time::{Duration, Instant};

#[derive(Serialize, Deserialize)]
enum Order {
    Prepare { study: String, kept_runs: Option<OsString> },
    Simulate { values: Vec<Value>, seed: u32, row: Option<RowId> },
    Leave,
}

#[derive(Serialize, Deserialize)]
enum Report {
    Ready,
    /// The metrics go as their bits, because JSON has no NaN.
    Finished {
        status: Status,
        metrics: Vec<u64>,
        message: Option<String>,
    },
    Fault {
        message: String,
        is_bad_input: bool,
    },
}

/// On rank 0, runs `search` with the other ranks as its workers. On the others, serves it.
pub fn join(
    studies: &Studies,
    search: impl FnOnce(Option<&mut dyn Workers>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    // There are other threads, but only this one calls MPI.
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
        .ok_or_else(|| Failure::Run("cannot start MPI".into()))?;
    let world = universe.world();
    if world.rank() > 0 {
        return serve(&world, studies);
    }
    if world.size() == 1 {
        return search(None);
    }
    let mut ranks = Ranks { world: &world, busy: 0, held: vec![None; world.size() as usize], waiting: VecDeque::new() };
    let result = search(Some(&mut ranks));
    if let (Err(failure), 1..) = (&result, ranks.busy) {
        // A rank in the middle of a run might not listen for hours.
        world.abort(failure.report().into());
    }
    (1..world.size()).for_each(|rank| send(&world, rank, &Order::Leave));
    result
}

fn serve(world: &SimpleCommunicator, studies: &Studies) -> Result<(), Failure> {
    let mut prepared: Option<(Loaded, Worker)> = None;
    loop {
        let report = match (receive(world)?.1, &mut prepared) {
            (Order::Prepare { study, kept_runs }, _) => {
                prepare(studies, &study, kept_runs, world.rank() == 1).map(|ready| {
                    prepared = Some(ready);
                    Report::Ready
                })
            }
            (Order::Simulate { values, seed, row }, Some((loaded, worker))) => {
                let mut job = Job::new(loaded.study.space().scenario(values), seed);
                job.row = row;
                worker.simulate(&job, None).map(|outcome| {
                    let metrics = outcome.metrics.into_iter().map(f64::to_bits).collect();
                    Report::Finished { status: outcome.status, metrics, message: outcome.message }
                })
            }
            (Order::Simulate { .. }, None) => Err(Failure::Run("it was given a run before a study".into())),
            (Order::Leave, _) => return Ok(()),
        };
        let fault = |failure: Failure| {
            let message = format!(
                "rank {} on {}: {failure}",
                world.rank(),
                mpi::environment::processor_name().unwrap_or_default()
            );
            Report::Fault { message, is_bad_input: !matches!(failure, Failure::Run(_)) }
        };
        send(world, 0, &report.unwrap_or_else(fault));
    }
}

fn prepare(
    studies: &Studies,
    study: &str,
    kept_runs: Option<OsString>,
    talkative: bool,
) -> Result<(Loaded, Worker), Failure> {
    let study = studies.resolve(&StudyFile::read("rank 0's study", study.as_bytes())?, &Overrides::default(), 0)?;
    let mut loaded = crate::studies::Source::default().load_quietly(study)?;
    loaded.kept_runs = kept_runs.map(Into::into);
    let worker = Simulator::new(&loaded, talkative)?.0.worker();
    Ok((loaded, worker))
}

struct Ranks<'a> {
    world: &'a SimpleCommunicator,
    busy: usize,
    /// By rank, the ticket of its job and when that was sent.
    held: Vec<Option<(usize, Instant)>>,
    waiting: VecDeque<(usize, Job)>,
}

impl Ranks<'_> {
    fn order(&mut self, rank: i32, order: &Order) {
        send(self.world, rank, order);
        self.busy += 1;
    }

    /// Gives a rank that is free the next job, if there is one.
    fn give_next(&mut self, rank: i32) {
        if let Some((ticket, job)) = self.waiting.pop_front() {
            self.order(rank, &Order::Simulate { values: job.scenario.values().to_vec(), seed: job.seed, row: job.row });
            self.held[rank as usize] = Some((ticket, Instant::now()));
        }
    }

    /// The next rank to come free, and its outcome if it ran a job.
    fn next_report(&mut self) -> Result<(i32, Option<Outcome>), Failure> {
        let (rank, report) = receive(self.world)?;
        self.busy -= 1;
        match report {
            Report::Ready => Ok((rank, None)),
            Report::Finished { status, metrics, message } => {
                let mut outcome = Outcome::ok(metrics.into_iter().map(f64::from_bits).collect());
                (outcome.status, outcome.message) = (status, message);
                Ok((rank, Some(outcome)))
            }
            Report::Fault { message, is_bad_input } => {
                Err(if is_bad_input { Failure::Usage(message) } else { Failure::Run(message) })
            }
        }
    }
}

impl Workers for Ranks<'_> {
    fn prepare(&mut self, loaded: &Loaded) -> Result<(), Failure> {
        // Only this rank has the study as the user wrote it, and can give a fault's line.
        #[cfg(unix)]
        crate::external::check(loaded)?.iter().for_each(|note| crate::console::note(note));
        let kept_runs = loaded.kept_runs.clone().map(Into::into);
        let order = Order::Prepare { study: loaded.seen_from(None).to_toml(), kept_runs };
        (1..self.world.size()).for_each(|rank| self.order(rank, &order));
        // Every rank is heard out before the first fault is given, so that all can leave in good order.
        let reports: Vec<_> = (0..self.busy).map(|_| self.next_report()).collect();
        reports.into_iter().try_for_each(|report| report.map(drop))
    }

    fn count(&self) -> usize {
        self.world.size() as usize - 1
    }

    fn describe(&self) -> String {
        counted(self.count() as u64, "worker rank")
    }

    fn submit(&mut self, first_ticket: usize, jobs: &[Job]) -> Result<(), Failure> {
        self.waiting.extend((first_ticket..).zip(jobs.iter().cloned()));
        for rank in 1..self.world.size() {
            if self.held[rank as usize].is_none() {
                self.give_next(rank);
            }
        }
        Ok(())
    }

    fn next_ended(&mut self) -> Result<Vec<Ended>, Failure> {
        let (rank, outcome) = self.next_report()?;
        let ended = self.held[rank as usize].take().zip(outcome);
        let ((ticket, sent), outcome) = ended.ok_or_else(|| Failure::Run("a rank did not report on its run".into()))?;
        // The rank gets its next job before this one is written down.
        self.give_next(rank);
        Ok(vec![Ended { ticket, outcome: Ok(outcome), took: sent.elapsed(), transcript: None }])
    }

    /// A rank in the middle of a run is not waited for, but ended with the job.
    fn abandon(&mut self) -> Vec<Ended> {
        self.waiting.clear();
        Vec::new()
    }
}

fn send(world: &SimpleCommunicator, rank: i32, message: &impl Serialize) {
    world.process_at_rank(rank).send(&serde_json::to_vec(message).unwrap_or_default()[..]);
}

/// MPI's own receive spins, which would take a core from the simulators. This sleeps for a small
/// share of the time that it has already waited.
fn receive<T: DeserializeOwned>(world: &SimpleCommunicator) -> Result<(i32, T), Failure> {
    let started = Instant::now();
    loop {
        // A probe that finds nothing also drives the transport, so a second may find what that brought in.
        if let Some(found) = (0..2).find_map(|_| world.any_process().immediate_matched_probe()) {
            let (bytes, status) = found.matched_receive_vec::<u8>();
            let garbled = |error| {
                Failure::Run(format!(
                    "a message from rank {} cannot be read ({error}); do all ranks run one version?",
                    status.source_rank()
                ))
            };
            return Ok((status.source_rank(), serde_json::from_slice(&bytes).map_err(garbled)?));
        }
        std::thread::sleep((started.elapsed() / 64).min(Duration::from_millis(5)));
    }
}
