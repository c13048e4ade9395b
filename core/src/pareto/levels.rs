//! Dominance in three or more objectives, by divide and conquer (Jensen 2003; Buzdalov and Shalyto 2014).
//!
//! Each point has a level, which ends above the level of every point that beats it. That takes
//! O(n logᵏ⁻¹ n) for k objectives. The small cases, where most of the time goes, are settled with bit sets.

use super::order::falling;
use std::cmp::Reverse;
use std::ops::Range;

/// Up to this many pairs are quickest to compare one by one.
const FEW_PAIRS: usize = 128;
const FEW_POINTS: usize = 16;
const WORDS: usize = 8;
/// The most points in a bit set.
const BLOCK: usize = 64 * WORDS;
const BANDS: usize = 64;

type Bits = [u64; WORDS];

/// The front of each point, counting from 0, or `most` for that front and all later ones.
/// The points are distinct, and in descending order.
pub(super) fn front_numbers(points: &[&[f64]], most: u32) -> Vec<u32> {
    // The order stands for the first objective.
    let mut all = Levels::new(points, 1, vec![0; points.len()], most);
    all.settle(0..points.len() as u32);
    all.levels
}

/// For each target, the greatest label among the points that are at least as great in every coordinate.
pub(crate) fn greatest_label_over(points: &[&[f64]], labels: &[u32], targets: &[&[f64]]) -> Vec<Option<u32>> {
    let both = [points, targets].concat();
    let mut all = Levels::new(&both, 0, [labels, &vec![0; targets.len()]].concat(), u32::MAX);
    let mut positions: Vec<u32> = (0..both.len() as u32).collect();
    let (winners, losers) = positions.split_at_mut(points.len());
    all.raise(winners, losers, all.axes);
    all.levels[points.len()..].iter().map(|level| level.checked_sub(1)).collect()
}

struct Levels {
    axes: usize,
    /// Each point's place on each axis, from the best. A tie goes to the earlier point, so no two places are equal.
    places: Vec<u32>,
    levels: Vec<u32>,
    most: u32,
    /// For each axis, the members of a block that lie before the end of each band of places.
    bands: Vec<[Bits; BANDS + 1]>,
}

impl Levels {
    /// Leaves out the first `skipped` coordinates.
    fn new(points: &[&[f64]], skipped: usize, levels: Vec<u32>, most: u32) -> Levels {
        let axes = points.first().map_or(0, |point| point.len() - skipped);
        let mut places = vec![0; points.len() * axes];
        for axis in 0..axes {
            for ((_, point), place) in falling(points.iter().map(|point| point[skipped + axis])).into_iter().zip(0..) {
                places[point * axes + axis] = place;
            }
        }
        Levels { axes, places, levels, most, bands: vec![[[0; WORDS]; BANDS + 1]; axes] }
    }

    fn places(&self, point: u32, axes: usize) -> &[u32] {
        &self.places[point as usize * self.axes..][..axes]
    }

    fn place(&self, point: u32, axis: usize) -> u32 {
        self.places[point as usize * self.axes + axis]
    }

    fn level(&self, point: u32) -> u32 {
        self.levels[point as usize]
    }

    fn beats(&self, winner: u32, loser: u32, axes: usize) -> bool {
        // Stopping at the first loss would be a branch that no processor can predict.
        self.places(winner, axes).iter().zip(self.places(loser, axes)).fold(true, |so_far, (a, b)| so_far & (a < b))
    }

    fn compare(&mut self, winner: u32, loser: u32, axes: usize) {
        let level = if self.beats(winner, loser, axes) { (self.level(winner) + 1).min(self.most) } else { 0 };
        self.levels[loser as usize] = self.level(loser).max(level);
    }

    /// Gives these points their final levels, once all earlier points have been held against them.
    fn settle(&mut self, points: Range<u32>) {
        if points.len() <= FEW_POINTS {
            for loser in points.clone() {
                (points.start..loser).for_each(|winner| self.compare(winner, loser, self.axes));
            }
            return;
        }
        let middle = points.start.midpoint(points.end);
        self.settle(points.start..middle);
        let mut winners: Vec<u32> = (points.start..middle).filter(|point| self.level(*point) < self.most).collect();
        self.raise(&mut winners, &mut (middle..points.end).collect::<Vec<u32>>(), self.axes);
        self.settle(middle..points.end);
    }

