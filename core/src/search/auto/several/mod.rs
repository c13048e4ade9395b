//! The search for several objectives: an evolution on a fit to each objective and constraint, whose
//! fittest child is the one that would add most to the front's hypervolume. Only that child is run.

mod breeding;
mod coverage;
mod front;

use super::archive::{Measured, Standing};
use super::cube::{Cube, Kind, Point};
use super::design;
use super::features::push_code;
use super::forecast::{Forecast, Forecaster};
use super::guide::{Guide, Situation};
use super::turns::{self, Turn};
use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::stats::quartiles;
use coverage::Coverage;
use front::Front;
use std::collections::VecDeque;

/// Beyond this many values of objectives on the front, the members that add least are forgotten, so that a run's cost stays flat.
const MOST_FRONT_VALUES: usize = 2000;
const TRIES: usize = 30;

/// The positions among [`Several::turns`]. Children that no fit has judged go on finding what the fits cannot see.
const JUDGED: usize = 0;
const UNJUDGED: usize = 1;
/// The size and the number of the generations on the fits, for each run.
const BROOD: usize = 18;
const GENERATIONS: usize = 5;
const RUNNERS_UP: usize = 8;
const MOST_RUNS_BETWEEN_FITS: usize = 12;

struct Candidate {
    point: Point,
    costs: Vec<f64>,
    /// Its cost is the hypervolume that it would add, negated.
    standing: Standing,
}

pub(super) struct Several {
    objectives: usize,
    front: Front,
    coverage: Coverage,
    forecaster: Option<Forecaster>,
    forecast: Option<Forecast>,
    runs_since_fit: usize,
    /// The trials to breed from, and how often each is chosen.
    parents: (Vec<usize>, Vec<f64>),
    /// The runners-up of the last choice, which compete in the next.
    runners_up: Vec<Candidate>,
    turns: [Turn; 2],
    /// For each run under way, oldest first, its foreseen costs if it was judged.
    under_way: VecDeque<Option<Vec<f64>>>,
    /// A fading mean of the hypervolume that a run adds.
    usual_gain: f64,
    /// As `coverage`, but without the runs that are under way.
    achieved: Option<Coverage>,
}

impl Several {
    pub(super) fn new(objectives: usize, stream: &mut Stream) -> Several {
        Several {
            objectives,
            front: Front::default(),
            coverage: Coverage::new(objectives, stream),
            forecaster: None,
            forecast: None,
            runs_since_fit: 0,
            parents: Default::default(),
            runners_up: Vec::new(),
            turns: [Turn::new(0.5, 0.06), Turn::new(0.1, 0.03)],
            under_way: VecDeque::new(),
            usual_gain: 0.0,
            achieved: None,
        }
    }

    /// Some of the front, the latest runs, and others at random, so that the fits know the whole space too.
    fn training_trials(&self, now: &Situation<'_>, stream: &mut Stream) -> Vec<usize> {
        // A front of more than two objectives is a surface, which takes more runs to know.
        let (least_size, front_share) = if self.objectives > 2 { (130, 0.55) } else { (60, 0.4) };
        let (size, count) = ((least_size + 5 * now.cube.dimension()).min(200), now.archive.trials.len());
        if count <= size {
            return (0..count).collect();
        }
        let mut wanted = self.front.parents();
        stream.shuffle(&mut wanted);
        wanted.truncate((front_share * size as f64) as usize);
        wanted.extend(count - (0.3 * size as f64) as usize..count);
        wanted.extend((0..2 * size).map(|_| stream.index(count)));
        let mut chosen = Vec::new();
        for trial in wanted {
            if chosen.len() < size && !chosen.contains(&trial) {
                chosen.push(trial);
            }
        }
        chosen
    }

    fn fit(&mut self, now: &Situation<'_>, stream: &mut Stream) {
        let trials = self.training_trials(now, stream).into_iter().map(|at| &now.archive.trials[at]);
        let runs: Vec<(Vec<f64>, &Measured)> =
            trials.map(|own| (features(now.cube, &own.point), &own.measured)).collect();
        let forecaster = self.forecaster.get_or_insert_with(|| Forecaster::new(runs[0].0.len(), runs.len()));
        let costs: Vec<&[f64]> =
            runs.iter().filter(|run| !run.1.has_crashed()).map(|run| run.1.costs.as_slice()).collect();
        let is_flat = runs
            .windows(2)
            .all(|pair| (&pair[0].1.costs, &pair[0].1.excesses) == (&pair[1].1.costs, &pair[1].1.excesses));
        self.forecast = if is_flat { None } else { forecaster.forecast(&runs) };
        (self.runs_since_fit, self.runners_up) = (0, Vec::new());
        if self.forecast.is_some() {
            self.measure_front(now, &costs, stream);
        }
    }

