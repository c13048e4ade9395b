//! Keeps an even sample of a file that has more rows than a table can hold, so that any search can be analysed.

use crate::sim::Stream;
use crate::text::grouped;

pub(super) struct Sampling {
    most_rows: usize,
    /// One row in this many is kept. It doubles whenever the table is full.
    one_in: u64,
    /// The least and the greatest value so far of each objective. Rows beyond them are kept too.
    extremes: Vec<[f64; 2]>,
    stream: Stream,
}

impl Sampling {
    pub(super) fn new(most_rows: usize) -> Sampling {
        Sampling { most_rows, one_in: 1, extremes: Vec::new(), stream: Stream::new(1, "sampling") }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.one_in > 1
    }

    pub(super) fn is_full(&self, rows: usize) -> bool {
        rows > self.most_rows
    }

    /// Whether to keep the next row, given each objective's value if it has one that counts.
    pub(super) fn admits(&mut self, results: impl Iterator<Item = Option<f64>>) -> bool {
        let mut is_kept = self.stream.bits().is_multiple_of(self.one_in);
        for (result, [least, greatest]) in results.zip(&mut self.extremes) {
            let Some(result) = result else { continue };
            is_kept |= result < *least || result > *greatest;
            (*least, *greatest) = (least.min(result), greatest.max(result));
        }
        is_kept
    }

    /// Which rows of a full table to keep. `result` gives a row's value of an objective.
    pub(super) fn halve(
        &mut self,
        rows: usize,
        objectives: usize,
        result: impl Fn(usize, usize) -> Option<f64>,
    ) -> Vec<bool> {
        self.one_in *= 2;
        let mut is_kept: Vec<bool> = (0..rows).map(|_| self.stream.bits() & 1 == 0).collect();
        self.extremes.clear();
        for objective in 0..objectives {
            let (mut extremes, mut places) = ([f64::INFINITY, f64::NEG_INFINITY], [None; 2]);
            for (row, value) in (0..rows).filter_map(|row| Some((row, result(row, objective)?))) {
                for end in
                    [(value < extremes[0]).then_some(0), (value > extremes[1]).then_some(1)].into_iter().flatten()
                {
                    (extremes[end], places[end]) = (value, Some(row));
                }
            }
            places.into_iter().flatten().for_each(|row| is_kept[row] = true);
            self.extremes.push(extremes);
        }
        is_kept
    }

    pub(super) fn note(&self, rows_in_file: u64) -> Option<String> {
        let [rows, most] = [rows_in_file, self.most_rows as u64].map(grouped);
        self.has_begun().then(|| {
            format!(
                "it has {rows} rows, over the limit of {most}, so every figure is of a random sample of one row in {}, \
                 with each objective's highest and lowest row",
                self.one_in
            )
        })
    }
}