    /// Lifts each loser above the winners that beat it. They are known to do so on all but the first `axes`.
    fn raise(&mut self, winners: &mut [u32], losers: &mut [u32], axes: usize) {
        let Some(highest) = winners.iter().map(|winner| self.level(*winner)).max() else { return };
        let (losers, _) = partition(losers, |loser| self.level(loser) <= highest);
        if axes == 0 {
            losers.iter().for_each(|loser| self.levels[*loser as usize] = highest + 1);
        } else if losers.len() <= 1 || winners.len().saturating_mul(losers.len()) <= FEW_PAIRS {
            losers.iter().for_each(|loser| winners.iter().for_each(|winner| self.compare(*winner, *loser, axes)));
        } else if winners.len() <= BLOCK {
            self.raise_by_block(winners, losers, axes);
        } else {
            let axis = axes - 1;
            let sum: u64 = winners.iter().map(|winner| u64::from(self.place(*winner, axis))).sum();
            let mean = (sum / winners.len() as u64) as u32;
            let (good_winners, poor_winners) = partition(winners, |point| self.place(point, axis) <= mean);
            let (good_losers, poor_losers) = partition(losers, |point| self.place(point, axis) <= mean);
            // No poor winner beats a good loser, and on this axis every good winner beats every poor loser.
            self.raise(good_winners, poor_losers, axis);
            self.raise(good_winners, good_losers, axes);
            self.raise(poor_winners, poor_losers, axes);
        }
    }

    /// The winners that may beat a loser are those in its band or a better one, on every axis.
    fn raise_by_block(&mut self, winners: &mut [u32], losers: &[u32], axes: usize) {
        // Then the first that beats a loser is the only one that matters.
        winners.sort_unstable_by_key(|winner| Reverse(self.level(*winner)));
        let scales: Vec<Scale> = (0..axes).map(|axis| self.fill_bands(winners, axis)).collect();
        for &loser in losers {
            let mut candidates = [u64::MAX; WORDS];
            for ((place, scale), bands) in self.places(loser, axes).iter().zip(&scales).zip(&self.bands) {
                candidates.iter_mut().zip(&bands[scale.band(*place)]).for_each(|(word, band)| *word &= band);
            }
            if candidates.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            'search: for (mut word, winners) in candidates.into_iter().zip(winners.chunks(64)) {
                while word != 0 {
                    let winner = winners[word.trailing_zeros() as usize];
                    if self.level(winner) < self.level(loser) || self.beats(winner, loser, axes) {
                        self.levels[loser as usize] = self.level(loser).max(self.level(winner) + 1);
                        break 'search;
                    }
                    word &= word - 1;
                }
            }
        }
    }

    fn fill_bands(&mut self, winners: &[u32], axis: usize) -> Scale {
        let places = winners.iter().map(|winner| self.places[*winner as usize * self.axes + axis]);
        let (first, last) = places.clone().fold((u32::MAX, 0), |(min, max), place| (min.min(place), max.max(place)));
        let scale = Scale { first, factor: ((BANDS as i64) << 24) / i64::from(last - first + 1) };
        let bands = &mut self.bands[axis];
        bands.fill([0; WORDS]);
        for (member, place) in places.enumerate() {
            bands[scale.band(place)][member / 64] |= 1 << (member % 64);
        }
        let mut so_far = [0; WORDS];
        for band in bands {
            so_far.iter_mut().zip(*band).for_each(|(word, own)| *word |= own);
            *band = so_far;
        }
        scale
    }
}

/// Cuts the places of a block into even bands.
struct Scale {
    first: u32,
    /// Bands for each place, with 24 bits after the point.
    factor: i64,
}

impl Scale {
    /// Band 0 lies before the whole block.
    fn band(&self, place: u32) -> usize {
        let band = ((i64::from(place) - i64::from(self.first)) * self.factor) >> 24;
        (band + 1).clamp(0, BANDS as i64) as usize
    }
}

/// The points that pass a test and those that do not, each in any order.
fn partition(points: &mut [u32], passes: impl Fn(u32) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut passed = 0;
    for index in 0..points.len() {
        let is_next = passes(points[index]);
        points.swap(passed, index);
        passed += usize::from(is_next);
    }
    points.split_at_mut(passed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::plain;
    use crate::sim::Stream;

    #[test]
    fn the_greatest_label_is_that_of_brute_force() {
        let mut stream = Stream::new(1, "labels");
        for case in 0..24 {
            let owned = plain::cloud(&mut stream, 2500, [1, 2, 4, 10][case % 4], [3, 20, 100_000][case % 3], case < 12);
            let all: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let (points, targets) = all.split_at([2000, 2000, 2000, 2499, 0][case % 5]);
            let labels: Vec<u32> = points.iter().map(|_| stream.below(250)).collect();
            let expected = targets.iter().map(|target| {
                let over =
                    points.iter().zip(&labels).filter(|(own, _)| *own == target || plain::dominates(own, target));
                over.map(|(_, label)| *label).max()
            });
            assert_eq!(greatest_label_over(points, &labels, targets), expected.collect::<Vec<_>>(), "case {case}");
        }
    }
}
