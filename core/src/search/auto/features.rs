//! How a category is shown to a fit, which knows only distances.

use super::cube::cell_of;

/// A category with more values than this gets a code of this length, and not a feature for each value.
const LONGEST_CODE: u32 = 12;

/// How many features a category of so many values takes.
pub(super) fn code_length(count: u32) -> usize {
    if count == 2 { 1 } else { count.min(LONGEST_CODE) as usize }
}

/// Adds the code of a category's value. Two values are about `distance` apart, and an inactive one lies between them all.
pub(super) fn push_code(features: &mut Vec<f64>, share: f64, count: u32, distance: f64) {
    let cell = cell_of(share, count);
    let hash = xxhash_rust::xxh3::xxh3_64(&cell.to_le_bytes());
    let feature = |place: u32| match count {
        _ if share.is_nan() => 0.0,
        2 => f64::from(cell) - 0.5,
        ..=LONGEST_CODE => (f64::from(cell == place) - 1.0 / f64::from(count)) * std::f64::consts::FRAC_1_SQRT_2,
        _ => ((hash >> place & 1) as f64 - 0.5) * (2.0 / f64::from(LONGEST_CODE)).sqrt(),
    };
    features.extend((0..code_length(count) as u32).map(|place| distance * feature(place)));
}
