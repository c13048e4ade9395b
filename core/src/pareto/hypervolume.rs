//! The volume that some points dominate, down to a reference point.

use super::first_front;
use super::staircase::Staircase;

/// Exact, by a sweep along the first objective. It is O(n log n) for up to three objectives, and
/// each further one multiplies that by n.
fn hypervolume(points: &[&[f64]], reference: &[f64]) -> f64 {
    hypervolume_of_front(first_front(points).into_iter().map(|index| points[index]).collect(), reference)
}

/// The same for points that [`first_front`] gave, in its order.
pub(crate) fn hypervolume_of_front(mut front: Vec<&[f64]>, reference: &[f64]) -> f64 {
    front.retain(|point| point.iter().zip(reference).all(|(x, floor)| x > floor));
    let (mut volume, mut section, mut staircase) = (0.0, 0.0, Staircase::default());
    for (index, point) in front.iter().enumerate() {
        // The cross-section of everything so far holds from this point down to the next.
        section = match (&point[1..], &reference[1..]) {
            ([], _) => 1.0,
            ([y], [floor]) => y - floor,
            ([y, z], [floor_y, floor_z]) => section + staircase.add((*y, *z), (*floor_y, *floor_z)).unwrap_or(0.0),
            (_, floor) => hypervolume(&front[..=index].iter().map(|point| &point[1..]).collect::<Vec<_>>(), floor),
        };
        volume += section * (point[0] - front.get(index + 1).map_or(reference[0], |next| next[0]));
    }
    volume
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::plain;
    use crate::sim::Stream;

    #[test]
    fn it_is_the_count_of_dominated_unit_cells() {
        let mut stream = Stream::new(1, "volumes");
        for case in 0..600u32 {
            let (dimensions, range) = (1 + case % 5, [30u32, 20, 9, 5, 4][case as usize % 5]);
            let owned = plain::points(&mut stream, dimensions as usize, range);
            let points: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            // A reference of 1 leaves some points outside, and -1 none.
            let floor = [1.0, -1.0][case as usize % 2];
            let corner =
                |cell: u32| (0..dimensions).map(move |axis| floor + 1.0 + f64::from(cell / range.pow(axis) % range));
            let is_covered =
                |cell: &u32| points.iter().any(|point| point.iter().zip(corner(*cell)).all(|(x, corner)| *x >= corner));
            let cells = (0..range.pow(dimensions)).filter(is_covered).count();
            assert_eq!(hypervolume(&points, &vec![floor; dimensions as usize]), cells as f64, "{points:?}");
        }
    }
}
