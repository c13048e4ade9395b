//! The searches. Each asks for a generation of scenarios and is told how they scored.

mod crossover;
mod demonstration;
mod ga;
mod mutation;
mod nsga2;
mod random;
mod selection;
mod spread;
mod sweep;
mod variation;

#[doc(hidden)]
pub use demonstration::Demonstration;
pub(crate) use sweep::combinations;
pub(crate) use {demonstration::Individual, ga::Origin};

use crate::space::{ChromosomeMap, Scenario, Space, Value};
use std::collections::BTreeMap;

/// A search is a pure function of its settings and of the scores that it is told.
pub(crate) trait Search: Send + Sync {
    /// The next generation.
    fn ask(&mut self) -> Vec<Scenario>;

    /// How each scenario last asked for scored, in order: one score for each objective, turned so
    /// that more is what the search wants, or nothing if the run failed.
    fn tell(&mut self, scores: &[Option<Vec<f64>>]);
}

/// Nothing for a hunt, which needs to be told more than scores.
pub(crate) fn start(controls: &Controls, space: &Space) -> Option<Box<dyn Search>> {
    Some(match controls.algorithm {
        Algorithm::Hunt => return None,
        Algorithm::Ga => Box::new(ga::Ga::new(controls, ChromosomeMap::new(space, controls.seed))),
        Algorithm::Nsga2 => Box::new(nsga2::Nsga2::new(controls, space)),
        Algorithm::Sweep => Box::new(sweep::Sweep(combinations(controls, space))),
        Algorithm::Random => Box::new(random::RandomSearch::new(controls, space)),
    })
}

/// How the next generation is chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The genetic algorithm of Mills et al. 2013.
    Ga,
    /// NSGA-II, for the trade-offs among several objectives.
    Nsga2,
    /// Independent random scenarios: the baseline that a search has to beat.
    Random,
    /// Every combination of some parameters' values. Each generation is one replicate of them all.
    Sweep,
    /// Searches, explains and excludes, as [`crate::causes`] does. Each generation is one batch of its experiments.
    Hunt,
}

/// How the genetic algorithm picks parents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Stochastic uniform sampling: in proportion to the score above the generation's lowest.
    Sus,
    /// The best of a few drawn at random.
    Tournament,
}

/// Where a run that crashed, hung or gave no result ranks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailedRank {
    /// Below every other run, so that the search steers away from it.
    Last,
    /// As the worst failure of all, so that the search steers toward it.
    Worst,
}

/// Everything that steers a search.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// Which search runs.
    pub algorithm: Algorithm,
    /// Scenarios in a generation.
    pub population: u32,
    /// Generations in all.
    pub generations: u32,
    /// Decides every random choice, in the search and in the simulations.
    pub seed: u64,
    /// Simulations averaged for each scenario.
    pub replicates: u32,
    /// Where a failed run ranks.
    pub rank_failed: FailedRank,
    /// The share of a generation that passes unchanged into the next.
    pub elite: f64,
    /// Generations between fresh starts of all but the elite, or 0 for never.
    pub reboot_after: u32,
    /// How parents are picked.
    pub selection: Selection,
    /// Entrants in a tournament.
    pub tournament_size: u32,
    /// Places at which two parents exchange bits.
    pub crossover_points: u32,
    /// A fixed probability that a bit flips, or under NSGA-II that a parameter changes. With none,
    /// the genetic algorithm adapts it, and NSGA-II changes one parameter in every second child.
    pub mutation: Option<f64>,
    /// The least adaptive mutation rate.
    pub min_mutation: f64,
    /// The greatest adaptive mutation rate.
    pub max_mutation: f64,
    /// NSGA-II's probability that a child has two parents.
    pub crossover_rate: f64,
    /// The higher this is, the nearer NSGA-II's children lie to their parents.
    pub crossover_index: f64,
    /// The higher this is, the smaller NSGA-II's mutations are.
    pub mutation_index: f64,
    /// For `explain` and `hunt`, if given: the first objective's value beyond which a scenario fails.
    pub threshold: Option<f64>,
    /// For `explain` and `hunt`, if given: the most simulations to run.
    pub budget: Option<u32>,
    /// A sweep leaves out the combinations that have all the values of any of these.
    pub skip: Vec<BTreeMap<String, Value>>,
}

impl Controls {
    /// Room made beforehand saves moving everything each time it runs out. A long search may never fill its own.
    pub(crate) fn rows_to_prepare_for(&self) -> usize {
        const MOST: u32 = 100_000;
        if self.algorithm == Algorithm::Hunt {
            0
        } else {
            self.population.saturating_mul(self.generations).min(MOST) as usize
        }
    }

    /// Table III of Mills et al. 2013, and our defaults for NSGA-II.
    pub(crate) fn paper(seed: u64) -> Controls {
        Controls {
            algorithm: Algorithm::Ga,
            population: 200,
            generations: 500,
            seed,
            replicates: 1,
            rank_failed: FailedRank::Last,
            threshold: None,
            budget: None,
            elite: 0.08,
            reboot_after: 200,
            selection: Selection::Sus,
            tournament_size: 2,
            crossover_points: 3,
            mutation: None,
            min_mutation: 0.001,
            max_mutation: 0.01,
            crossover_rate: 1.0,
            crossover_index: 15.0,
            mutation_index: 20.0,
            skip: Vec::new(),
        }
    }
}
