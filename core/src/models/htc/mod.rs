//! A high-throughput computing pool on a university's desktops, with a scheduler that learns where
//! and when tasks survive. It is rebuilt from the description of HTC-Sim in section V of Kell,
//! Forshaw and McGough, "Optimising energy and overhead for large parameter space simulations".

mod exploration;
mod film;
mod free;
mod generate;
mod memory;
mod metrics;
mod parameters;
mod pool;
mod scheduler;
mod stays;
#[cfg(test)]
mod tests;
mod timeline;
mod traces;
mod workload;

pub(super) use film::PoolFilm;

use super::declare::FOREIGN_SCENARIO;
use super::film::{Film, Scene};
use super::{Breakdown, GivenFile, Model, ModelInfo, Outcome};
use crate::space::{Domain, Scenario, Space};
use parameters::Parameters;
use pool::Pool;
use std::sync::{Arc, Mutex, PoisonError};
use traces::Traces;
use workload::{Recipe, Workload};

pub(super) struct Htc {
    info: ModelInfo,
    traces: Traces,
    /// Every run of a study has the same workload, and building it takes as long as a run.
    last_workload: Mutex<Option<(Recipe, Arc<Workload>)>>,
}

impl Htc {
    pub(super) fn new() -> Htc {
        let info = ModelInfo {
            version: 2,
            aliases: vec!["htc-sim".into()],
            description: "A pool of desktops that runs batch tasks between its users, under a scheduler that learns."
                .into(),
            objectives: vec!["min:energy_mwh".into(), "min:overhead_minutes".into()],
            series: timeline::COLUMNS.map(String::from).into(),
            search_size: Some((40, 25)),
            budget: Some(2000),
            // Its own first objective looks for savings, so there a mode is a cause of one.
            thresholds: [("min:energy_mwh", 46.0), ("max:energy_mwh", 60.0), ("max:overhead_minutes", 60.0)]
                .map(|(objective, threshold)| (objective.into(), threshold))
                .into(),
            ..ModelInfo::new("htc", Parameters::declared(), metrics::declared())
        };
        Htc { info, traces: Traces::default(), last_workload: Mutex::new(None) }
    }

    fn run<T>(&self, scenario: &Scenario, seed: u32, read: impl Fn(&Pool<'_>) -> T) -> Result<T, String> {
        let (p, workload) = self.prepare(scenario)?;
        Ok(read(&Pool::run(&p, &workload, seed.into())))
    }

    fn prepare(&self, scenario: &Scenario) -> Result<(Parameters, Arc<Workload>), String> {
        let p = Parameters::of(scenario).ok_or(FOREIGN_SCENARIO)?;
        for (wanted, loaded) in [&p.task_trace, &p.login_trace].into_iter().zip(self.traces.names()) {
            if wanted != loaded {
                return Err(format!("the scenario has the trace `{wanted}`, and the study has loaded `{loaded}`"));
            }
        }
        self.traces.check_size(p.days.into(), p.task_share)?;
        let (recipe, mut last) = (Recipe::of(&p), self.last_workload.lock().unwrap_or_else(PoisonError::into_inner));
        last.take_if(|(built_from, _)| *built_from != recipe);
        let workload = last.get_or_insert_with(|| (recipe, Arc::new(Workload::build(recipe, &self.traces)))).1.clone();
        Ok((p, workload))
    }
}

fn greatest(domain: &Domain) -> f64 {
    match domain {
        Domain::Grid(grid) => grid.max(),
        Domain::Continuous { max, .. } | Domain::LogInteger { max, .. } => *max,
        _ => domain.values().into_iter().flatten().filter_map(|value| value.as_number()).fold(0.0, f64::max),
    }
}

impl Model for Htc {
    fn info(&self) -> &ModelInfo {
        &self.info
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        self.run(scenario, seed, |pool| pool.metrics()).map_or_else(Outcome::error, Outcome::ok)
    }

    fn breakdown(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        self.run(scenario, seed, |pool| pool.breakdown()).ok()
    }

    fn timeline(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        self.simulate_with_timeline(scenario, seed).1
    }

    fn simulate_with_timeline(&self, scenario: &Scenario, seed: u32) -> (Outcome, Option<Breakdown>) {
        match self.prepare(scenario).map(|(p, workload)| timeline::run(&p, &workload, seed.into())) {
            Ok((outcome, timeline)) => (outcome, Some(timeline)),
            Err(message) => (Outcome::error(message), None),
        }
    }

    fn film(&self, scenario: &Scenario, seed: u32) -> Option<Film> {
        let (p, workload) = self.prepare(scenario).ok()?;
        let (_, film) = film::run(&p, &workload, seed.into());
        Some(Film(Scene::Pool(film)))
    }

    fn check(&self, space: &Space) -> Result<(), String> {
        let largest = |name: &str| {
            let own = space.parameters().iter().find(|parameter| parameter.name == name);
            own.map_or(0.0, |own| greatest(&own.domain))
        };
        self.traces.check_size(largest("Days"), largest("TaskShare"))
    }

    fn with_files(&self, files: &[GivenFile<'_>], notes: &mut Vec<String>) -> Result<Arc<dyn Model>, String> {
        Ok(Arc::new(Htc { traces: Traces::read(files, notes)?, ..Htc::new() }))
    }
}
