//! Which parameters matter, from a fit to the rows.
//!
//! A search on a budget crowds its runs around the best scenario, so that any value there goes with good results,
//! whether it has an effect or not. D and mutual information are misled by that. A fit to all parameters at once is
//! not, and it is asked how much its answer changes when one parameter alone takes another row's value (Jansen 1999).

use super::terms;
use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::stats::{mean, squared_distance};
use crate::study::Direction;
use crate::surrogate::{Kernel, Kriging};
use crate::tuples::{Column, Table};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LEAST_ROWS: usize = 20;
/// The rows that are fitted are chosen, far apart, from at most so many.
const MOST_FITTED: usize = 200;
const MOST_CONSIDERED: usize = 2000;
const MOST_PARAMETERS: usize = 400;
const LESSONS: usize = 20;
/// Every so-manieth row is kept back, to test the fit on.
const HELD_OUT: usize = 5;
const SWAPS: usize = 60;
/// A fit that explains less of the rows that it has not seen is not asked.
const LEAST_EXPLAINED: f64 = 0.3;

/// How much each parameter matters to the objective.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effects {
    /// The share of the variance that the fit explains in rows that it was not given, if there were enough to fit.
    pub explained: Option<f64>,
    /// Each parameter's name and its share of all the effects, largest first. Empty if the fit is poor.
    pub shares: Vec<(String, f64)>,
}

impl Effects {
    pub(super) fn of(table: &Table, parameters: &[&Column], objective: &Column, direction: Direction) -> Effects {
        // An infeasible run shows an effect as well as any other.
        let has_result = |row: &usize| !table.statuses[*row].is_failure() && objective.cells.number(*row).is_some();
        let rows: Vec<usize> = (0..table.rows()).filter(has_result).collect();
        let rows: Vec<usize> = rows.iter().copied().step_by(rows.len().div_ceil(MOST_CONSIDERED).max(1)).collect();
        if rows.len() < LEAST_ROWS || parameters.len() > MOST_PARAMETERS {
            return Effects::default();
        }
        let (points, features) = points(parameters, &rows);
        let chosen = far_apart(&points);
        let cost = |at: usize| -direction.score(objective.cells.number(rows[at]).unwrap_or_default());
        let part = |is_held_out: bool| -> (Vec<Vec<f64>>, Vec<f64>) {
            let own = chosen.iter().enumerate().filter(|(place, _)| (place % HELD_OUT == HELD_OUT - 1) == is_held_out);
            own.map(|(_, at)| (points[*at].clone(), cost(*at))).unzip()
        };
        let ((fitted, costs), (held_out, held_out_costs)) = (part(false), part(true));
        if chosen.len() < LEAST_ROWS || costs.iter().all(|cost| *cost == costs[0]) {
            return Effects::default();
        }

        let mut kernel = Kernel::new(points[0].len());
        (0..LESSONS).for_each(|_| kernel.improve(&Kriging::fit(&kernel, &fitted, &costs)));
        let fit = Kriging::fit(&kernel, &fitted, &costs);
        let explained = explained(&fit, &held_out, &held_out_costs);
        let mut shares: Vec<(String, f64)> = Vec::new();
        if explained >= LEAST_EXPLAINED {
            let effects = swap_effects(&fit, &fitted, &features);
            let total: f64 = effects.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            shares = parameters.iter().zip(effects).map(|(own, effect)| (own.name.clone(), effect / total)).collect();
            shares.shared_sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        Effects { explained: Some(explained), shares }
    }
}

/// Each row as a point around the origin, and the coordinates that each parameter has in it.
fn points(parameters: &[&Column], rows: &[usize]) -> (Vec<Vec<f64>>, Vec<Range<usize>>) {
    let (mut points, mut features) = (vec![Vec::new(); rows.len()], Vec::new());
    for column in parameters {
        let first = points[0].len();
        for term in terms::of(column, rows) {
            points.iter_mut().zip(term.values).for_each(|(point, value)| point.push(value - 0.5));
        }
        features.push(first..points[0].len());
    }
    (points, features)
}

/// The positions of distinct points, each as far as can be from those before it.
fn far_apart(points: &[Vec<f64>]) -> Vec<usize> {
    let (mut chosen, mut gaps) = (vec![0], vec![f64::MAX; points.len()]);
    while chosen.len() < MOST_FITTED {
        let latest = &points[chosen[chosen.len() - 1]];
        gaps.iter_mut().zip(points).for_each(|(gap, point)| *gap = gap.min(squared_distance(point, latest)));
        // Runs that all but coincide would make any fit look good.
        let farthest = (0..points.len()).filter(|at| gaps[*at] > 1e-4).max_by(|a, b| gaps[*a].total_cmp(&gaps[*b]));
        let Some(farthest) = farthest else { break };
        chosen.push(farthest);
    }
    chosen
}

/// R², on the fit's own scale, and no less than zero.
fn explained(fit: &Kriging, points: &[Vec<f64>], costs: &[f64]) -> f64 {
    let actual: Vec<f64> = costs.iter().map(|cost| fit.warped(*cost)).collect();
    let foreseen: Vec<f64> = points.iter().map(|point| fit.predict(point)).collect();
    let variation = squared_distance(&actual, &vec![mean(&actual); actual.len()]);
    (1.0 - squared_distance(&actual, &foreseen) / variation).max(0.0)
}

/// For each parameter, the sum of the squared changes in the fit when a point takes another's value of it.
fn swap_effects(fit: &Kriging, points: &[Vec<f64>], features: &[Range<usize>]) -> Vec<f64> {
    let (mut effects, mut stream) = (vec![0.0; features.len()], Stream::new(0, "effects"));
    for point in points.iter().cycle().take(SWAPS) {
        let (before, other) = (fit.predict(point), &points[stream.index(points.len())]);
        for (effect, own) in effects.iter_mut().zip(features) {
            let mut swapped = point.clone();
            swapped[own.clone()].copy_from_slice(&other[own.clone()]);
            let change = fit.predict(&swapped) - before;
            *effect += change * change;
        }
    }
    effects
}
