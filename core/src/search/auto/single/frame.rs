//! The coordinates in which the search's distribution is a unit ball. A fit made in them sees a narrow valley as a round bowl.

use crate::search::auto::cube::{Cube, Kind, Point};
use crate::search::auto::features::push_code;
use crate::stats::{Cholesky, long_dot};

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) mean: Point,
    /// The axes of the continuous and stepped parameters, which the shape is over.
    pub(super) ordered: Vec<usize>,
    pub(super) step_size: f64,
    pub(super) shape: Shape,
}

/// A square root of the covariance.
#[derive(Clone)]
pub(super) enum Shape {
    Correlated(Cholesky),
    /// Each coordinate's deviation.
    Separate(Vec<f64>),
}

impl Shape {
    pub(super) fn times(&self, whitened: &[f64]) -> Vec<f64> {
        match self {
            Shape::Correlated(factor) => factor.times(whitened),
            Shape::Separate(deviations) => whitened.iter().zip(deviations).map(|(x, own)| x * own).collect(),
        }
    }

    pub(super) fn whiten(&self, step: &mut [f64]) {
        match self {
            Shape::Correlated(factor) => factor.whiten(step),
            Shape::Separate(deviations) => step.iter_mut().zip(deviations).for_each(|(x, own)| *x /= own),
        }
    }
}

impl Frame {
    /// From the mean, in step sizes. An inactive parameter counts as being at the mean.
    fn step_to(&self, point: &[f64]) -> Vec<f64> {
        let step = |axis: &usize| (point[*axis] - self.mean[*axis]) / self.step_size;
        self.ordered.iter().map(step).map(|step| if step.is_nan() { 0.0 } else { step }).collect()
    }

    /// The same, shortened to a length that a draw could have, so that a repaired point cannot upset the shape (Hansen 2011).
    pub(super) fn bounded_step_to(&self, point: &[f64]) -> Vec<f64> {
        let whitened = self.whitened(point);
        let longest = (whitened.len() as f64).sqrt() + 2.0;
        let factor = (longest / long_dot(&whitened, &whitened).sqrt()).min(1.0);
        self.step_to(point).into_iter().map(|step| factor * step).collect()
    }

    pub(super) fn whitened(&self, point: &[f64]) -> Vec<f64> {
        let mut step = self.step_to(point);
        self.shape.whiten(&mut step);
        step
    }

    /// What a fit sees of a point: its whitened coordinates, and then its categories.
    pub(super) fn features(&self, cube: &Cube, point: &[f64]) -> Vec<f64> {
        let mut features = self.whitened(point);
        for (kind, share) in cube.kinds().iter().zip(point) {
            if let Kind::Categorical(count) = kind {
                push_code(&mut features, *share, *count, 2.5);
            }
        }
        features
    }

    /// `start`, with its ordered parameters at these whitened coordinates.
    pub(super) fn point_at(&self, start: &[f64], whitened: &[f64]) -> Point {
        let mut point = start.to_vec();
        for (axis, step) in self.ordered.iter().zip(self.shape.times(whitened)) {
            point[*axis] = self.mean[*axis] + self.step_size * step;
        }
        point
    }
}
