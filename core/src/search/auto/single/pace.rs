//! How fast the distribution may move: a generation for every few runs while the fit is good, and for many while it is poor.

use crate::search::auto::guide::Situation;
use crate::surrogate::Kriging;

/// A fit whose error is under the first ranks draws well, and one with the second hardly does.
const GOOD_ERROR: f64 = 0.25;
const POOR_ERROR: f64 = 0.95;

/// What was foreseen for a draw, in the objective's own unit, since a later fit may have another warp.
#[derive(Clone, Copy)]
pub(super) struct Foreseen {
    pub(super) cost: f64,
    /// A standard deviation below and above the mean of all draws.
    pub(super) spread: [f64; 2],
}

pub(super) struct Pace {
    /// A fading mean of the fit's errors on new draws, in standard deviations of the draws' costs.
    error: f64,
    /// The generations that the runs so far have paid for.
    credit: f64,
}

/// The population that plain CMA-ES would have.
pub(super) fn usual_population(dimension: usize) -> f64 {
    4.0 + 3.0 * libm::log(dimension as f64)
}

impl Pace {
    pub(super) fn new() -> Pace {
        Pace { error: 0.5, credit: 0.0 }
    }

    /// From 0 for a fit that ranks draws well to 1 for one that hardly does.
    fn doubt(&self) -> f64 {
        ((self.error - GOOD_ERROR) / (POOR_ERROR - GOOD_ERROR)).clamp(0.0, 1.0)
    }

    /// At its slowest, the budget pays for about as many generations as it takes to converge.
    pub(super) fn runs_a_generation(&self, now: &Situation<'_>) -> f64 {
        let dimension = now.cube.dimension();
        let usual = usual_population(dimension);
        // Runs that are under way were drawn from earlier generations, which must not be too far behind.
        let least = (0.15 * usual).max(now.population as f64 / 4.0);
        let generations = 15.0 + 3.0 * dimension.min(30) as f64;
        let affordable = now.budget.min(2000) as f64 / generations;
        let most = affordable.max(0.3 * usual).max(least);
        least * libm::pow(most / least, self.doubt())
    }

    pub(super) fn note_run(&mut self, now: &Situation<'_>) {
        self.credit += 1.0 / self.runs_a_generation(now);
    }

    pub(super) fn note_error(&mut self, fit: &Kriging, Foreseen { cost, spread: [low, high] }: Foreseen, actual: f64) {
        let error = (fit.warped(actual) - fit.warped(cost)).abs() / ((fit.warped(high) - fit.warped(low)) / 2.0);
        if !error.is_nan() {
            self.error += 0.1 * (error.min(2.0) - self.error);
        }
    }

    /// Takes the whole generations that have been paid for.
    pub(super) fn take_generations(&mut self) -> usize {
        let whole = self.credit.floor();
        self.credit -= whole;
        whole as usize
    }
}
