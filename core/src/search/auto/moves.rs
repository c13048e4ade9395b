//! Changes to a few parameters of a scenario, which suit a simulator in which few of them matter.

use super::cube::{Cube, Kind, Point, cell_of, middle_of};
use crate::sim::Stream;

/// The parent with one parameter changed, or a few, or with many parameters up to a share of them all.
pub(super) fn changed(cube: &Cube, parent: &[f64], stream: &mut Stream) -> Point {
    let mut child = with_every_value(parent, stream);
    let active: Vec<usize> = (0..parent.len()).filter(|axis| !parent[*axis].is_nan()).collect();
    let most = (0.15 * active.len() as f64).max(2.5);
    let count = if active.is_empty() { 0 } else { libm::pow(most, stream.unit()) as usize };
    for _ in 0..count {
        let axis = active[stream.index(active.len())];
        child[axis] = another_value(cube, axis, child[axis], stream);
    }
    child
}

/// Draws a value for each inactive parameter, in case a change makes it active.
pub(super) fn with_every_value(point: &[f64], stream: &mut Stream) -> Point {
    point.iter().map(|share| if share.is_nan() { stream.unit() } else { *share }).collect()
}

/// A long move as often as a short one, and sometimes to an end of the range or back to nominal.
fn another_value(cube: &Cube, axis: usize, share: f64, stream: &mut Stream) -> f64 {
    if let Kind::Categorical(count) = cube.kinds()[axis] {
        return middle_of((cell_of(share, count) + stream.between(1, count - 1)) % count, count);
    }
    let step = cube.step_at(axis, share).unwrap_or(0.0);
    let is_another = |other: &f64| (other - share).abs() > step / 2.0;
    let landmark = match stream.below(10) {
        0..=2 => Some(f64::from(stream.coin())),
        3 => cube.nominal(axis),
        4 | 5 => Some(stream.unit()),
        _ => None,
    };
    landmark.filter(is_another).unwrap_or_else(|| {
        let length = libm::exp(stream.uniform(-4.0, -1.0)).max(step);
        let outward = if stream.coin() { share + length } else { share - length };
        if is_another(&outward.clamp(step / 2.0, 1.0 - step / 2.0)) { outward } else { 2.0 * share - outward }
    })
}
