//! Putting points in order.

use crate::stats::sortable_bits;
use std::cmp::Ordering;

/// Each number's position, from the greatest number to the least, after a key that equal numbers share.
/// Those keep their order. Sorting the keys saves following two pointers for each comparison.
pub(super) fn falling(numbers: impl Iterator<Item = f64>) -> Vec<(u64, usize)> {
    sorted(numbers.map(|number| !sortable_bits(number)).zip(0..).collect())
}

/// Apart, so that the sort is compiled once.
fn sorted(mut keyed: Vec<(u64, usize)>) -> Vec<(u64, usize)> {
    keyed.sort_by_key(|(key, _)| *key);
    keyed
}

/// Positions from the greatest point to the least, by first coordinate, then second, and so on.
/// No point can dominate one that comes before it.
pub(super) fn descending(points: &[&[f64]]) -> Vec<usize> {
    let mut keyed = falling(points.iter().map(|point| point.first().copied().unwrap_or_default()));
    for tied in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|tied| tied.len() > 1) {
        tied.sort_by(|(_, a), (_, b)| points[*b].partial_cmp(points[*a]).unwrap_or(Ordering::Equal));
    }
    keyed.into_iter().map(|(_, index)| index).collect()
}
