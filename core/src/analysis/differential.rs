//! Differential probability (section V of Mills et al. 2013): how much more often a setting
//! appears among the high rows than among the low ones.

use super::Options;
use super::cutoffs::{self, FEW_ROWS, Subset};
use super::levels::{self, Level};
use super::results::Results;
use crate::sorting::SharedSort;
use crate::space::Value;
use crate::study::{Direction, Objective};
use crate::text::{counted, rounded};
use crate::tuples::{Column, EMPTY};
use serde::{Deserialize, Serialize};

/// Few failures have as many causes as this.
const MANY_STRONG_PAIRS: usize = 25;
/// With fewer rows than this on one side, even a standard error says nothing.
const LEAST_ACTIVE_ROWS: usize = 5;
/// The least D that is worth naming.
const LEAST_WORTH_NAMING: f64 = 0.1;
const INACTIVE: &str = "(inactive)";

/// D for every parameter and value.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Differential {
    /// The rows above the high cut-off.
    pub high: Subset,
    /// The rows below the low cut-off.
    pub low: Subset,
    /// Every pair, by falling D. Empty if either subset is.
    pub pairs: Vec<Pair>,
}

/// One parameter with one of its values.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The parameter's name.
    pub parameter: String,
    /// The value, or a range in words if the parameter has too many values to take singly.
    pub value: Value,
    /// The least and greatest value of such a range.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    /// Whether it stands for the rows without a value. `value` is then `(empty)` or `(inactive)`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub empty: bool,
    /// `high_share` less `low_share`.
    pub d: f64,
    /// The share of the high rows that have this value.
    pub high_share: f64,
    /// The share of the low rows that have it.
    pub low_share: f64,
    /// Whether D stands out, both from the other pairs and from sampling noise.
    pub outlier: bool,
}

impl Pair {
    /// Such as `AvgThinkTime = 900`.
    pub fn label(&self) -> String {
        format!("{} = {}", self.parameter, self.value)
    }
}

impl Differential {
    /// D, and the notes that go with it.
    pub(super) fn of(
        parameters: &[&Column],
        results: &Results,
        objective: &Objective,
        options: &Options,
    ) -> (Differential, Vec<String>) {
        let (high, low, on_cutoffs) = cutoffs::split(&results.sorted, objective.direction, options);
        let high_rows = results.rows_where(|value| high.holds(Direction::Max, value));
        let low_rows = results.rows_where(|value| low.holds(Direction::Min, value));
        let pairs = pairs(parameters, &high_rows, &low_rows);
        let shortage = all_on_one_side(&results.sorted, objective, options)
            .or_else(|| shortage(results, high, low, parameters.is_empty()));
        let notes = [on_cutoffs, shortage, bystanders(&pairs)];
        (Differential { high, low, pairs }, notes.into_iter().flatten().collect())
    }
}

/// Every parameter and value with its D between two sets of rows, by falling D.
pub(super) fn pairs(parameters: &[&Column], high_rows: &[usize], low_rows: &[usize]) -> Vec<Pair> {
    let (mut pairs, mut standard_errors) = (Vec::new(), Vec::new());
    let all = [high_rows.len(), low_rows.len()];
    for column in parameters {
        let mut levels = levels::tally(&column.cells, high_rows, low_rows);
        let filled = [0, 1].map(|side| levels.iter().map(|level| level.counts[side]).sum::<usize>());
        // The rows of a file that lacks the parameter count in neither share.
        let totals = if column.is_lacked { filled } else { all };
        if totals.contains(&0) {
            continue;
        }
        if column.empty_is_inactive && Shares::of(filled, totals).d().abs() > LEAST_WORTH_NAMING {
            // Any value of an idle `speed` would pass for `pump = on`, so it must tell among the active rows too.
            levels.retain(|level| {
                filled[0].min(filled[1]) >= LEAST_ACTIVE_ROWS && Shares::of(level.counts, filled).is_clear()
            });
        }
        let empty = (filled != totals).then(|| Level {
            value: if column.empty_is_inactive { INACTIVE } else { EMPTY }.into(),
            range: None,
            counts: [totals[0] - filled[0], totals[1] - filled[1]],
        });
        let marked = levels.into_iter().map(|level| (level, false)).chain(empty.map(|level| (level, true)));
        for (Level { value, range, counts }, empty) in marked {
            let (parameter, shares) = (column.name.clone(), Shares::of(counts, totals));
            let (d, high_share, low_share) = (shares.d(), shares.high, shares.low);
            standard_errors.push(shares.error);
            pairs.push(Pair { parameter, value, range, empty, d, high_share, low_share, outlier: false });
        }
    }
    mark_outliers(&mut pairs, &standard_errors);
    // Being inactive ties with the setting that brings it about, which then stands nearer to its end of the list.
    let inward = |pair: &Pair| if pair.empty { pair.d.signum() } else { 0.0 };
    pairs.shared_sort_by(|a, b| b.d.total_cmp(&a.d).then(inward(a).total_cmp(&inward(b))));
    pairs
}

