//! A row's simulations: their seeds, and how their outcomes become one.

use super::Job;
use super::seeds::{self, Key};
use crate::models::{Outcome, Status};
use crate::procedure::{Observed, Seeding};
use crate::space::Scenario;
use crate::stats::Moments;
use crate::study::Study;
use smallvec::SmallVec;
use std::borrow::Cow;

impl Study {
    /// The seed that a search gives this scenario's row.
    #[doc(hidden)]
    pub fn row_seed(&self, scenario: &Scenario) -> u32 {
        Key::of(scenario, Seeding::Repetition(0), 0).seed(self.plan().seed)
    }

    /// The simulations behind a row with this seed: one for each replicate.
    pub fn jobs(&self, scenario: &Scenario, row_seed: u32) -> Vec<Job> {
        let job = |replicate| Job::new(scenario.clone(), seeds::of_replicate(row_seed, replicate));
        (0..self.controls().replicates).map(job).collect()
    }

    /// A row's result: the mean of its replicates, with the worst of their statuses.
    /// It is a failure if any replicate failed or gave an objective that is not finite.
    pub fn combine(&self, replicates: &[Outcome]) -> Outcome {
        self.combined(replicates).into_owned()
    }

    /// A row's result, as [`Study::combine`] gives it, with the status `infeasible` if it misses a constraint on a metric.
    pub fn row_outcome(&self, scenario: &Scenario, replicates: &[Outcome]) -> Outcome {
        let outcome = self.combine(replicates);
        Outcome { status: self.judged(scenario, 0, outcome.status, self.results_of(&outcome)).status, ..outcome }
    }

    /// What a row records of its simulations.
    pub(super) fn observed(&self, scenario: &Scenario, seed: u32, replicates: &[Outcome]) -> Observed {
        let outcome = self.combined(replicates);
        self.judged(scenario, seed, outcome.status, self.results_of(&outcome))
    }

    /// The objectives and then the recorded metrics, or nothing for a failed run.
    pub(super) fn results_of(&self, outcome: &Outcome) -> SmallVec<[f64; 2]> {
        self.result_metrics().filter_map(|metric| outcome.metrics.get(metric).copied()).collect()
    }

    /// Holds a row's results against the constraints on metrics.
    pub(super) fn judged(
        &self,
        scenario: &Scenario,
        seed: u32,
        status: Status,
        values: SmallVec<[f64; 2]>,
    ) -> Observed {
        let excesses = self.excesses(scenario, &values);
        let miss = match excesses.iter().fold(0.0, |sum, excess| sum + excess.max(0.0)).min(f64::MAX) {
            0.0 if status == Status::Infeasible => f64::MAX,
            miss => miss,
        };
        Observed { status: if miss > 0.0 { Status::Infeasible } else { status }, values, seed, miss, excesses }
    }

    fn combined<'a>(&self, replicates: &'a [Outcome]) -> Cow<'a, Outcome> {
        match (self.fault(replicates), replicates) {
            (Some(fault), _) => Cow::Owned(fault),
            (None, [only]) => Cow::Borrowed(only),
            (None, _) => Cow::Owned(mean_of(replicates, self.info().metrics.len())),
        }
    }

    fn fault(&self, replicates: &[Outcome]) -> Option<Outcome> {
        let names = &self.info().metrics;
        for outcome in replicates {
            if outcome.status.is_failure() {
                return Some(Outcome { metrics: Vec::new(), ..outcome.clone() });
            }
            if outcome.metrics.len() != names.len() {
                let given = outcome.metrics.len();
                return Some(Outcome::error(format!("the model gave {given} metrics, not {}", names.len())));
            }
            if let Some(metric) = self.objective_metrics().iter().find(|metric| !outcome.metrics[**metric].is_finite())
            {
                let (name, value) = (&names[*metric].name, outcome.metrics[*metric]);
                return Some(Outcome::error(format!("the objective {name} was {value}")));
            }
        }
        None
    }
}

fn mean_of(replicates: &[Outcome], metrics: usize) -> Outcome {
    let mean = |metric: usize| {
        let values: Vec<f64> = replicates.iter().map(|outcome| outcome.metrics[metric]).collect();
        Moments::of(&values).filter(|_| values.iter().all(|value| value.is_finite())).map_or(f64::NAN, |m| m.mean)
    };
    let status = replicates.iter().map(|outcome| outcome.status).max().unwrap_or(Status::Error);
    Outcome { status, metrics: (0..metrics).map(mean).collect(), message: None }
}
