//! Splitting the rows into a high and a low subset of the objective.

use super::Options;
use crate::text::{counted, rounded};
use serde::{Deserialize, Serialize};

/// The paper's cut-offs.
const HIGH: f64 = 0.70;
const LOW: f64 = 0.15;
/// A share estimated from fewer rows than this is mostly noise.
pub(super) const FEW_ROWS: usize = 20;

/// The rows beyond one cut-off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subset {
    /// The cut-off, which is itself outside the subset.
    pub cutoff: f64,
    /// How many rows lie beyond it.
    pub rows: usize,
    /// Whether it is a quantile, because the default left too few rows.
    pub quantile: bool,
}

/// The high subset, the low one, and a note if they are not what was asked for.
/// `sorted` holds the objective's values in rising order.
pub(super) fn split(sorted: &[f64], options: &Options) -> (Subset, Subset, Option<String>) {
    let above =
        |cutoff, quantile| Subset { cutoff, rows: sorted.len() - sorted.partition_point(|v| *v <= cutoff), quantile };
    let below = |cutoff, quantile| Subset { cutoff, rows: sorted.partition_point(|v| *v < cutoff), quantile };
    let (high, low) = (above(options.high.unwrap_or(HIGH), false), below(options.low.unwrap_or(LOW), false));
    let overlap = low.cutoff > high.cutoff;
    let fails = |subset: Subset, given: Option<f64>| given.is_none() && (subset.rows < FEW_ROWS || overlap);
    let Some((top, bottom)) = quantiles(sorted).filter(|_| fails(high, options.high) || fails(low, options.low)) else {
        return (high, low, None);
    };
    // Where one default does not suit the data the other is as arbitrary, so both give way.
    let new_high = if options.high.is_some() { high } else { above(top.max(options.low.unwrap_or(top)), true) };
    let new_low = if options.low.is_some() { low } else { below(bottom.min(new_high.cutoff), true) };
    let note = format!(
        "the cut-offs leave {} above {} and {} below {}, so quantiles are used instead: above {} and below {}",
        counted(high.rows as u64, "row"),
        rounded(high.cutoff),
        counted(low.rows as u64, "row"),
        rounded(low.cutoff),
        rounded(new_high.cutoff),
        rounded(new_low.cutoff),
    );
    (new_high, new_low, Some(note))
}

/// Cut-offs for the top and bottom tenths, or up to thirds of a small table, unless all values are
/// equal. Equal values stay on one side, so each cut-off lies in a gap between two values.
fn quantiles(sorted: &[f64]) -> Option<(f64, f64)> {
    let wanted = (sorted.len() / 10).max(FEW_ROWS.min(sorted.len() / 3)).max(1);
    let gaps: Vec<usize> = (1..sorted.len()).filter(|above| sorted[above - 1] < sorted[*above]).collect();
    let nearest = |target: usize| gaps.iter().copied().min_by_key(|gap| gap.abs_diff(target));
    let (bottom, top) = (nearest(wanted)?, nearest(sorted.len() - wanted)?);
    let middle = |gap: usize| sorted[gap - 1].midpoint(sorted[gap]);
    // Between adjacent floats the middle is one of the two, and must be the one outside the subset.
    Some((middle(top).min(sorted[top].next_down()), middle(bottom).max(sorted[bottom - 1].next_up())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(sorted: &[f64], high: Option<f64>, low: Option<f64>) -> (usize, usize, bool) {
        let (high, low, note) = split(sorted, &Options { high, low, ..Options::default() });
        (high.rows, low.rows, note.is_some())
    }

    fn ramp(count: u32, top: f64) -> Vec<f64> {
        (1..=count).map(|n| f64::from(n) * top / f64::from(count)).collect()
    }

    #[test]
    fn the_papers_cutoffs_are_strict_and_hold_while_both_subsets_have_rows() {
        assert_eq!(sizes(&ramp(1000, 1.0), None, None), (300, 149, false));
    }

    #[test]
    fn a_nearly_empty_subset_turns_to_tenths_or_thirds() {
        assert_eq!(sizes(&ramp(1000, 0.5), None, None), (100, 100, true));
        assert_eq!(sizes(&ramp(1000, 1000.0), None, None), (100, 100, true));
        assert_eq!(sizes(&ramp(24, 1.0), None, None), (8, 8, true));
        assert_eq!(sizes(&[0.0, 1.0], None, None), (1, 1, true));
    }

    #[test]
    fn ties_stay_together() {
        let mostly_zero: Vec<f64> = [0.0; 97].into_iter().chain([0.2, 0.3, 0.4]).collect();
        assert_eq!(sizes(&mostly_zero, None, None), (3, 97, true));
        assert_eq!(sizes(&[0.5; 100], None, None), (0, 0, false));
    }

    #[test]
    fn a_cutoff_that_the_user_gave_is_kept() {
        assert_eq!(sizes(&ramp(1000, 1.0), Some(0.999), Some(0.002)), (1, 1, false));
        assert_eq!(sizes(&ramp(1000, 1000.0), Some(995.0), None), (5, 100, true));
        assert_eq!(sizes(&ramp(1000, 1.0), Some(0.05), None), (950, 49, true));
        assert_eq!(sizes(&ramp(1000, 1.0), None, Some(0.95)), (50, 949, true));
    }
}
