//! The hypervolume that a point would add to a front, for any number of objectives.
//!
//! Rays leave the reference point in many directions. The volume is in proportion to the sum of the lengths that they
//! cover, each raised to the number of objectives (Deng and Zhang 2019; Golovin and Zhang 2020).

use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::stats::long_dot;

/// Enough to tell apart the points of a front of a thousand.
const RAYS: usize = 1500;

#[derive(Clone)]
pub(super) struct Coverage {
    objectives: usize,
    /// For each ray in turn, one over each coordinate of its direction.
    rays: Vec<f64>,
    /// How far the front reaches along each.
    covered: Vec<f64>,
    /// The corner that the rays leave from, and each objective's unit.
    reference: Vec<f64>,
    units: Vec<f64>,
    /// The farthest from the reference that a point is credited with being, in those units.
    farthest: Vec<f64>,
}

impl Coverage {
    pub(super) fn new(objectives: usize, stream: &mut Stream) -> Coverage {
        let count = RAYS;
        let mut rays = Vec::new();
        for ray in 0..count {
            let direction: Vec<f64> = if objectives == 2 {
                let (sine, cosine) = libm::sincos(std::f64::consts::FRAC_PI_2 * (ray as f64 + 0.5) / count as f64);
                vec![sine, cosine]
            } else {
                (0..objectives).map(|_| stream.normal(0.0, 1.0).abs().max(1e-9)).collect()
            };
            let length = long_dot(&direction, &direction).sqrt();
            rays.extend(direction.iter().map(|own| length / own));
        }
        Coverage {
            objectives,
            rays,
            covered: vec![0.0; count],
            reference: Vec::new(),
            units: Vec::new(),
            farthest: Vec::new(),
        }
    }

    /// Starts again from a front that is not empty. The reference lies beyond its worst values by `margin` times
    /// their ranges, or by `least_units` where a range is less, so that a point that extends the front counts.
    ///
    /// Among three or more objectives, a point that is best in one by a hair stays on the front however bad the rest are.
    /// With `distrusts_ends` the worst few values do not set a range, and going far beyond the best earns nothing more.
    pub(super) fn reset(&mut self, front: &[&[f64]], least_units: &[f64], margin: f64, distrusts_ends: bool) {
        (self.reference, self.units, self.farthest) = Default::default();
        for (objective, least_unit) in least_units.iter().enumerate() {
            let mut values: Vec<f64> = front.iter().map(|costs| costs[objective]).collect();
            values.shared_sort_by(f64::total_cmp);
            let ignored = if distrusts_ends { (values.len() - 1) * 3 / 100 } else { 0 };
            let (best, worst) = (values[0], values[values.len() - 1 - ignored]);
            let unit = (worst - best).max(*least_unit).clamp(1e-300, 1e300);
            self.reference.push(worst + margin * unit);
            self.units.push(unit);
            self.farthest.push(if distrusts_ends { (worst - best) / unit + margin + 0.02 } else { f64::INFINITY });
        }
        self.covered.fill(0.0);
        front.iter().for_each(|costs| self.add(costs));
    }

    fn lengths(&self, costs: &[f64]) -> impl Iterator<Item = f64> {
        let room: Vec<f64> = (0..self.objectives)
            .map(|at| ((self.reference[at] - costs[at]) / self.units[at]).min(self.farthest[at]))
            .collect();
        let length = move |ray: &[f64]| {
            ray.iter().zip(&room).map(|(a, b)| a * b).fold(f64::MAX, |least, own| if own < least { own } else { least })
        };
        self.rays.chunks_exact(self.objectives).map(length)
    }

    pub(super) fn add(&mut self, costs: &[f64]) {
        let lengths: Vec<f64> = self.lengths(costs).collect();
        self.covered.iter_mut().zip(lengths).for_each(|(covered, length)| *covered = covered.max(length));
    }

    /// For each point of the front that it was reset to, the share of the rays along which no other reaches as far.
    pub(super) fn holdings(&self, front: &[&[f64]]) -> Vec<f64> {
        let held = |costs: &&[f64]| {
            self.lengths(costs).zip(&self.covered).filter(|(length, covered)| length >= covered).count()
        };
        front.iter().map(|costs| held(costs) as f64 / self.covered.len() as f64).collect()
    }

    /// In proportion to the volume that a point would add. If that is none, it is below zero by how far the point lags.
    pub(super) fn gain(&self, costs: &[f64]) -> f64 {
        let power = |length: f64| (0..self.objectives).fold(1.0, |power, _| power * length);
        let (mut gain, mut nearest) = (0.0, f64::MIN);
        for (length, covered) in self.lengths(costs).zip(&self.covered) {
            if length > *covered {
                gain += power(length) - power(*covered);
            } else if length - covered > nearest {
                nearest = length - covered;
            }
        }
        if gain > 0.0 { gain } else { nearest }
    }
}
