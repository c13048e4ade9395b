//! The first runs, which are chosen before anything is known.

use super::cube::{Cube, Point};
use crate::sim::Stream;

/// The nominal scenario, the centre, and then a Latin hypercube (McKay, Beckman and Conover 1979): each coordinate
/// takes one value from each of as many equal stretches as there are points.
pub(super) fn first_points(cube: &Cube, count: usize, stream: &mut Stream) -> Vec<Point> {
    let landmarks = [cube.nominal_point(), vec![0.5; cube.dimension()]];
    let mut points: Vec<Point> = landmarks.iter().filter_map(|point| cube.allowed(point)).collect();
    let count = count.saturating_sub(1);
    let mut column = || {
        let mut shares: Vec<f64> = (0..count).map(|stretch| (stretch as f64 + stream.unit()) / count as f64).collect();
        stream.shuffle(&mut shares);
        shares
    };
    let columns: Vec<Vec<f64>> = (0..cube.dimension()).map(|_| column()).collect();
    for row in 0..count {
        let point: Point = columns.iter().map(|column| column[row]).collect();
        // A repair would stop at the edge of what is allowed, while a fresh draw is spread over all of it.
        points.push(cube.allowed(&point).unwrap_or_else(|| cube.point_of(&cube.space().random_scenario(stream))));
    }
    points
}

/// A point for when no run has told one scenario from another. Failures often lie at the ends of ranges,
/// where an even draw never goes, so a share of the coordinates that differs from draw to draw is put there.
pub(super) fn wide_point(cube: &Cube, stream: &mut Stream) -> Point {
    let at_ends = stream.unit();
    let mut share = || if stream.chance(at_ends) { f64::from(stream.coin()) } else { stream.unit() };
    let mut point: Point = (0..cube.dimension()).map(|_| share()).collect();
    for (share, kind) in point.iter_mut().zip(cube.kinds()) {
        if matches!(kind, super::cube::Kind::Categorical(_)) {
            *share = stream.unit();
        }
    }
    cube.repaired(&point, stream)
}
