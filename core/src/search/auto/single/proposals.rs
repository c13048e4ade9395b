//! The moves by which an attempt chooses its next run.

use super::attempt::Attempt;
use super::model::LocalModel;
use super::pace::Foreseen;
use crate::search::auto::cube::Point;
use crate::search::auto::guide::Situation;
use crate::search::auto::{design, moves, turns};
use crate::sim::Stream;

/// How often a move is tried again if its scenario has been run already.
const TRIES: usize = 10;
/// How many of each kind the fit chooses among.
const DRAWS_JUDGED: usize = 10;
const NUDGES_JUDGED: usize = 3;
const CHANGES_JUDGED: usize = 20;

/// The first four take turns, in this order among [`Attempt::turns`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// The best by the fit of a few draws from the distribution. These keep the fit true where the search is going.
    Draw,
    /// The best point of the fit, as far away as it is trusted. On a smooth result this gains far more than a draw.
    Descent,
    /// The leader with a few parameters changed. It crosses to other steps and categories, and suits a result that no fit can follow.
    Change,
    /// A short step from the leader, whose length follows its success. It finds what is too fine for the draws to show.
    Nudge,
    /// The leader again, on another seed.
    Repeat,
    /// Anywhere, since no run near the distribution has differed from another.
    Wide,
}

pub(super) struct Proposal {
    pub(super) how: Move,
    pub(super) point: Point,
    /// The leader at the time.
    pub(super) from: Point,
    pub(super) foreseen: Option<Foreseen>,
}

impl Attempt {
    /// A move that finds nothing new gives way to the next.
    pub(super) fn propose(&mut self, now: &Situation<'_>, stream: &mut Stream) -> Option<Proposal> {
        let from = self.anchor(now).to_vec();
        let proposal = |how, point| Proposal { how, point, from: from.clone(), foreseen: None };
        if let Some(leader) = now.is_noisy.then(|| self.leaders.take_repeat()).flatten() {
            return Some(proposal(Move::Repeat, now.archive.trials[leader].point.clone()));
        }
        let Some(model) = &self.model else {
            let point = (0..TRIES).map(|_| design::wide_point(now.cube, stream)).find(|point| now.is_new(point))?;
            return Some(proposal(Move::Wide, point));
        };
        let is_ready = |kind: usize| match kind {
            _ if kind == Move::Descent as usize => !self.has_descended,
            _ if kind == Move::Nudge as usize => !now.is_noisy && self.distribution.reach(now.cube).is_some(),
            _ => true,
        };
        let ready: Vec<bool> = (0..self.turns.len()).map(is_ready).collect();
        let turn = turns::next(&mut self.turns, |kind| ready[kind]);
        if turn == Move::Nudge as usize {
            let nudged = |_| now.cube.allowed_toward(&self.distribution.draw_around(&from, self.nudge, stream), &from);
            let mut ranked = model.ranked(now.cube, (0..NUDGES_JUDGED).filter_map(nudged)).into_iter();
            if let Some((_, point)) = ranked.find(|(_, point)| now.is_new(point)) {
                return Some(proposal(Move::Nudge, point));
            }
        }
        if turn == Move::Descent as usize {
            self.has_descended = true;
            let point = self.descent(now, model, self.trust);
            if now.is_new(&point) {
                return Some(proposal(Move::Descent, point));
            }
            self.turns[turn].record(0.0, 0.2);
        }
        if turn != Move::Change as usize {
            let mut draws = self.draws(now, DRAWS_JUDGED, stream).into_iter();
            if let Some((standing, point)) = draws.find(|(_, point)| now.is_noisy || now.is_new(point)) {
                let foreseen = Foreseen { cost: model.forecast.costs[0].unwarped(standing.cost), spread: self.spread };
                return Some(Proposal { foreseen: Some(foreseen), ..proposal(Move::Draw, point) });
            }
        }
        (0..TRIES).find_map(|_| change(now, model, &from, stream)).map(|point| proposal(Move::Change, point))
    }

    /// From the leader or the distribution's mean, whichever the fit prefers.
    pub(super) fn descent(&self, now: &Situation<'_>, model: &LocalModel, trust: f64) -> Point {
        let starts = [self.anchor(now).to_vec()].into_iter().chain(now.cube.allowed(&self.distribution.frame.mean));
        let (_, start) = model.ranked(now.cube, starts).swap_remove(0);
        model.descend(now.cube, &start, trust * (now.cube.dimension() as f64).sqrt())
    }
}

/// More often than not the fit has little say, or a change that it wrongly dislikes would never be tried.
fn change(now: &Situation<'_>, model: &LocalModel, from: &[f64], stream: &mut Stream) -> Option<Point> {
    let count = if stream.chance(0.6) { 2 } else { CHANGES_JUDGED };
    let child = |_| now.cube.repaired(&moves::changed(now.cube, from, stream), stream);
    model.ranked(now.cube, (0..count).map(child)).into_iter().map(|(_, point)| point).find(|point| now.is_new(point))
}
