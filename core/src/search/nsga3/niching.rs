//! Filling the last places from a front that does not fit.

use super::nearest::Niche;
use crate::sim::Stream;
use crate::sorting::SharedSort;

/// The positions of `room` candidates. `members` counts those that each direction has already.
///
/// The paper keeps drawing one of the emptiest directions, which takes its nearest candidate if it has no member,
/// and otherwise any. So each candidate's turn comes when its direction has some count, and one sort does the same.
pub(super) fn choose(candidates: &[Niche], mut members: Vec<usize>, room: usize, stream: &mut Stream) -> Vec<usize> {
    let mut order: Vec<usize> = (0..candidates.len()).collect();
    stream.shuffle(&mut order);
    let mut founders: Vec<Option<usize>> = vec![None; members.len()];
    for &candidate in &order {
        let Niche { direction, distance } = candidates[candidate];
        if members[direction] == 0 && founders[direction].is_none_or(|own| distance < candidates[own].distance) {
            founders[direction] = Some(candidate);
        }
    }

    let mut turns = vec![0; candidates.len()];
    for &candidate in &order {
        let direction = candidates[candidate].direction;
        if founders[direction] != Some(candidate) {
            turns[candidate] = members[direction] + usize::from(founders[direction].is_some());
            members[direction] += 1;
        }
    }
    // In the first order, a direction with many candidates would tend to come early in each turn.
    stream.shuffle(&mut order);
    order.shared_sort_by_key(|candidate| turns[*candidate]);
    order.truncate(room);
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_directions_take_their_nearest_and_the_rest_is_shared_evenly() {
        let niches = [(0, 0.3), (0, 0.1), (0, 0.2), (0, 0.4), (1, 0.9), (2, 0.0), (2, 0.5), (3, 0.0)];
        let candidates = niches.map(|(direction, distance)| Niche { direction, distance });
        let (mut stream, mut third_picks) = (Stream::new(1, "niching"), [0.0; 8]);
        for _ in 0..6000 {
            let chosen = choose(&candidates, vec![0, 0, 1, 5, 0], 7, &mut stream);
            assert!(chosen[..2].contains(&1) && chosen[..2].contains(&4) && chosen.len() == 7 && !chosen.contains(&7));
            third_picks[chosen[2]] += 1.0 / 6000.0;
        }
        // Directions 0 and 2 then have one member each, and are equally likely.
        let expected: [f64; 8] = [1.0 / 6.0, 0.0, 1.0 / 6.0, 1.0 / 6.0, 0.0, 0.25, 0.25, 0.0];
        assert!(third_picks.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.02), "{third_picks:?}");
    }
}
