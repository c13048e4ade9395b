//! Lets an experiment be written as plain steps, and still ask and be told.
//!
//! A procedure is an `async fn` used as a coroutine: it stops at [`Lab::run`] until its batch has been
//! answered. Nothing waits or wakes, so there is no runtime, and the compiler writes the state machine.

use super::axis::Axis;
use super::notebook::Notebook;
use super::report::{Ending, Progress, Report};
use crate::models::Status;
use crate::space::{Scenario, Value};
use crate::study::Study;
use std::collections::HashMap;
use std::future::{Future, poll_fn};
use std::ops::Range;
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

/// Parameters, by rising position, with values that are not their nominal ones.
pub(super) type Settings = Vec<(usize, Value)>;

/// One row's result.
#[derive(Debug, Clone)]
pub(crate) struct Observed {
    pub(crate) status: Status,
    /// The objectives, then the recorded metrics. Empty if the run gave none.
    pub(crate) values: Box<[f64]>,
    pub(crate) seed: u32,
}

/// What a procedure works with.
pub(super) struct Lab {
    pub(super) study: Study,
    pub(super) threshold: f64,
    pub(super) axes: Vec<Axis>,
    notebook: Mutex<Notebook>,
    next_trial: AtomicU64,
    /// What `sample` has run since it was last told to forget, by scenario and trial.
    pub(super) remembered: Mutex<HashMap<(u128, u64), Observed>>,
    asked: Mutex<Vec<(Scenario, u64)>>,
    told: Mutex<Option<Vec<Observed>>>,
}

pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lab {
    pub(super) fn notebook(&self) -> MutexGuard<'_, Notebook> {
        lock(&self.notebook)
    }

    /// Numbers that no run has had yet. Each stands for a seed.
    pub(super) fn new_trials(&self, count: usize) -> Range<u64> {
        let first = self.next_trial.fetch_add(count as u64, Ordering::Relaxed);
        first..first + count as u64
    }

    /// Runs each scenario in its trial. A batch that the budget cannot pay for never returns.
    pub(super) async fn run(&self, scenarios: Vec<(Scenario, u64)>) -> Vec<Observed> {
        if scenarios.is_empty() {
            return Vec::new();
        } else if scenarios.len() > self.rows_left() {
            self.notebook().ending = Ending::BudgetSpent;
        } else {
            *lock(&self.asked) = scenarios;
        }
        poll_fn(|_| lock(&self.told).take().map_or(Poll::Pending, Poll::Ready)).await
    }

    /// How many rows the whole budget pays for.
    pub(super) fn rows_in_budget(&self) -> usize {
        (self.study.budget() / self.study.controls().replicates) as usize
    }

    pub(super) fn rows_left(&self) -> usize {
        self.rows_in_budget() - self.notebook().rows
    }

    /// How many simulations these rows take.
    pub(super) fn runs(&self, rows: usize) -> u64 {
        rows as u64 * u64::from(self.study.controls().replicates)
    }

    /// How far a value of the objective is beyond the threshold.
    pub(super) fn margin(&self, value: f64) -> f64 {
        let direction = self.study.objectives()[0].direction;
        direction.score(value) - direction.score(self.threshold)
    }

    pub(super) fn scenario(&self, settings: &[(usize, Value)]) -> Scenario {
        let mut values: Vec<Value> = self.axes.iter().map(|axis| axis.nominal.clone()).collect();
        settings.iter().for_each(|(parameter, value)| values[*parameter] = value.clone());
        self.study.space().scenario(values)
    }

    pub(super) fn settings(&self, scenario: &Scenario) -> Settings {
        let values = scenario.values().iter().cloned().enumerate();
        values.filter(|(parameter, value)| *value != self.axes[*parameter].nominal).collect()
    }
}

/// A procedure that has run as far as it can without more outcomes.
pub(crate) struct Procedure {
    lab: Arc<Lab>,
    /// The mutex only keeps a `Run` shareable between threads.
    steps: Mutex<Pin<Box<dyn Future<Output = ()> + Send>>>,
}

impl Procedure {
    /// `study` has been checked for a hunt, so it has a threshold and nominal values.
    pub(super) fn start<F>(study: &Study, is_hunt: bool, steps: impl FnOnce(Arc<Lab>) -> F) -> Procedure
    where
        F: Future<Output = Ending> + Send + 'static,
    {
        let lab = Arc::new(Lab {
            study: study.clone(),
            threshold: study.threshold().expect("a hunt's study has a threshold"),
            axes: study.space().parameters().iter().map(Axis::new).collect(),
            notebook: Mutex::new(Notebook::new(is_hunt, study.result_metrics().count())),
            // Explaining a row of a hunt must not use that hunt's seeds again.
            next_trial: AtomicU64::new(if is_hunt { 0 } else { 1 << 63 }),
            remembered: Mutex::default(),
            asked: Mutex::default(),
            told: Mutex::default(),
        });
        let (steps, own) = (steps(lab.clone()), lab.clone());
        let steps = async move {
            let ending = steps.await;
            own.notebook().ending = ending;
        };
        let procedure = Procedure { lab, steps: Mutex::new(Box::pin(steps)) };
        procedure.advance();
        procedure
    }

    fn advance(&self) {
        _ = lock(&self.steps).as_mut().poll(&mut Context::from_waker(Waker::noop()));
    }

    /// The next batch of scenarios with their trials, which is empty at the end.
    pub(crate) fn ask(&mut self) -> Vec<(Scenario, u64)> {
        std::mem::take(&mut lock(&self.lab.asked))
    }

    pub(crate) fn tell(&mut self, results: Vec<Observed>) {
        self.lab.notebook().count(&results);
        *lock(&self.lab.told) = Some(results);
        self.advance();
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress::of(&self.lab)
    }

    pub(crate) fn report(&self) -> Report {
        Report::of(&self.lab)
    }
}