/// A value's shares of the high and the low rows, and the standard error of their difference.
struct Shares {
    high: f64,
    low: f64,
    error: f64,
}

impl Shares {
    fn of(counts: [usize; 2], totals: [usize; 2]) -> Shares {
        let ([high, low], [highs, lows]) = (counts.map(|count| count as f64), totals.map(|total| total as f64));
        let pooled = (high + low) / (highs + lows);
        let error = (pooled * (1.0 - pooled) * (1.0 / highs + 1.0 / lows)).sqrt();
        Shares { high: high / highs, low: low / lows, error }
    }

    fn d(&self) -> f64 {
        self.high - self.low
    }

    fn is_clear(&self) -> bool {
        self.d().abs() > 3.0 * self.error
    }
}

/// A warning, if too many settings look like causes.
fn bystanders(pairs: &[Pair]) -> Option<String> {
    let count = pairs.iter().filter(|pair| pair.d > 0.5).count();
    (count >= MANY_STRONG_PAIRS).then(|| {
        format!(
            "{count} settings have D above 0.5, so many may be bystanders inherited from a few ancestors; \
             a larger search, or several seeds merged, thins them out"
        )
    })
}

/// That no row fails by the threshold, or that every row does, where the threshold alone divides them.
fn all_on_one_side(sorted: &[f64], objective: &Objective, options: &Options) -> Option<String> {
    let threshold = options.threshold.filter(|_| options.high.is_none() && options.low.is_none())?;
    let (min, max) = (rounded(*sorted.first()?), rounded(*sorted.last()?));
    let verdict = match cutoffs::beyond(sorted, threshold, objective.direction).rows {
        0 => "no row fails",
        failing if failing == sorted.len() => "every row fails",
        _ => return None,
    };
    Some(format!("{verdict}, so there is no D; {} runs from {min} to {max}", objective.metric))
}

/// Why D is missing or shaky, if it is.
fn shortage(results: &Results, high: Subset, low: Subset, nothing_varies: bool) -> Option<String> {
    let (Some(min), Some(max)) = (results.sorted.first(), results.sorted.last()) else {
        // Infeasible rows have results, and a note of their own.
        return (results.infeasible == 0).then(|| "no row has a result".into());
    };
    let sizes = format!("{} high and {} low", counted(high.rows as u64, "row"), counted(low.rows as u64, "row"));
    if nothing_varies {
        Some("no D: no parameter varies".into())
    } else if min == max {
        Some(format!("no D: every result is {}", rounded(*min)))
    } else if high.rows.min(low.rows) == 0 {
        Some(format!(
            "no D: the cut-offs leave {sizes}, and the results run from {} to {}",
            rounded(*min),
            rounded(*max)
        ))
    } else {
        (high.rows.min(low.rows) < FEW_ROWS).then(|| format!("D rests on only {sizes}, so it is mostly noise"))
    }
}

/// An outlier is three standard errors from zero and, where there are enough pairs to tell what is
/// usual, beyond Tukey's outer fences.
fn mark_outliers(pairs: &mut [Pair], standard_errors: &[f64]) {
    const ENOUGH_PAIRS: usize = 100;
    let mut ds: Vec<f64> = pairs.iter().map(|pair| pair.d).collect();
    ds.sort_by(f64::total_cmp);
    let (lower, upper) = if ds.len() < ENOUGH_PAIRS { (0.0, 0.0) } else { (ds[ds.len() / 4], ds[ds.len() * 3 / 4]) };
    let usual = lower - 3.0 * (upper - lower)..=upper + 3.0 * (upper - lower);
    for (pair, error) in pairs.iter_mut().zip(standard_errors) {
        pair.outlier = !usual.contains(&pair.d) && pair.d.abs() > (3.0 * error).max(LEAST_WORTH_NAMING);
    }
}
