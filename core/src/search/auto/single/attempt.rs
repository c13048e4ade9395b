//! One descent into one basin: a distribution, a fit around it, and the runs that feed the fit.

use super::distribution::Distribution;
use super::leaders::Leaders;
use super::model::{LocalModel, training_size};
use super::pace::{Pace, usual_population};
use super::proposals::{Move, Proposal};
use crate::search::auto::archive::Standing;
use crate::search::auto::cube::Point;
use crate::search::auto::forecast::Forecaster;
use crate::search::auto::guide::Situation;
use crate::search::auto::turns::Turn;
use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::stats::Moments;

/// The first draws' standard deviation, as a share of each range.
const FIRST_STEP_SIZE: f64 = 0.22;
/// How far each run lets the fit's curvature reshape the distribution.
const EVENING_RATE: f64 = 0.1;
/// A generation on the fit has this many times the draws of plain CMA-ES.
const POPULATION_FACTOR: f64 = 3.5;
/// A gain of this share of the draws' spread is worth as much as any.
const FULL_GAIN: f64 = 0.1;

pub(super) struct Attempt {
    pub(super) distribution: Distribution,
    /// Nothing while the runs around the distribution all give the same.
    pub(super) model: Option<LocalModel>,
    forecaster: Forecaster,
    /// The trials that it may learn from, oldest first, and how many of them it began with.
    pub(super) trials: Vec<usize>,
    inherited: usize,
    pub(super) leaders: Leaders,
    /// An allowed point, which stands in for the leader until there is one.
    start: Point,
    pace: Pace,
    /// For a draw, a descent, a change and a nudge.
    pub(super) turns: [Turn; 4],
    /// The foreseen costs a standard deviation below and above the mean of the last generation.
    pub(super) spread: [f64; 2],
    /// How far a descent may go, in lengths of a usual draw.
    pub(super) trust: f64,
    /// How far a nudge goes, in the same unit.
    pub(super) nudge: f64,
    /// Another descent on the same fit would end at the same point.
    pub(super) has_descended: bool,
    runs_since_fit: usize,
    pub(super) runs_since_gain: usize,
}

impl Attempt {
    pub(super) fn new(now: &Situation<'_>, start: Point, trials: Vec<usize>) -> Attempt {
        let distribution = Distribution::around(now.cube, &start, FIRST_STEP_SIZE);
        let features = distribution.frame.features(now.cube, &start).len();
        Attempt {
            distribution,
            model: None,
            forecaster: Forecaster::new(features, trials.len()),
            inherited: trials.len(),
            trials,
            leaders: Leaders::default(),
            start,
            pace: Pace::new(),
            turns: [Turn::new(0.2, 0.35), Turn::new(0.3, 0.03), Turn::new(0.1, 0.015), Turn::new(0.02, 0.025)],
            spread: [0.0; 2],
            trust: 1.0,
            nudge: 0.1,
            has_descended: false,
            runs_since_fit: 0,
            runs_since_gain: 0,
        }
    }

    /// The best point that it has run.
    pub(super) fn anchor<'a>(&'a self, now: &Situation<'a>) -> &'a [f64] {
        self.leaders.first().map_or(&self.start, |leader| &now.archive.trials[leader].point)
    }

    /// Allowed draws, with their standings by the fit, best first.
    pub(super) fn draws(&self, now: &Situation<'_>, count: usize, stream: &mut Stream) -> Vec<(Standing, Point)> {
        let allowed = |_| now.cube.allowed_toward(&self.distribution.draw(stream), self.anchor(now));
        self.model.as_ref().map(|model| model.ranked(now.cube, (0..count).filter_map(allowed))).unwrap_or_default()
    }

    /// Fits again once enough runs are new, and lets the distribution follow the fit as far as they have paid for.
    pub(super) fn catch_up(&mut self, now: &Situation<'_>, stream: &mut Stream) {
        let size = self.trials.len().min(training_size(now)) as f64;
        // A large fit is dear and changes slowly, and many workers must not wait for one.
        let wait =
            (size * size / 20_000.0).max(now.population as f64 / 8.0).max(0.3 * self.pace.runs_a_generation(now));
        let new_runs = self.runs_since_fit;
        let is_first = self.model.is_none() && self.trials.len() == self.inherited;
        if !is_first && (new_runs as f64) < wait.round().max(1.0) {
            return;
        }
        self.model = LocalModel::fit(now, &self.trials, &self.distribution.frame, &mut self.forecaster);
        (self.runs_since_fit, self.has_descended) = (0, false);
        let generations = self.pace.take_generations();
        let Some(model) = &self.model else { return };

        let count = 4 + model.frame.ordered.len().min(30);
        let slopes: Vec<Vec<f64>> =
            (0..count).map(|_| model.slopes(now.cube, &self.distribution.draw(stream))).collect();

        self.distribution.even_out(now.cube, &slopes, (EVENING_RATE * new_runs as f64).min(0.5));
        (0..generations).for_each(|_| self.generation(now, stream));
    }

