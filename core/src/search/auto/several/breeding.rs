//! Makes a child of points on the front.

use crate::search::auto::cube::{Cube, Kind, Point};
use crate::search::auto::moves;
use crate::sim::Stream;

/// An allowed child of the first parent, by one of four operators. The others lend it values or a direction.
pub(super) fn child(cube: &Cube, [first, second, third]: [&[f64]; 3], stream: &mut Stream) -> Point {
    let child = match stream.below(4) {
        0 => moves::changed(cube, first, stream),
        1 => crossed(cube, first, second, stream),
        2 => {
            let start = if stream.coin() { first } else { third };
            let factor = stream.uniform(-0.3, 0.7);
            moved(cube, first, stream, |axis, _| factor * (second[axis] - start[axis]))
        }
        _ => {
            let (size, share) = (libm::exp(stream.uniform(-5.5, -1.0)), stream.unit());
            moved(cube, first, stream, |_, stream| if stream.chance(share) { stream.normal(0.0, size) } else { 0.0 })
        }
    };
    cube.allowed_toward(&child, first).unwrap_or_else(|| cube.repaired(&child, stream))
}

/// Uniform crossover, and half of the time a change too.
fn crossed(cube: &Cube, first: &[f64], second: &[f64], stream: &mut Stream) -> Point {
    let either = |(a, b): (&f64, &f64)| if a.is_nan() || (stream.coin() && !b.is_nan()) { *b } else { *a };
    let child: Point = first.iter().zip(second).map(either).collect();
    if stream.coin() { moves::changed(cube, &child, stream) } else { moves::with_every_value(&child, stream) }
}

/// The parent with a step added to each ordered parameter.
fn moved(cube: &Cube, parent: &[f64], stream: &mut Stream, step: impl Fn(usize, &mut Stream) -> f64) -> Point {
    let mut child = moves::with_every_value(parent, stream);
    for axis in (0..child.len()).filter(|axis| !matches!(cube.kinds()[*axis], Kind::Categorical(_))) {
        let step = step(axis, stream);
        child[axis] += if step.is_nan() { 0.0 } else { step };
    }
    child
}
