//! The end of a noisy search, where a lucky draw must not win.
//!
//! The leaders race by successive halving (Karnin, Koren and Somekh 2013): each round runs them all equally often, and
//! keeps the better half. The winner then gets fresh seeds, which played no part in choosing it, so their mean is unbiased.

use super::archive::{Measured, Standing};
use super::cube::Point;
use crate::sorting::SharedSort;
use crate::space::Scenario;
use std::collections::VecDeque;

/// Below this budget there is no run to spare.
const LEAST_BUDGET: usize = 12;
/// Of the budget.
const RACE_SHARE: f64 = 0.08;

/// How many runs at the end of a budget are for confirming.
pub(super) fn runs_kept(budget: usize) -> usize {
    if budget < LEAST_BUDGET { 0 } else { fresh_runs(budget) + (budget as f64 * RACE_SHARE).min(1000.0) as usize }
}

fn fresh_runs(budget: usize) -> usize {
    (budget / 30).clamp(5, 100)
}

/// How many can race with this many runs, if each is run twice in the first round.
pub(super) fn room_for(budget: usize) -> usize {
    let runs = runs_kept(budget).saturating_sub(fresh_runs(budget));
    [16, 8, 4, 2].into_iter().find(|count: &usize| 2 * count * count.ilog2() as usize <= runs).unwrap_or(1)
}

struct Entrant {
    scenario: Scenario,
    point: Point,
    /// What its runs in the race gave. The run that made it a leader is left out, since it may have been luck.
    results: Vec<Measured>,
}

impl Entrant {
    /// By the share of its runs that crashed and by how far their mean misses the constraints, and then by their mean.
    fn standing(&self) -> Standing {
        let ended: Vec<&Measured> = self.results.iter().filter(|own| !own.has_crashed()).collect();
        let Some(first) = ended.first() else { return Standing::LAST };
        let mean = |of: &dyn Fn(&Measured) -> f64| ended.iter().map(|own| of(own) / ended.len() as f64).sum::<f64>();
        let miss = (0..first.excesses.len()).map(|at| mean(&|own| own.excesses[at]).max(0.0)).sum::<f64>();
        let mostly_crashes = 2 * ended.len() < self.results.len();
        Standing { miss: if mostly_crashes { f64::MAX } else { miss }, cost: mean(&|own| own.costs[0]) }
    }
}

pub(super) struct Race {
    /// Those that are still in it, best first as of the last round.
    entrants: Vec<Entrant>,
    /// Before the winner's fresh runs.
    runs_left: usize,
    /// The entrants that this round has yet to ask for, and those whose runs have yet to end.
    to_ask: VecDeque<usize>,
    under_way: VecDeque<usize>,
}

impl Race {
    /// The leaders come best first, and there is at least one.
    pub(super) fn among(leaders: Vec<(Scenario, Point)>, runs: usize, budget: usize) -> Race {
        let entrant = |(scenario, point)| Entrant { scenario, point, results: Vec::new() };
        let entrants = leaders.into_iter().map(entrant).collect();
        let runs_left = runs.saturating_sub(fresh_runs(budget));
        let mut race = Race { entrants, runs_left, to_ask: VecDeque::new(), under_way: VecDeque::new() };
        race.start_round();
        race
    }

    fn start_round(&mut self) {
        let count = self.entrants.len();
        let rounds = count.next_power_of_two().ilog2() as usize;
        let each = self.runs_left.checked_div(rounds * count).unwrap_or(0);
        if each == 0 {
            self.entrants.truncate(1);
        }
        // The leader goes last. The summary leaves out the first of the closing runs of one scenario, which is then this.
        self.to_ask = (0..each).flat_map(|_| (0..count).rev()).collect();
        self.runs_left -= self.to_ask.len();
    }

    /// Nothing while a round waits for its runs to end.
    pub(super) fn next(&mut self) -> Option<(Scenario, Point)> {
        let entrant = if self.entrants.len() == 1 { 0 } else { self.to_ask.pop_front()? };
        self.under_way.push_back(entrant);
        Some((self.entrants[entrant].scenario.clone(), self.entrants[entrant].point.clone()))
    }

    pub(super) fn record(&mut self, measured: &Measured) {
        let Some(entrant) = self.under_way.pop_front() else { return };
        self.entrants[entrant].results.push(measured.clone());
        if self.entrants.len() > 1 && self.under_way.is_empty() && self.to_ask.is_empty() {
            self.entrants.shared_sort_by(|a, b| a.standing().order(&b.standing()));
            self.entrants.truncate(self.entrants.len().div_ceil(2));
            self.start_round();
        }
    }
}
