//! The search for one objective: CMA-ES that runs on a fit, while real runs keep the fit true.
//!
//! Ranking a large population by a fit is from Loshchilov, Schoenauer and Sebag (2013), a Gaussian process in the
//! distribution's own coordinates from Bajer, Pitra, Repický and Holeňa (2019), running the fit's optimum from
//! lq-CMA-ES (Hansen 2019), and changing few of many parameters from DYCORS (Regis and Shoemaker 2013).

mod attempt;
mod distribution;
mod frame;
mod leaders;
mod model;
mod pace;
mod proposals;

use super::cube::Point;
use super::guide::{Guide, Situation};
use crate::sim::Stream;
use crate::sorting::SharedSort;
use attempt::Attempt;
use proposals::Proposal;
use std::collections::VecDeque;

/// The share of later attempts that start from the best scenario.
const RESTARTS_AT_BEST: f64 = 0.6;

#[derive(Default)]
pub(super) struct Single {
    attempt: Option<Attempt>,
    /// The best of the trials from before the first attempt, best last. Every attempt starts by knowing them.
    first_trials: Vec<usize>,
    /// Oldest first. One that an earlier attempt made is of no more use.
    under_way: VecDeque<Option<Proposal>>,
}

impl Single {
    fn first_attempt(&mut self, now: &Situation<'_>, best: usize) -> Attempt {
        let mut trials: Vec<usize> = (0..now.archive.trials.len()).collect();
        trials.shared_sort_by(|a, b| now.archive.standing(*b).order(&now.archive.standing(*a)));
        self.first_trials = trials.split_off(trials.len().saturating_sub(model::training_size(now)));
        let mut attempt = Attempt::new(now, now.archive.trials[best].point.clone(), self.first_trials.clone());
        attempt.leaders.record(now.archive, best);
        attempt
    }

    /// Better basins often lie near a good one, and sometimes far from it.
    fn next_attempt(&mut self, now: &Situation<'_>, best: usize, stream: &mut Stream) -> Attempt {
        self.under_way.iter_mut().for_each(|proposal| *proposal = None);
        let start = if stream.chance(RESTARTS_AT_BEST) {
            now.archive.trials[best].point.clone()
        } else {
            let anywhere: Point = (0..now.cube.dimension()).map(|_| stream.unit()).collect();
            now.cube.repaired(&anywhere, stream)
        };
        Attempt::new(now, start, self.first_trials.clone())
    }
}

impl Guide for Single {
    fn propose(&mut self, now: &Situation<'_>, stream: &mut Stream) -> Option<Point> {
        let best = now.archive.best()?;
        // Under noise more runs in the same place always teach something.
        let may_restart = !now.is_noisy && now.runs_left >= 10 * now.cube.dimension().min(20);
        let attempt = match self.attempt.take() {
            None => self.first_attempt(now, best),
            Some(own) if may_restart && own.is_spent(now, now.archive.standing(best)) => {
                self.next_attempt(now, best, stream)
            }
            Some(own) => own,
        };
        let attempt = self.attempt.insert(attempt);
        attempt.catch_up(now, stream);
        let proposal = attempt.propose(now, stream)?;
        let point = proposal.point.clone();
        self.under_way.push_back(Some(proposal));
        Some(point)
    }

    fn record(&mut self, now: &Situation<'_>, was_proposed: bool) {
        let proposal = if was_proposed { self.under_way.pop_front().flatten() } else { None };
        if let Some(attempt) = self.attempt.as_mut().filter(|_| proposal.is_some() || !was_proposed) {
            attempt.record(now, now.archive.trials.len() - 1, proposal);
        }
    }

    fn favourites(&self, now: &Situation<'_>, count: usize) -> Vec<Point> {
        let Some(attempt @ Attempt { model: Some(model), .. }) = &self.attempt else { return Vec::new() };
        let point = |trial: usize| now.archive.trials[trial].point.clone();
        let recent = attempt.trials.iter().rev().take(model::training_size(now)).copied().map(point);
        let by_fit = model.ranked(now.cube, recent).into_iter().map(|(_, point)| point);
        let mut by_mean = attempt.leaders.trials().map(point);

        let mut favourites: Vec<Point> = now.cube.allowed(&attempt.distribution.frame.mean).into_iter().collect();
        favourites.extend(by_mean.next());
        favourites.push(attempt.descent(now, model, 0.5));
        favourites.extend(by_fit.take(count).flat_map(|point| [Some(point), by_mean.next()]).flatten());
        favourites
    }
}