    /// `costs` are those of some runs, and give each objective a scale while the front is too small to.
    fn measure_front(&mut self, now: &Situation<'_>, costs: &[&[f64]], stream: &mut Stream) {
        let objectives = self.objectives;
        let least_unit = |objective: usize| {
            let quartiles = quartiles(costs.iter().map(|own| own[objective]).collect());
            quartiles.map_or(0.0, |[low, _, high]| 0.3 * (high - low))
        };
        let mut parents = self.front.parents();
        let members = if self.front.members.is_empty() { &parents } else { &self.front.members };
        let front: Vec<&[f64]> = members.iter().map(|at| now.archive.trials[*at].measured.costs.as_slice()).collect();
        // A far reference point now and then favours the front's ends, and so extends it.
        let margin = if stream.chance(if objectives > 2 { 0.1 } else { 0.25 }) { 2.0 } else { 0.15 };
        self.coverage.reset(
            &front,
            &(0..objectives).map(least_unit).collect::<Vec<f64>>(),
            margin,
            objectives > 2 && !self.front.members.is_empty(),
        );

        let mut holdings = self.coverage.holdings(&front);
        holdings.resize(parents.len(), 1.0 / parents.len() as f64);
        if self.front.members.len() * objectives > MOST_FRONT_VALUES {
            let mut ranked: Vec<(f64, usize)> = holdings.iter().copied().zip(parents).collect();
            ranked.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
            ranked.truncate(MOST_FRONT_VALUES * 4 / 5 / objectives);
            (holdings, parents) = ranked.into_iter().unzip();
            self.front.members.clone_from(&parents);
        }
        // A member that stands alone has most room around it.
        let floor = 0.3 / parents.len() as f64;
        self.parents = (parents, holdings.into_iter().map(|holding| holding + floor).collect());
        self.achieved = Some(self.coverage.clone());
        self.under_way.iter().flatten().for_each(|costs| self.coverage.add(costs));
    }

    /// A child of `first`, or else of a member of the front.
    fn child(&self, now: &Situation<'_>, first: Option<&[f64]>, stream: &mut Stream) -> Point {
        let (trials, weights) = &self.parents;
        let [own, second, third] =
            [(); 3].map(|()| now.archive.trials[trials[stream.weighted(weights)]].point.as_slice());
        breeding::child(now.cube, [first.unwrap_or(own), second, third], stream)
    }

    /// A few generations on the fits, each bred from the best three so far.
    fn fittest(&mut self, now: &Situation<'_>, stream: &mut Stream) -> Option<Candidate> {
        let forecast = self.forecast.as_ref()?;
        let mut pool = std::mem::take(&mut self.runners_up);
        pool.iter_mut().for_each(|own| own.standing.cost = -self.coverage.gain(&own.costs));
        // Many workers must not wait for the choice.
        let generations = if now.population > 32 { 2 } else { GENERATIONS };
        for generation in 0..generations {
            for _ in 0..BROOD {
                let first = (generation > 0).then(|| pool[stream.index(pool.len().min(3))].point.as_slice());
                let point = self.child(now, first, stream);
                let features = features(now.cube, &point);
                let costs: Vec<f64> = forecast.costs.iter().map(|fit| fit.unwarped(fit.predict(&features))).collect();
                let standing = Standing { miss: forecast.miss(&features), cost: -self.coverage.gain(&costs) };
                pool.push(Candidate { point, costs, standing });
            }
            pool.shared_sort_by(|a, b| a.standing.order(&b.standing));
        }
        let mut ranked = pool.into_iter();
        let fittest = ranked.find(|own| now.is_new(&own.point));
        self.runners_up = ranked.take(RUNNERS_UP).collect();
        fittest
    }
}

impl Guide for Several {
    fn propose(&mut self, now: &Situation<'_>, stream: &mut Stream) -> Option<Point> {
        let wait = (now.archive.trials.len() / 25).clamp(1, MOST_RUNS_BETWEEN_FITS).max(now.population / 4);
        if self.forecaster.is_none() || self.runs_since_fit >= wait {
            self.fit(now, stream);
        }
        let is_judged = self.forecast.is_some() && turns::next(&mut self.turns, |_| true) == JUDGED;
        if let Some(Candidate { point, costs, .. }) = is_judged.then(|| self.fittest(now, stream)).flatten() {
            // The next choice is to look elsewhere.
            self.coverage.add(&costs);
            self.under_way.push_back(Some(costs));
            return Some(point);
        }
        let any = |_| {
            if self.forecast.is_some() { self.child(now, None, stream) } else { design::wide_point(now.cube, stream) }
        };
        let point = (0..TRIES).map(any).find(|point| now.is_new(point))?;
        self.under_way.push_back(None);
        Some(point)
    }

    fn record(&mut self, now: &Situation<'_>, was_proposed: bool) {
        let trial = now.archive.trials.len() - 1;
        self.runs_since_fit += 1;
        self.forecaster.iter_mut().for_each(Forecaster::note_run);
        let (joins, costs) = (self.front.offer(now.archive, trial), &now.archive.trials[trial].measured.costs);
        let mut gain = 0.0;
        if let Some(achieved) = self.achieved.as_mut().filter(|_| joins) {
            gain = achieved.gain(costs).max(0.0);
            achieved.add(costs);
        }
        if let Some(foreseen) = was_proposed.then(|| self.under_way.pop_front()).flatten() {
            let worth = if gain > 0.0 { (gain / self.usual_gain).min(3.0) / 3.0 } else { 0.0 };
            self.usual_gain += 0.1 * (gain.min(f64::MAX) - self.usual_gain);
            self.turns[if foreseen.is_some() { JUDGED } else { UNJUDGED }].record(worth, 0.05);
        }
    }
}

/// What the fits see of a point. An inactive parameter lies at the middle of its range.
fn features(cube: &Cube, point: &[f64]) -> Vec<f64> {
    let mut features = Vec::new();
    for (kind, share) in cube.kinds().iter().zip(point) {
        match kind {
            Kind::Categorical(count) => push_code(&mut features, *share, *count, 0.6),
            _ => features.push(if share.is_nan() { 0.0 } else { share - 0.5 }),
        }
    }
    features
}
