//! Which rows to draw, where there are too many to draw them all.

use super::scatter::Verdict;
use crate::sim::Stream;

/// Every row of a verdict is kept if it has no more than these.
const RARE: usize = 500;
/// The plot is parted into so many cells each way, and one more for rows that have no place on an axis.
const CELLS: usize = 24;

/// Up to `most` places below `count`, one drawn from each of as many equal stretches. A fixed
/// stride could keep step with the population, and pick nothing but elites.
pub(super) fn spread(count: usize, most: usize, stream: &mut Stream) -> Vec<usize> {
    let taken = count.min(most);
    let edge = |stretch: usize| (stretch as u64 * count as u64 / taken as u64) as usize;
    (0..taken).map(|stretch| edge(stretch) + stream.index(edge(stretch + 1) - edge(stretch))).collect()
}

/// The rows that an even sample could miss: those of a rare verdict, the extremes, and
/// one of each verdict wherever the plot has any.
pub(super) struct Notable {
    /// How many rows of each verdict were seen.
    pub(super) counts: [usize; Verdict::ALL.len()],
    firsts: [Vec<u32>; Verdict::ALL.len()],
    /// A row for each verdict in each cell: one that the even sample has anyway, if there is one.
    cells: Vec<Option<u32>>,
    /// The least and the greatest in each of the columns.
    extremes: [[Option<(f64, u32)>; 2]; 3],
}

impl Notable {
    pub(super) fn new() -> Notable {
        Notable {
            counts: Default::default(),
            firsts: Default::default(),
            cells: vec![None; Verdict::ALL.len() * (CELLS + 1) * (CELLS + 1)],
            extremes: Default::default(),
        }
    }

    /// `shares` are the row's places across, up and in the colours.
    pub(super) fn see(&mut self, row: u32, verdict: Verdict, shares: [Option<f64>; 3], is_sampled: bool) {
        let kind = verdict as usize;
        self.counts[kind] += 1;
        if self.counts[kind] <= RARE {
            self.firsts[kind].push(row);
        }
        let cell = |share: Option<f64>| share.map_or(CELLS, |share| ((share * CELLS as f64) as usize).min(CELLS - 1));
        let held = &mut self.cells[(kind * (CELLS + 1) + cell(shares[0])) * (CELLS + 1) + cell(shares[1])];
        if is_sampled || held.is_none() {
            *held = Some(row);
        }
        for ([least, greatest], share) in self.extremes.iter_mut().zip(shares) {
            let Some(share) = share else { continue };
            if least.is_none_or(|(own, _)| share < own) {
                *least = Some((share, row));
            }
            if greatest.is_none_or(|(own, _)| share > own) {
                *greatest = Some((share, row));
            }
        }
    }

    /// In no order, and some more than once.
    pub(super) fn rows(&self) -> impl Iterator<Item = u32> {
        let rare = self.firsts.iter().zip(self.counts).filter(|(_, count)| *count <= RARE).flat_map(|(rows, _)| rows);
        let extremes = self.extremes.iter().flatten().flatten().map(|(_, row)| row);
        rare.chain(self.cells.iter().flatten()).chain(extremes).copied()
    }
}
