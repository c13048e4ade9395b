//! A forecast near the search's distribution, and the best point that it foresees.

use super::frame::Frame;
use crate::search::auto::archive::Standing;
use crate::search::auto::cube::{Cube, Point};
use crate::search::auto::forecast::{Forecast, Forecaster};
use crate::search::auto::guide::Situation;
use crate::sorting::SharedSort;
use crate::stats::{add_scaled, long_dot, squared_distance};

/// A fit's cost grows with the cube of its runs.
const MOST_FITTED: f64 = 260.0;
const MOST_DESCENT_STEPS: usize = 25;

/// A forecast, with the frame that it was made in.
pub(super) struct LocalModel {
    pub(super) frame: Frame,
    pub(super) forecast: Forecast,
}

/// A move of a descent, and how it changed the slopes.
struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
}

/// The most runs that a fit is given: more than a full quadratic has terms, while that stays cheap.
pub(super) fn training_size(now: &Situation<'_>) -> usize {
    let dimension = now.cube.dimension() as f64;
    let size = 30.0 + 8.0 * dimension + 0.3 * dimension * dimension;
    (if now.is_noisy { 2.0 * size } else { size }).min(MOST_FITTED) as usize
}

impl LocalModel {
    /// Fits those of the latest `trials` that lie nearest to the frame's mean. Nothing if they all gave the same.
    pub(super) fn fit(
        now: &Situation<'_>,
        trials: &[usize],
        frame: &Frame,
        forecaster: &mut Forecaster,
    ) -> Option<LocalModel> {
        let (size, centre) = (training_size(now), frame.features(now.cube, &frame.mean));
        let run = |at: &usize| {
            let features = frame.features(now.cube, &now.archive.trials[*at].point);
            (squared_distance(&features, &centre), (features, &now.archive.trials[*at].measured))
        };
        let mut runs: Vec<_> = trials.iter().rev().take(2 * size).map(run).collect();
        runs.shared_sort_by(|a, b| a.0.total_cmp(&b.0));
        // A run many times farther off than any draw would take the fit's attention from them, unless runs are scarce.
        let near = runs.partition_point(|(distance, _)| *distance <= 64.0 * now.cube.dimension() as f64);
        let runs: Vec<_> = runs.into_iter().take(near.clamp(size / 2, size)).map(|(_, run)| run).collect();
        if runs.windows(2).all(|pair| pair[0].1.standing() == pair[1].1.standing()) {
            return None;
        }
        Some(LocalModel { frame: frame.clone(), forecast: forecaster.forecast(&runs)? })
    }

    /// The points with their standings, best first.
    pub(super) fn ranked(&self, cube: &Cube, points: impl Iterator<Item = Point>) -> Vec<(Standing, Point)> {
        let mut ranked: Vec<(Standing, Point)> = points.map(|point| (self.standing(cube, &point), point)).collect();
        ranked.shared_sort_by(|a, b| a.0.order(&b.0));
        ranked
    }

    pub(super) fn standing(&self, cube: &Cube, point: &[f64]) -> Standing {
        self.forecast.standing(&self.frame.features(cube, point))
    }

    /// Of the fitted cost, by the whitened coordinates.
    pub(super) fn slopes(&self, cube: &Cube, point: &[f64]) -> Vec<f64> {
        let mut slopes = self.forecast.costs[0].slopes(&self.frame.features(cube, point));
        slopes.truncate(self.frame.ordered.len());
        slopes
    }

    /// Descends the fitted cost from `start` by L-BFGS (Nocedal 1980), no farther than `radius` in the frame.
    /// A move counts only if its point, brought inside the bounds, is allowed and has a better standing.
    pub(super) fn descend(&self, cube: &Cube, start: &[f64], radius: f64) -> Point {
        let frame = &self.frame;
        let origin = frame.whitened(start);
        let (mut point, mut whitened) = (start.to_vec(), origin.clone());
        let (mut standing, mut slopes) = (self.standing(cube, start), self.slopes(cube, start));
        let mut secants: Vec<Secant> = Vec::new();
        for _ in 0..MOST_DESCENT_STEPS {
            let direction = downhill(&slopes, &secants, radius / 2.0);
            let attempt = |share: f64| {
                let mut moved = whitened.clone();
                add_scaled(&mut moved, share, &direction);
                let kept = (radius / squared_distance(&moved, &origin).sqrt()).min(1.0);
                moved.iter_mut().zip(&origin).for_each(|(own, origin)| *own = origin + kept * (*own - origin));
                let next = cube.allowed(&frame.point_at(start, &moved))?;
                let own = self.standing(cube, &next);
                (own < standing).then_some((next, own))
            };
            if !direction.iter().all(|own| own.is_finite()) {
                break;
            }
            let Some((next, better)) = [1.0, 0.3, 0.08, 0.015].into_iter().find_map(attempt) else { break };
            let (next_whitened, next_slopes) = (frame.whitened(&next), self.slopes(cube, &next));
            let secant =
                Secant { step: difference(&next_whitened, &whitened), change: difference(&next_slopes, &slopes) };
            if long_dot(&secant.step, &secant.change) > 0.0 {
                secants.push(secant);
            }
            (point, whitened, standing, slopes) = (next, next_whitened, better, next_slopes);
        }
        point
    }
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The two-loop recursion. With nothing known of the curvature, the move has the length `first_length`.
fn downhill(slopes: &[f64], secants: &[Secant], first_length: f64) -> Vec<f64> {
    let mut direction: Vec<f64> = slopes.iter().map(|slope| -slope).collect();
    let mut shares = Vec::new();
    for Secant { step, change } in secants.iter().rev() {
        let share = long_dot(step, &direction) / long_dot(step, change);
        add_scaled(&mut direction, -share, change);
        shares.push(share);
    }
    let scale = secants.last().map_or_else(
        || first_length / long_dot(slopes, slopes).sqrt(),
        |Secant { step, change }| long_dot(step, change) / long_dot(change, change),
    );
    direction.iter_mut().for_each(|own| *own *= scale);
    for (Secant { step, change }, share) in secants.iter().zip(shares.into_iter().rev()) {
        let correction = share - long_dot(change, &direction) / long_dot(step, change);
        add_scaled(&mut direction, correction, step);
    }
    direction
}