    /// One generation of CMA-ES, with a large population that only the fit judges.
    fn generation(&mut self, now: &Situation<'_>, stream: &mut Stream) {
        let draws = self.draws(now, (POPULATION_FACTOR * usual_population(now.cube.dimension())) as usize, stream);
        let costs = Moments::of(&draws.iter().map(|(standing, _)| standing.cost).collect::<Vec<f64>>());
        let (Some(costs), Some(model)) = (costs, &self.model) else { return };
        let fit = &model.forecast.costs[0];
        self.spread = [-1.0, 1.0].map(|side| fit.unwarped(costs.mean + side * costs.deviation));
        // Draws so close together that noise hides their differences would teach nothing more.
        let is_drowned =
            costs.deviation < 0.7 * fit.noise() && (self.spread[1] - self.spread[0]) / 2.0 < 2.0 * self.leaders.noise();

        let better_half = draws.iter().take(draws.len().div_ceil(2));
        let parents: Vec<Point> = better_half.map(|(_, point)| self.distribution.filled(point, stream)).collect();
        let step_size = self.distribution.frame.step_size;
        self.distribution.update(now.cube, &parents);
        if is_drowned {
            self.distribution.widen(now.cube, (1.1 * step_size / self.distribution.frame.step_size).max(1.0));
        }
    }

    /// Learns from a run that has ended, which it may have proposed itself.
    pub(super) fn record(&mut self, now: &Situation<'_>, trial: usize, proposal: Option<Proposal>) {
        self.trials.push(trial);
        self.runs_since_fit += 1;
        self.forecaster.note_run();
        self.pace.note_run(now);
        // What noise could have given is no gain.
        let gain =
            self.leaders.record(now.archive, trial).map(|gain| gain - self.leaders.noise()).filter(|gain| *gain > 0.0);
        self.runs_since_gain = if gain.is_some() { 0 } else { self.runs_since_gain + 1 };

        let Some(Proposal { how, from, foreseen, .. }) = proposal else { return };
        let (point, costs) = (&now.archive.trials[trial].point, &now.archive.trials[trial].measured.costs);
        if let (Some(foreseen), Some(model), Some(actual)) = (foreseen, &self.model, costs.first()) {
            self.pace.note_error(&model.forecast.costs[0], foreseen, *actual);
        }
        if let Some(turn) = self.turns.get_mut(how as usize) {
            let worth = gain.map_or(0.0, |gain| (gain / (FULL_GAIN * (self.spread[1] - self.spread[0]))).min(1.0));
            turn.record(worth, 0.12);
        }
        match (how, gain) {
            (Move::Descent, None) => self.trust = (0.7 * self.trust).max(0.35),
            (Move::Descent, Some(_)) => {
                self.trust = (1.4 * self.trust).min(3.0);
                self.distribution.follow_descent(now.cube, point, self.trust > 1.5);
            }
            // One success in four holds the length steady, much as in Rechenberg's rule.
            (Move::Nudge, None) => self.nudge = (0.7 * self.nudge).max(1e-3),
            (Move::Nudge, Some(_)) => self.nudge = (2.5 * self.nudge).min(0.5),
            (Move::Change, Some(_)) => self.distribution.adopt_change(&from, point),
            (Move::Wide, Some(_)) => self.distribution.move_toward(point, 1.0),
            _ => {}
        }
    }

    /// Whether more runs here would be wasted: its draws all give the same, or cannot catch up with `best`, or have long gained nothing.
    pub(super) fn is_spent(&self, now: &Situation<'_>, best: Standing) -> bool {
        let dimension = now.cube.dimension().min(40);
        let window = 10 + dimension + now.population;
        let Some(leader) = self.leaders.first().filter(|_| self.trials.len() >= self.inherited + 2 * window) else {
            return false;
        };
        let mut recent: Vec<Standing> =
            self.trials.iter().rev().take(window).map(|at| now.archive.standing(*at)).collect();
        recent.shared_sort_by(Standing::order);
        let (leader, median) = (now.archive.standing(leader), recent[window / 2]);
        let range = if median.miss == leader.miss { median.cost - leader.cost } else { f64::INFINITY };
        range <= 1e-12 * leader.cost.abs()
            || self.distribution.reach(now.cube).is_some_and(|reach| reach < 1e-9)
            || (leader.miss == best.miss && leader.cost - best.cost > 20.0 * range)
            || self.runs_since_gain > 60 + 15 * dimension + 2 * now.population
    }
}
