//! The volume that some points dominate, down to a reference point.

use super::first_front;
use super::order::descending;
use super::staircase::Staircase;

/// Exact, by a sweep along the first objective. It is O(n log n) for up to three objectives, and
/// each further one multiplies that by n.
fn hypervolume(points: &[&[f64]], reference: &[f64]) -> f64 {
    hypervolume_of_front(first_front(points).into_iter().map(|index| points[index]).collect(), reference)
}

/// The same for points that [`first_front`] gave, in its order.
pub(crate) fn hypervolume_of_front(mut front: Vec<&[f64]>, reference: &[f64]) -> f64 {
    front.retain(|point| is_beyond(point, reference));
    if let 2 | 3 = reference.len() {
        return Sweep::over(&front, reference).measure(&mut (0..front.len()).collect());
    }
    let mut volume = 0.0;
    for (index, point) in front.iter().enumerate() {
        // The cross-section of everything so far holds from this point down to the next.
        let section = match &reference[1..] {
            [] => 1.0,
            floor => hypervolume(&front[..=index].iter().map(|point| &point[1..]).collect::<Vec<_>>(), floor),
        };
        volume += section * (point[0] - front.get(index + 1).map_or(reference[0], |next| next[0]));
    }
    volume
}

/// The hypervolume, in two or three objectives, of all points up to the end of each of `count` stages.
/// `stages` has the stage of each point.
pub(crate) fn hypervolume_by_stage(points: &[&[f64]], stages: &[u32], count: usize, reference: &[f64]) -> Vec<f64> {
    let mut order = descending(points);
    order.retain(|index| is_beyond(points[*index], reference));
    let sorted: Vec<&[f64]> = order.iter().map(|index| points[*index]).collect();
    let mut arrivals: Vec<Vec<usize>> = vec![Vec::new(); count];
    order.iter().enumerate().for_each(|(position, index)| arrivals[stages[*index] as usize].push(position));

    let (mut sweep, mut front) = (Sweep::over(&sorted, reference), Vec::new());
    let measure = |arrived: Vec<usize>| {
        front = merged(&front, &arrived);
        sweep.measure(&mut front)
    };
    arrivals.into_iter().map(measure).collect()
}

fn is_beyond(point: &[f64], reference: &[f64]) -> bool {
    point.iter().zip(reference).all(|(x, floor)| x > floor)
}

/// Two rising lists as one.
fn merged(mut many: &[usize], few: &[usize]) -> Vec<usize> {
    let mut all = Vec::with_capacity(many.len() + few.len());
    for next in few {
        let (before, after) = many.split_at(many.iter().take_while(|own| *own < next).count());
        all.extend_from_slice(before);
        all.push(*next);
        many = after;
    }
    all.extend_from_slice(many);
    all
}

/// Measures subsets of some points of two or three objectives.
struct Sweep {
    points: Vec<[f64; 3]>,
    floor: [f64; 3],
    /// The cross-section, if there are three.
    staircase: Option<Staircase>,
}

impl Sweep {
    /// The points are in descending order, and beyond the reference.
    fn over(points: &[&[f64]], reference: &[f64]) -> Sweep {
        let padded = |point: &[f64]| [point[0], point[1], point.get(2).copied().unwrap_or_default()];
        Sweep {
            points: points.iter().map(|point| padded(point)).collect(),
            floor: padded(reference),
            staircase: (reference.len() == 3).then(|| Staircase::over(points.iter().map(|point| point[1]))),
        }
    }

    /// The volume of the points at these rising positions. Those that add nothing to it are dropped.
    fn measure(&mut self, positions: &mut Vec<usize>) -> f64 {
        let [floor_x, floor_y, floor_z] = self.floor;
        self.staircase.iter_mut().for_each(Staircase::clear);
        let (mut volume, mut section, mut last): (f64, f64, Option<[f64; 2]>) = (0.0, 0.0, None);
        positions.retain(|position| {
            let [x, y, z] = self.points[*position];
            let grown = match &mut self.staircase {
                Some(staircase) => staircase.add(*position, (y, z), (floor_y, floor_z)).map(|gain| section + gain),
                None => last.is_none_or(|[_, last_y]| y > last_y).then_some(y - floor_y),
            };
            let Some(grown) = grown else { return false };
            // The cross-section so far holds from the last point down to this one.
            volume += last.map_or(0.0, |[last_x, _]| section * (last_x - x));
            (section, last) = (grown, Some([x, y]));
            true
        });
        volume + last.map_or(0.0, |[last_x, _]| section * (last_x - floor_x))
    }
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

    #[test]
    fn each_stage_has_the_volume_of_its_points_and_the_earlier_ones() {
        let mut stream = Stream::new(1, "stages");
        for case in 0..60 {
            let dimensions = 2 + case % 2;
            let owned = plain::cloud(&mut stream, 400, dimensions, [5, 30, 1000][case % 3], case < 30);
            let points: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let stages: Vec<u32> = points.iter().map(|_| stream.below(12)).collect();
            let reference = vec![0.7; dimensions];
            let up_to = |stage: u32| {
                let so_far = points.iter().zip(&stages).filter(|(_, own)| **own <= stage);
                hypervolume(&so_far.map(|(point, _)| *point).collect::<Vec<_>>(), &reference)
            };
            assert_eq!(hypervolume_by_stage(&points, &stages, 12, &reference), (0..12).map(up_to).collect::<Vec<_>>());
        }
    }
}
