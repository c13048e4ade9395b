//! The outline of the region that some points in a plane dominate.

use super::order::falling;

/// The points added so far that none of the others covers: as x falls, y rises.
pub(super) struct Staircase {
    /// Each point's place, from the greatest x. Equal ones share a place.
    places: Vec<u32>,
    /// The step at each place that is taken.
    steps: Vec<(f64, f64)>,
    taken: PlaceSet,
}

impl Staircase {
    /// An empty one, for points with these x.
    pub(super) fn over(xs: impl Iterator<Item = f64>) -> Staircase {
        let order = falling(xs);
        let mut places = vec![0; order.len()];
        for (tied, place) in order.chunk_by(|a, b| a.0 == b.0).zip(0..) {
            tied.iter().for_each(|(_, point)| places[*point] = place);
        }
        Staircase { steps: vec![(0.0, 0.0); places.len()], taken: PlaceSet::new(places.len()), places }
    }

    pub(super) fn clear(&mut self) {
        self.taken = PlaceSet::new(self.places.len());
    }

    /// Adds the point at this position and gives the area gained above `floor`, unless a step covers it.
    pub(super) fn add(&mut self, point: usize, (x, y): (f64, f64), floor: (f64, f64)) -> Option<f64> {
        let place = self.places[point] as usize;
        let right = self.taken.last_up_to(place).map(|place| self.steps[place]);
        if right.is_some_and(|(_, height)| height >= y) {
            return None;
        }
        // Going left, the new point rises above each step until it meets one that is higher.
        let (mut edge, mut height, mut area) = (x, right.map_or(floor.1, |(_, height)| height), 0.0);
        loop {
            let step = self.taken.first_from(place).map(|at| (at, self.steps[at]));
            let left = step.map_or(floor.0, |(_, (left, _))| left);
            area += (edge - left) * (y - height);
            let Some((at, covered)) = step.filter(|(_, (_, step_height))| *step_height <= y) else { break };
            self.taken.remove(at);
            (edge, height) = covered;
        }
        self.taken.insert(place);
        self.steps[place] = (x, y);
        Some(area)
    }
}

/// A bit for each place. It finds a neighbour several times as fast as a tree does.
struct PlaceSet {
    words: Vec<u64>,
    /// A bit for each word that is not zero.
    summary: Vec<u64>,
}

impl PlaceSet {
    fn new(places: usize) -> PlaceSet {
        PlaceSet { words: vec![0; places / 64 + 1], summary: vec![0; places / 4096 + 2] }
    }

    fn insert(&mut self, place: usize) {
        self.words[place / 64] |= 1 << (place % 64);
        self.summary[place / 4096] |= 1 << (place / 64 % 64);
    }

    fn remove(&mut self, place: usize) {
        self.words[place / 64] &= !(1 << (place % 64));
        self.summary[place / 4096] &= !(u64::from(self.words[place / 64] == 0) << (place / 64 % 64));
    }

    fn first_from(&self, place: usize) -> Option<usize> {
        let word = place / 64;
        first_bit(&self.words[..=word], place)
            .or_else(|| first_bit(&self.words, 64 * first_bit(&self.summary, word + 1)?))
    }

    fn last_up_to(&self, place: usize) -> Option<usize> {
        let word = place / 64;
        let within = last_bit(&self.words[word..], place % 64).map(|bit| 64 * word + bit);
        within.or_else(|| last_bit(&self.words, 64 * last_bit(&self.summary, word.checked_sub(1)?)? + 63))
    }
}

/// The first bit that is set, from `start` on.
fn first_bit(words: &[u64], start: usize) -> Option<usize> {
    let (mut index, mut word) = (start / 64, words[start / 64] & u64::MAX << (start % 64));
    while word == 0 {
        index += 1;
        word = *words.get(index)?;
    }
    Some(64 * index + word.trailing_zeros() as usize)
}

/// The last bit that is set, up to and including `end`.
fn last_bit(words: &[u64], end: usize) -> Option<usize> {
    let (mut index, mut word) = (end / 64, words[end / 64] & u64::MAX >> (63 - end % 64));
    while word == 0 {
        index = index.checked_sub(1)?;
        word = words[index];
    }
    Some(64 * index + word.ilog2() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;
    use std::collections::BTreeSet;

    #[test]
    fn the_set_finds_the_neighbours_that_a_tree_finds() {
        let mut stream = Stream::new(1, "places");
        for places in [1, 63, 64, 65, 4095, 4096, 4097, 20_000] {
            let (mut set, mut tree) = (PlaceSet::new(places), BTreeSet::new());
            for _ in 0..3000 {
                let place = [0, places - 1, stream.index(places), stream.index(places)][stream.index(4)];
                let next = tree.range(place..).next().copied();
                assert_eq!(set.first_from(place), next);
                assert_eq!(set.last_up_to(place), tree.range(..=place).next_back().copied());
                if let Some(next) = next.filter(|_| stream.chance(0.6)) {
                    set.remove(next);
                    tree.remove(&next);
                } else {
                    set.insert(place);
                    tree.insert(place);
                }
            }
        }
    }
}
