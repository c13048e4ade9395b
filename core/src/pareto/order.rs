//! Putting points in order.

use crate::stats::sortable_bits;

/// A position, after a key that equal numbers share. Sorting these saves following two pointers for each comparison.
type Keyed = (u64, usize);

/// Each number's position, from the greatest number to the least. Equal ones keep their order.
pub(super) fn falling(numbers: impl Iterator<Item = f64>) -> Vec<Keyed> {
    let mut keyed: Vec<Keyed> = numbers.map(|number| !sortable_bits(number)).zip(0..).collect();
    sort(&mut keyed);
    keyed
}

/// Apart, so that the sort is compiled once.
fn sort(keyed: &mut [Keyed]) {
    keyed.sort_by_key(|(key, _)| *key);
}

/// Positions from the greatest point to the least, by first coordinate, then second, and so on.
/// No point can dominate one that comes before it.
pub(super) fn descending(points: &[&[f64]]) -> Vec<usize> {
    let mut keyed = falling(points.iter().map(|point| point.first().copied().unwrap_or_default()));
    break_ties(&mut keyed, points, 1);
    keyed.into_iter().map(|(_, index)| index).collect()
}

/// By the coordinates from `axis` on.
fn break_ties(keyed: &mut [Keyed], points: &[&[f64]], axis: usize) {
    if points.first().is_none_or(|point| axis >= point.len()) {
        return;
    }
    for tied in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|tied| tied.len() > 1) {
        tied.iter_mut().for_each(|(key, index)| *key = !sortable_bits(points[*index][axis]));
        sort(tied);
        break_ties(tied, points, axis + 1);
    }
}
