//! Improves a kernel's settings by climbing the likelihood of the runs, one step for each fit.

use super::kernel::{Kernel, Pair, Setting};
use super::kriging::Kriging;
use crate::stats::add_scaled;

impl Kernel {
    /// Takes one step of Rprop (Riedmiller and Braun 1993), which needs only the slopes' signs: a setting
    /// speeds up while its slope keeps its sign, and slows when that turns. `fit` must be of these settings.
    pub(crate) fn improve(&mut self, fit: &Kriging) {
        for (index, (setting, slope)) in self.settings.iter_mut().zip(fit.likelihood_slopes()).enumerate() {
            let prior = Kernel::prior(index);
            let strayed = (setting.log - prior.centre) / prior.deviation;
            // The prior has heavy tails, so that a coordinate that the runs single out is not held back.
            let pull = strayed / prior.deviation / (1.0 + strayed * strayed / 10.0);
            let slope = slope - pull;
            let longest = if index < Kernel::SHARED { 1.5 } else { 0.3 };
            let length = match slope * setting.step {
                0.0 => longest / 2.0,
                agreement if agreement > 0.0 => (setting.step.abs() * 1.4).min(longest),
                _ => (setting.step.abs() / 2.0).max(longest / 12.0),
            };
            setting.step = if slope > 0.0 { length } else { -length };
            setting.log = (setting.log + setting.step).clamp(prior.bounds[0], prior.bounds[1]);
        }
    }
}

impl Kriging {
    /// The derivative of the log likelihood by the logarithm of each of the kernel's settings.
    ///
    /// Each is half the sum, over all pairs of sites, of the pair's surprise times the derivative of its covariance
    /// (Rasmussen and Williams 2006, equation 5.9). The surprises are ααᵀ / amplitude − K⁻¹.
    pub(super) fn likelihood_slopes(&self) -> Vec<f64> {
        let (inverse, weights) = (self.factor.inverse(), &self.weights);
        let coordinates = self.sites[0].coordinates.len();
        let mut slopes = vec![0.0; Kernel::SHARED + coordinates];
        let (shared, relevances) = slopes.split_at_mut(Kernel::SHARED);
        // What multiplies each site's own squares, in the derivatives by the relevances.
        let mut by_own_squares = vec![0.0; self.sites.len()];
        for (row, own) in self.sites.iter().enumerate() {
            let (mut products, mut squares) = (vec![0.0; coordinates], vec![0.0; coordinates]);
            for (column, other) in self.sites[..=row].iter().enumerate() {
                let surprise =
                    self.coefficients[row] * self.coefficients[column] / self.amplitude - inverse.row(row)[column];
                // A pair off the diagonal stands for its mirror image too.
                let surprise = if row == column { surprise / 2.0 } else { surprise };
                let pair = Pair::of(own, other);
                let by_distance = weights.matern(&pair).1;

                shared[Setting::Roughness as usize] += surprise * by_distance * pair.squared_distance;
                add_scaled(&mut shared[Setting::Linear as usize..][..4], surprise, &weights.polynomials(&pair));
                if row == column {
                    shared[Setting::Noise as usize] += surprise * weights[Setting::Noise];
                }

                add_scaled(
                    &mut products,
                    surprise * (weights.by_product(&pair) - 2.0 * by_distance),
                    &other.coordinates,
                );
                add_scaled(&mut squares, surprise * 2.0 * weights[Setting::Squares], &other.squares);
                by_own_squares[row] += surprise * (by_distance + weights[Setting::Bowl] * other.length);
                by_own_squares[column] += surprise * (by_distance + weights[Setting::Bowl] * own.length);
            }
            for (index, slope) in relevances.iter_mut().enumerate() {
                *slope += 2.0 * (products[index] * own.coordinates[index] + squares[index] * own.squares[index]);
            }
        }
        for (site, factor) in self.sites.iter().zip(by_own_squares) {
            add_scaled(relevances, 2.0 * factor, &site.squares);
        }
        slopes
    }
}
