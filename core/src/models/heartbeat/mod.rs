//! Heartbeats in a data centre: how many nodes have a wrong view of which others are alive, and at
//! what load. It is rebuilt from sections 4 to 6 of I. Sriram's paper on SPECI.

mod central;
mod centre;
mod direct;
mod failures;
mod film;
mod graph;
mod hierarchy;
mod parameters;
mod polls;
mod size;
#[cfg(test)]
mod tests;
mod transitive;

pub(super) use film::CentreFilm;

use super::declare::FOREIGN_SCENARIO;
use super::film::{Film, Scene};
use super::{Breakdown, Metric, Model, ModelInfo, Outcome};
use crate::space::{Scenario, Space, Value};
use crate::stats::Moments;
use centre::Measures;
use failures::Failures;
use film::Camera;
use parameters::{Parameters, Protocol, SECOND};

const METRICS: [(&str, &str, &str); 12] = [
    ("inconsistent_nodes", "nodes", "Nodes with a wrong belief about any subscription: the mean over the probes."),
    ("inconsistent_share", "share of nodes", "That mean over the number of nodes."),
    ("inconsistent_deviation", "nodes", "Standard deviation of the count over the probes."),
    ("inconsistent_min", "nodes", "Its least value."),
    ("inconsistent_max", "nodes", "Its greatest value."),
    (
        "time_to_consistency",
        "s",
        "Seconds from the mass failure until every subscriber has heard of it, or until the end. 0 if there is none.",
    ),
    ("total_load", "messages/s", "Messages a second in the whole centre. A request and its reply are two."),
    ("mean_link_load", "messages/s", "Messages a second on a link, averaged over nodes and providers."),
    ("busiest_link_load", "messages/s", "Messages a second on the busiest link."),
    ("states_per_second", "1/s", "Aliveness states that replies carry in a second."),
    ("refusals_per_second", "1/s", "Requests that providers refuse in a second."),
    ("changes", "changes", "Deaths and repairs."),
];

const SERIES: [&str; 3] = ["second", "inconsistent_nodes", "dead_nodes"];

pub(super) struct Heartbeat(ModelInfo);

impl Heartbeat {
    pub(super) fn new() -> Heartbeat {
        Heartbeat(ModelInfo {
            aliases: vec!["speci".into()],
            description: "A data centre whose nodes follow each other's heartbeats, under one of four protocols."
                .into(),
            series: SERIES.map(String::from).into(),
            search_size: Some((120, 50)),
            budget: Some(2000),
            thresholds: vec![("max:inconsistent_nodes".into(), 20.0), ("max:inconsistent_share".into(), 0.02)],
            ..ModelInfo::new(
                "heartbeat",
                Parameters::declared(),
                METRICS.map(|(name, unit, about)| Metric::new(name, about).with_unit(unit)).into(),
            )
        })
    }
}

fn measure(p: &Parameters, seed: u64) -> Measures {
    run(p, &Failures::new(p, seed), seed, None)
}

fn filmed(p: &Parameters, seed: u64) -> (Measures, CentreFilm) {
    let failures = Failures::new(p, seed);
    let mut camera = Camera::new(p, &failures);
    (run(p, &failures, seed, Some(&mut camera)), camera.into_film())
}

fn run(p: &Parameters, failures: &Failures, seed: u64, camera: Option<&mut Camera>) -> Measures {
    let graph = graph::Graph::new(p, seed);
    match p.protocol {
        Protocol::Central => centre::run(p, central::Central::new(graph, p), failures, seed, camera),
        Protocol::Hierarchical => centre::run(p, hierarchy::Hierarchy::new(graph, p), failures, seed, camera),
        Protocol::Direct => centre::run(p, direct::Direct::new(graph, p.nodes), failures, seed, camera),
        Protocol::Transitive => centre::run(p, transitive::Transitive::new(graph, p), failures, seed, camera),
    }
}

fn checked(scenario: &Scenario) -> Result<Parameters, String> {
    let p = Parameters::of(scenario).ok_or(FOREIGN_SCENARIO)?;
    size::check(&p).map(|()| p)
}

/// In the order of [`METRICS`].
fn metrics(p: &Parameters, Measures { series, ticks_to_consistency, changes, traffic }: Measures) -> Vec<f64> {
    let counts: Vec<f64> = series.iter().map(|(inconsistent, _)| f64::from(*inconsistent)).collect();
    let Moments { mean, deviation, min, max } = Moments::of(&counts).expect("the shortest run has a probe");
    let (on_links, busiest) = (traffic.links.iter().sum::<f64>(), traffic.links.iter().copied().fold(0.0, f64::max));
    let rates = [on_links / 2.0, on_links / traffic.links.len() as f64, busiest, traffic.states, traffic.refused];
    let consistency =
        [mean, mean / f64::from(p.nodes), deviation, min, max, f64::from(ticks_to_consistency) / f64::from(SECOND)];
    consistency.into_iter().chain(rates.map(|count| count / f64::from(p.duration))).chain([changes as f64]).collect()
}

impl Model for Heartbeat {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        checked(scenario).map_or_else(Outcome::error, |p| Outcome::ok(metrics(&p, measure(&p, seed.into()))))
    }

    fn breakdown(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        self.simulate_with_timeline(scenario, seed).1
    }

    fn simulate_with_timeline(&self, scenario: &Scenario, seed: u32) -> (Outcome, Option<Breakdown>) {
        let p = match checked(scenario) {
            Ok(p) => p,
            Err(message) => return (Outcome::error(message), None),
        };
        let measures = measure(&p, seed.into());
        let row = |(second, &(inconsistent, dead)): (u32, &(u32, u32))| {
            [second, inconsistent, dead].map(|n| Value::from(f64::from(n))).into()
        };
        let timeline = Breakdown::new(&SERIES, (2..).zip(&measures.series).map(row).collect());
        (Outcome::ok(metrics(&p, measures)), Some(timeline))
    }

    fn film(&self, scenario: &Scenario, seed: u32) -> Option<Film> {
        let (_, film) = filmed(&checked(scenario).ok()?, seed.into());
        Some(Film(Scene::Centre(film)))
    }

    fn check(&self, space: &Space) -> Result<(), String> {
        size::largest_scenarios(space).iter().try_for_each(|scenario| checked(scenario).map(drop))
    }
}
