//! Foresees what a run would give: each objective, each constraint on a metric, and whether it would crash.

use super::archive::{Measured, Standing};
use crate::surrogate::{Kernel, Kriging};

/// The kernels take this many steps while the runs that are fitted are all replaced.
const LESSONS: usize = 16;

/// The kernels, which learn from one forecast to the next.
pub(super) struct Forecaster {
    blank: Kernel,
    /// For crashes, then for each objective, then for each constraint.
    kernels: Vec<Kernel>,
    /// Runs that have ended since the kernels last learnt.
    unlearnt: usize,
}

/// Fits to one set of runs.
pub(super) struct Forecast {
    pub(super) costs: Vec<Kriging>,
    /// Each constraint that some of the runs miss, with the spread of its values, and whether the run would crash.
    limits: Vec<(Kriging, f64)>,
}

impl Forecaster {
    /// `runs` have ended already.
    pub(super) fn new(features: usize, runs: usize) -> Forecaster {
        Forecaster { blank: Kernel::new(features), kernels: Vec::new(), unlearnt: runs }
    }

    pub(super) fn note_run(&mut self) {
        self.unlearnt += 1;
    }

    /// Nothing if every run crashed. Learning costs several fits, so it waits until enough of the runs are new.
    pub(super) fn forecast(&mut self, runs: &[(Vec<f64>, &Measured)]) -> Option<Forecast> {
        let (points, results): (Vec<Vec<f64>>, Vec<&Measured>) =
            runs.iter().filter(|(_, measured)| !measured.has_crashed()).cloned().unzip();
        let (objectives, constraints) = results.first().map(|first| (first.costs.len(), first.excesses.len()))?;
        self.kernels.resize(1 + objectives + constraints, self.blank.clone());
        let lessons = ((self.unlearnt * LESSONS) / runs.len()).min(3);
        if lessons > 0 {
            self.unlearnt = 0;
        }
        let mut fit = |kernel: usize, points: &[Vec<f64>], values: &[f64]| {
            let kernel = &mut self.kernels[kernel];
            let mut fit = Kriging::fit(kernel, points, values);
            for lesson in 1..=lessons {
                kernel.improve(&fit);
                if lesson < lessons {
                    fit = Kriging::fit(kernel, points, values);
                }
            }
            fit
        };

        let mut forecast = Forecast { costs: Vec::new(), limits: Vec::new() };
        for objective in 0..objectives {
            let values: Vec<f64> = results.iter().map(|measured| measured.costs[objective]).collect();
            forecast.costs.push(fit(1 + objective, &points, &values));
        }
        for constraint in 0..constraints {
            let values = tamed(results.iter().map(|measured| measured.excesses[constraint]).collect());
            let (least, most) =
                values.iter().fold((f64::MAX, f64::MIN), |(a, b), value| (a.min(*value), b.max(*value)));
            // One that every run meets with room to spare is not worth a fit.
            if most > least - most || most > 0.0 {
                forecast.limits.push((fit(1 + objectives + constraint, &points, &values), (most - least).max(1e-300)));
            }
        }
        if results.len() < runs.len() {
            let (points, crashed): (Vec<Vec<f64>>, Vec<f64>) =
                runs.iter().map(|(point, measured)| (point.clone(), f64::from(measured.has_crashed()) - 0.5)).unzip();
            forecast.limits.push((fit(0, &points, &crashed), 1.0));
        }
        Some(forecast)
    }
}

/// A constraint that could not be worked out is missed by the most that there is, which no fit could follow.
fn tamed(mut excesses: Vec<f64>) -> Vec<f64> {
    let is_known = |excess: f64| excess.abs() < 1e300;
    let largest = excesses.iter().filter(|excess| is_known(**excess)).fold(0.0, |most: f64, own| most.max(own.abs()));
    for excess in excesses.iter_mut().filter(|excess| !is_known(**excess)) {
        *excess = if largest > 0.0 { largest } else { 1.0 }.copysign(*excess);
    }
    excesses
}

impl Forecast {
    /// How far a run would be beyond its limits, each as a share of its spread.
    pub(super) fn miss(&self, features: &[f64]) -> f64 {
        self.limits.iter().map(|(fit, spread)| fit.unwarped(fit.predict(features)).max(0.0) / spread).sum()
    }

    /// The cost is on the first objective's warped scale.
    pub(super) fn standing(&self, features: &[f64]) -> Standing {
        Standing { miss: self.miss(features), cost: self.costs[0].predict(features) }
    }
}
