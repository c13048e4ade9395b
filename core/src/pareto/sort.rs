//! Non-dominated sorting.

use super::levels::front_numbers;
use super::order::descending;
use super::staircase::Staircase;

/// The positions in each front, best front first, and each in descending order.
pub(crate) fn fronts(points: &[&[f64]]) -> Vec<Vec<usize>> {
    let order = descending(points);
    if points.first().is_none_or(|point| point.len() <= 2) {
        return fronts_in_a_plane(points, order);
    }
    let twins = || order.chunk_by(|a, b| points[*a] == points[*b]);
    let distinct: Vec<&[f64]> = twins().map(|twins| points[twins[0]]).collect();
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for (twins, number) in twins().zip(front_numbers(&distinct, u32::MAX)) {
        // What dominates a point comes before it, so no front is skipped.
        match fronts.get_mut(number as usize) {
            Some(front) => front.extend(twins),
            None => fronts.push(twins.to_vec()),
        }
    }
    fronts
}

/// A point that one front dominates is dominated by all earlier ones, so its place is found by
/// bisection (Zhang et al. 2015).
fn fronts_in_a_plane(points: &[&[f64]], order: Vec<usize>) -> Vec<Vec<usize>> {
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    // A front's last member has its greatest second coordinate, so it alone need be asked.
    let mut lasts: Vec<(f64, f64)> = Vec::new();
    for index in order {
        let [x, y] = [0, 1].map(|axis| points[index].get(axis).copied().unwrap_or_default());
        let number = lasts.partition_point(|last| (last.1 > y) | ((last.1 == y) & (last.0 > x)));
        if number == fronts.len() {
            fronts.push(Vec::new());
            lasts.push((x, y));
        }
        fronts[number].push(index);
        lasts[number] = (x, y);
    }
    fronts
}

/// The positions of the points that nothing dominates, in descending order, with only the first of any that are equal.
pub(crate) fn first_front(points: &[&[f64]]) -> Vec<usize> {
    let mut front = descending(points);
    match points.first().map_or(0, |point| point.len()) {
        0 | 1 => front.truncate(1),
        2 => front.dedup_by(|next, kept| points[*next][1] <= points[*kept][1]),
        3 => {
            let mut staircase = Staircase::over(points.iter().map(|point| point[1]));
            front.retain(|index| {
                let corner = (points[*index][1], points[*index][2]);
                staircase.add(*index, corner, corner).is_some()
            });
        }
        _ => {
            front.dedup_by_key(|index| points[*index]);
            let distinct: Vec<&[f64]> = front.iter().map(|index| points[*index]).collect();
            let mut numbers = front_numbers(&distinct, 1).into_iter();
            front.retain(|_| numbers.next() == Some(0));
        }
    }
    front
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::plain;
    use crate::sim::Stream;

    #[test]
    fn fronts_are_those_of_peeling_by_brute_force() {
        let mut stream = Stream::new(1, "fronts");
        for case in 0..1500 {
            let owned = plain::points(&mut stream, 1 + case % 5, [2, 5, 1000][case % 3]);
            let points: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let (mut left, mut expected): (Vec<usize>, Vec<Vec<usize>>) = ((0..points.len()).collect(), Vec::new());
            while !left.is_empty() {
                let (dominated, front) =
                    left.iter().partition(|b| left.iter().any(|a| plain::dominates(points[*a], points[**b])));
                expected.push(front);
                left = dominated;
            }
            let sorted = |mut front: Vec<usize>| {
                front.sort();
                front
            };
            assert_eq!(fronts(&points).into_iter().map(sorted).collect::<Vec<_>>(), expected);
            let mut distinct = expected.first().cloned().unwrap_or_default();
            distinct.retain(|index| !points[..*index].contains(&points[*index]));
            assert_eq!(sorted(first_front(&points)), distinct);
        }
    }

    #[test]
    fn in_a_large_cloud_each_point_lies_one_front_behind_the_last_that_dominates_it() {
        let mut stream = Stream::new(1, "clouds");
        for case in 0..30 {
            let (dimensions, range) = ([2, 3, 4, 5, 10][case % 5], [4, 30, 100_000][case % 3]);
            let owned = plain::cloud(&mut stream, 3000, dimensions, range, case % 2 == 0);
            let points: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let mut order: Vec<usize> = (0..points.len()).collect();
            order.sort_by(|a, b| points[*b].partial_cmp(points[*a]).unwrap());
            let mut expected: Vec<Vec<usize>> = Vec::new();
            for index in order {
                let dominates =
                    |front: &Vec<usize>| front.iter().any(|own| plain::dominates(points[*own], points[index]));
                let number = expected.iter().rposition(dominates).map_or(0, |last| last + 1);
                expected.resize(expected.len().max(number + 1), Vec::new());
                expected[number].push(index);
            }
            assert!(fronts(&points) == expected, "case {case}");
            expected[0].dedup_by_key(|index| points[*index]);
            assert!(first_front(&points) == expected[0], "case {case}");
        }
    }
}
