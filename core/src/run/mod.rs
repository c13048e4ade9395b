//! A study in progress: it asks for simulations and turns their outcomes into rows.
//!
//! Threads, Web Workers and anything else that runs simulations are only ways to answer
//! [`Run::ask`], so they cannot change a byte of the result.

mod seeds;
#[cfg(test)]
mod tests;

pub use seeds::MAX_SIMULATION_SEED;

use crate::analysis::Moments;
use crate::models::{Outcome, Status};
use crate::search::{self, Search};
use crate::space::Scenario;
use crate::study::Study;
use crate::tuples::{self, RowId};
use std::collections::{HashMap, HashSet};

/// One simulation to run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Job {
    /// The parameters' values.
    pub scenario: Scenario,
    /// The simulation's seed, which is below 2³¹.
    pub seed: u32,
}

/// A finished generation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generation {
    /// Its number, counting from 1.
    pub number: u32,
    /// Its lines of the tuple file.
    pub rows: Vec<u8>,
    /// The first objective's mean over its rows, unless they all failed.
    pub mean: Option<f64>,
    /// The first objective's best value in the run so far.
    pub best: Option<f64>,
    /// The rows that it simulated and that failed, with the reason.
    pub failures: Vec<(RowId, String)>,
}

/// What a row records of its simulations.
struct Recorded {
    status: Status,
    /// The objectives, then the recorded metrics. Empty on failure.
    values: Box<[f64]>,
}

/// A search under way.
pub struct Run {
    study: Study,
    search: Box<dyn Search>,
    finished: u32,
    /// The generation that has been asked for and not yet told, with each scenario's fingerprint.
    asked: Vec<(Scenario, u128)>,
    /// A scenario's seed follows from its values, so one that comes again is looked up.
    known: HashMap<u128, Recorded>,
    best_score: Option<f64>,
}

impl Run {
    /// The study's search, before its first generation.
    pub fn new(study: &Study) -> Run {
        let search = search::start(study.controls(), study.space());
        Run { study: study.clone(), search, finished: 0, asked: Vec::new(), known: HashMap::new(), best_score: None }
    }

    /// The tuple file's first line.
    pub fn header(&self) -> Vec<u8> {
        tuples::write_header(&self.study)
    }

    /// The simulations that the next generation needs, or nothing once the run is over.
    /// The list is empty when every scenario is already known; tell it so all the same.
    pub fn ask(&mut self) -> Option<Vec<Job>> {
        if self.finished == self.study.controls().generations {
            return None;
        }
        if self.asked.is_empty() {
            let fingerprinted = |scenario: Scenario| (scenario.clone(), scenario.fingerprint());
            self.asked = self.search.ask().into_iter().map(fingerprinted).collect();
        }
        let jobs = |index: usize| {
            let (scenario, fingerprint) = &self.asked[index];
            self.study.jobs(scenario, seeds::of_row(self.study.controls().seed, *fingerprint))
        };
        Some(self.unknown().into_iter().flat_map(jobs).collect())
    }

    /// Takes the outcome of each job last asked for, in the same order, and ends the generation.
    ///
    /// # Panics
    /// If nothing was asked, or the outcomes are not as many as the jobs.
    pub fn tell(&mut self, outcomes: Vec<Outcome>) -> Generation {
        let (unknown, replicates) = (self.unknown(), self.study.controls().replicates as usize);
        assert!(!self.asked.is_empty() && outcomes.len() == unknown.len() * replicates, "one outcome for each job");
        let mut failures = Vec::new();
        for (index, outcomes) in unknown.into_iter().zip(outcomes.chunks(replicates)) {
            let Outcome { status, metrics, message } = self.study.combine(outcomes);
            let columns = self.study.objective_metrics().iter().chain(self.study.recorded_metrics());
            let values = columns.filter_map(|metric| metrics.get(*metric).copied()).collect();
            self.known.insert(self.asked[index].1, Recorded { status, values });
            if status.is_failure() {
                failures.push((self.row_id(index), message.unwrap_or_default()));
            }
        }
        Generation { failures, ..self.end_generation() }
    }

    /// The first place in the asked generation of each scenario that has yet to be simulated.
    fn unknown(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        let is_new =
            |index: &usize| !self.known.contains_key(&self.asked[*index].1) && seen.insert(self.asked[*index].1);
        (0..self.asked.len()).filter(is_new).collect()
    }

    fn row_id(&self, index: usize) -> RowId {
        RowId { generation: self.finished + 1, individual: index as u32 + 1 }
    }

    fn end_generation(&mut self) -> Generation {
        let objectives = self.study.objectives();
        let (mut rows, mut scores) = (Vec::new(), Vec::new());
        for (index, (scenario, fingerprint)) in self.asked.iter().enumerate() {
            let Recorded { status, values } = &self.known[fingerprint];
            let seed = seeds::of_row(self.study.controls().seed, *fingerprint);
            tuples::write_row(&mut rows, &self.study, self.row_id(index), scenario, values, seed, *status);
            let turned = objectives.iter().zip(values).map(|(objective, value)| objective.direction.score(*value));
            scores.push((!status.is_failure()).then(|| turned.collect::<Vec<f64>>()));
        }
        self.search.tell(&scores);
        self.asked.clear();
        self.finished += 1;

        let moments = Moments::of(&scores.iter().flatten().map(|all| all[0]).collect::<Vec<f64>>());
        self.best_score = self.best_score.into_iter().chain(moments.map(|m| m.max)).reduce(f64::max);
        let turn_back = |score: f64| objectives[0].direction.score(score);
        let (mean, best) = (moments.map(|m| turn_back(m.mean)), self.best_score.map(turn_back));
        Generation { number: self.finished, rows, mean, best, failures: Vec::new() }
    }
}

impl Study {
    /// The seed that a search gives this scenario's row.
    pub fn row_seed(&self, scenario: &Scenario) -> u32 {
        seeds::of_row(self.controls().seed, scenario.fingerprint())
    }

    /// The simulations behind a row with this seed: one for each replicate.
    pub fn jobs(&self, scenario: &Scenario, row_seed: u32) -> Vec<Job> {
        let job = |replicate| Job { scenario: scenario.clone(), seed: seeds::of_replicate(row_seed, replicate) };
        (0..self.controls().replicates).map(job).collect()
    }

    /// A row's result: the mean of its replicates, with the worst of their statuses.
    /// It is a failure if any replicate failed or gave an objective that is not finite.
    pub fn combine(&self, replicates: &[Outcome]) -> Outcome {
        let names = &self.model().info().metrics;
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
        let mean = |metric: usize| {
            let values: Vec<f64> = replicates.iter().map(|outcome| outcome.metrics[metric]).collect();
            Moments::of(&values).filter(|_| values.iter().all(|value| value.is_finite())).map_or(f64::NAN, |m| m.mean)
        };
        let status = replicates.iter().map(|outcome| outcome.status).max().unwrap_or(Status::Error);
        Outcome { status, metrics: (0..names.len()).map(mean).collect(), message: None }
    }
}
