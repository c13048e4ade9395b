//! A row's simulations: their seeds, and how their outcomes become one.

use super::{Job, seeds};
use crate::analysis::Moments;
use crate::models::{Outcome, Status};
use crate::space::Scenario;
use crate::study::Study;

impl Study {
    /// The seed that a search gives this scenario's row.
    #[doc(hidden)]
    pub fn row_seed(&self, scenario: &Scenario) -> u32 {
        seeds::of_row(self.controls(), scenario.fingerprint())
    }

    /// The simulations behind a row with this seed: one for each replicate.
    pub fn jobs(&self, scenario: &Scenario, row_seed: u32) -> Vec<Job> {
        let job = |replicate| Job::new(scenario.clone(), seeds::of_replicate(row_seed, replicate));
        (0..self.controls().replicates).map(job).collect()
    }

    /// A row's result: the mean of its replicates, with the worst of their statuses.
    /// It is a failure if any replicate failed or gave an objective that is not finite.
    pub fn combine(&self, replicates: &[Outcome]) -> Outcome {
        let names = &self.info().metrics;
        for outcome in replicates {
            if outcome.status.is_failure() {
                return Outcome { metrics: Vec::new(), ..outcome.clone() };
            }
            if outcome.metrics.len() != names.len() {
                return Outcome::error(format!(
                    "the model gave {} metrics, not {}",
                    outcome.metrics.len(),
                    names.len()
                ));
            }
            if let Some(metric) = self.objective_metrics().iter().find(|metric| !outcome.metrics[**metric].is_finite())
            {
                return Outcome::error(format!(
                    "the objective {} was {}",
                    names[*metric].name, outcome.metrics[*metric]
                ));
            }
        }
        if let [only] = replicates {
            return only.clone();
        }
        let mean = |metric: usize| {
            let values: Vec<f64> = replicates.iter().map(|outcome| outcome.metrics[metric]).collect();
            Moments::of(&values).filter(|_| values.iter().all(|value| value.is_finite())).map_or(f64::NAN, |m| m.mean)
        };
        let status = replicates.iter().map(|outcome| outcome.status).max().unwrap_or(Status::Error);
        Outcome { status, metrics: (0..names.len()).map(mean).collect(), message: None }
    }
}
