//! Every run so far, and which scenarios have been asked for.

use super::cube::Point;
use crate::space::Scenario;
use crate::stats::sortable_bits;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// What a run gave.
#[derive(Debug, Clone, Default)]
pub(super) struct Measured {
    /// Each objective, turned so that less is what the search wants. Empty if the run crashed.
    pub(super) costs: Vec<f64>,
    /// How far it is beyond each constraint on a metric. One that holds has no more than zero.
    pub(super) excesses: Vec<f64>,
}

impl Measured {
    pub(super) fn has_crashed(&self) -> bool {
        self.costs.is_empty()
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.standing().miss == 0.0
    }

    pub(super) fn standing(&self) -> Standing {
        let miss: f64 = self.excesses.iter().map(|excess| excess.max(0.0)).sum();
        self.costs.first().map_or(Standing::LAST, |cost| Standing { miss: miss.min(f64::MAX), cost: *cost })
    }
}

/// A place in Deb's order (2000): by how far the constraints are missed, and then by the first objective.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Standing {
    pub(super) miss: f64,
    pub(super) cost: f64,
}

impl Standing {
    pub(super) const LAST: Standing = Standing { miss: f64::INFINITY, cost: 0.0 };

    pub(super) fn order(&self, other: &Standing) -> Ordering {
        // Targets differ in the sign that they give a zero or a NaN.
        let key =
            |own: &Standing| [own.miss, own.cost].map(|own| if own.is_nan() { u64::MAX } else { sortable_bits(own) });
        key(self).cmp(&key(other))
    }
}

pub(super) struct Trial {
    pub(super) scenario: Scenario,
    pub(super) point: Point,
    pub(super) measured: Measured,
}

#[derive(Default)]
pub(super) struct Archive {
    pub(super) trials: Vec<Trial>,
    /// The first of the best.
    best: Option<usize>,
    /// How often each scenario has been asked for, whether or not its runs have ended.
    asked: FxHashMap<u128, u32>,
}

impl Archive {
    pub(super) fn is_new(&self, scenario: &Scenario) -> bool {
        self.times_asked(scenario) == 0
    }

    pub(super) fn times_asked(&self, scenario: &Scenario) -> u32 {
        self.asked.get(&scenario.fingerprint()).copied().unwrap_or(0)
    }

    /// Gives the number of times that it was asked for before.
    pub(super) fn note_asked(&mut self, scenario: &Scenario) -> u32 {
        let times = self.asked.entry(scenario.fingerprint()).or_default();
        *times += 1;
        *times - 1
    }

    pub(super) fn standing(&self, trial: usize) -> Standing {
        self.trials[trial].measured.standing()
    }

    pub(super) fn add(&mut self, trial: Trial) {
        if self.best.is_none_or(|best| trial.measured.standing() < self.standing(best)) {
            self.best = Some(self.trials.len());
        }
        self.trials.push(trial);
    }

    pub(super) fn best(&self) -> Option<usize> {
        self.best
    }
}
