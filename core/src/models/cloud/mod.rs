//! An infrastructure-as-a-service cloud, rebuilt from the description of NIST's Koala in
//! section IV of Mills et al. 2013. Each actor has a file, and adds its handlers to [`World`].

mod administrator;
mod cluster;
mod controller;
mod demand;
mod event;
mod film;
mod hardware;
mod lanes;
mod layout;
mod lease;
mod metrics;
mod network;
mod node;
mod orphans;
mod parameters;
mod placement;
mod poll;
mod pool;
mod relocation;
mod session;
mod shadows;
mod termination;
#[cfg(test)]
mod tests;
mod timeline;
mod user;
mod vm;
mod world;

pub(super) use film::CloudFilm;

use super::declare::FOREIGN_SCENARIO;
use super::film::{Film, Scene};
use super::{Breakdown, Model, ModelInfo, Outcome};
use crate::space::Scenario;
use parameters::Parameters;
use world::{DAY, World};

pub(super) struct Cloud(ModelInfo);

impl Cloud {
    pub(super) fn new() -> Cloud {
        let mut parameters = Parameters::declared();
        parameters.iter_mut().for_each(|own| own.ordered = !parameters::NUMBERED_CHOICES.contains(&own.name.as_str()));
        Cloud(ModelInfo {
            aliases: vec!["koala".into()],
            description: "An IaaS cloud: users, controllers, nodes, VMs and the network between them.".into(),
            // The paper counts only the runs below this as low.
            thresholds: vec![("max:anti_fitness".into(), 0.15)],
            series: timeline::COLUMNS.map(String::from).into(),
            capacities: vec![("orphan_share", 1.0)],
            ..ModelInfo::new("cloud", parameters, metrics::declared())
        })
    }
}

impl Model for Cloud {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        let Some(parameters) = Parameters::of(scenario) else {
            return Outcome::error(FOREIGN_SCENARIO);
        };
        let end = parameters.days * DAY;
        let mut world = World::new(parameters, seed.into());
        if world.run_until(end) { Outcome::ok(world.metrics()) } else { Outcome::truncated(world.metrics()) }
    }

    fn breakdown(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        let mut table = self.timeline(scenario, seed)?;
        table.rows.iter_mut().for_each(|row| row.truncate(timeline::BREAKDOWN_COLUMNS));
        Some(table)
    }

    fn timeline(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        self.simulate_with_timeline(scenario, seed).1
    }

    fn simulate_with_timeline(&self, scenario: &Scenario, seed: u32) -> (Outcome, Option<Breakdown>) {
        let Some(parameters) = Parameters::of(scenario) else { return (Outcome::error(FOREIGN_SCENARIO), None) };
        let (outcome, timeline) = World::new(parameters, seed.into()).run_watched();
        (outcome, Some(timeline))
    }

    fn film(&self, scenario: &Scenario, seed: u32) -> Option<Film> {
        let (_, film) = World::new(Parameters::of(scenario)?, seed.into()).run_filmed();
        Some(Film(Scene::Cloud(film)))
    }
}
