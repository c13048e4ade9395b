//! Counts a parameter's values among the high and low rows, in ranges if they are many.

use super::runs::{self, Run, add};
use crate::space::Value;
use crate::text::{digits_apart, significant};
use crate::tuples::Cells;

/// Beyond this many values, each alone is too rare to show anything.
const MAX_SINGLE_VALUES: usize = 24;
/// About as many as the paper's parameters have values.
const RANGES: f64 = 6.0;

/// Neighbouring ranges whose D is beyond this, on the same side, are joined.
const SLIGHT: f64 = 0.05;

pub(super) struct Level {
    pub(super) value: Value,
    pub(super) range: Option<[f64; 2]>,
    /// Among the high rows, and among the low ones.
    pub(super) counts: [usize; 2],
}

/// The column's values in rising order, with their counts.
pub(super) fn tally(cells: &Cells, high: &[usize], low: &[usize]) -> Vec<Level> {
    if let Cells::Numbers(numbers) = cells {
        return into_ranges(&runs_of(numbers, high, low));
    }
    let single = |value: Option<Value>, counts| Some(Level { value: value?, range: None, counts });
    let mut levels: Vec<Level> = if let Cells::Few { levels, codes } = cells {
        let [highs, lows] = [high, low].map(|rows| count_codes(codes, levels.len(), rows));
        let counts = highs.into_iter().zip(lows).map(<[usize; 2]>::from);
        levels.iter().cloned().zip(counts).filter_map(|(value, counts)| single(value, counts)).collect()
    } else {
        let highs = high.iter().filter_map(|row| single(cells.get(*row), [1, 0]));
        highs.chain(low.iter().filter_map(|row| single(cells.get(*row), [0, 1]))).collect()
    };
    levels.sort_by(|a, b| a.value.order(&b.value));
    levels.dedup_by(|next, kept| {
        let same = next.value == kept.value;
        if same {
            kept.counts = add(kept.counts, next.counts);
        }
        same
    });
    let texts = levels.split_off(levels.partition_point(|level| level.value.as_number().is_some()));
    if levels.len() > MAX_SINGLE_VALUES {
        let run = |level: &Level| Some(Run { range: [level.value.as_number()?; 2], counts: level.counts });
        levels = into_ranges(&levels.iter().filter_map(run).collect::<Vec<Run>>());
    }
    levels.extend(texts);
    levels
}

fn count_codes(codes: &[u8], levels: usize, rows: &[usize]) -> Vec<usize> {
    // A sum stays in a register, where each step of a count in memory would wait for the last.
    if levels == 2 {
        let ones: usize = rows.iter().map(|row| usize::from(codes[*row])).sum();
        return vec![rows.len() - ones, ones];
    }
    let mut counts = vec![0; levels];
    rows.iter().for_each(|row| counts[usize::from(codes[*row])] += 1);
    counts
}

/// The numbers in rising runs, none of which crosses the edge of a range.
fn runs_of(numbers: &[f64], high: &[usize], low: &[usize]) -> Vec<Run> {
    let [mut highs, mut lows] = [high, low].map(|rows| {
        let mut present: Vec<f64> = rows.iter().map(|row| numbers[*row] + 0.0).collect();
        if present.iter().fold(false, |any, number| any | number.is_nan()) {
            present.retain(|number| !number.is_nan());
        }
        present
    });
    let totals = [highs.len(), lows.len()];
    runs::within_parts([&mut highs, &mut lows], &|before| range_at(weight(before, totals)))
}

/// The mean of these counts' shares of the two subsets.
fn weight(counts: [usize; 2], totals: [usize; 2]) -> f64 {
    [0, 1].map(|side| counts[side] as f64 / totals[side].max(1) as f64 / 2.0).iter().sum()
}

fn range_at(weight: f64) -> u32 {
    (weight * RANGES).min(RANGES - 1.0) as u32
}

/// Ranges that hold equal shares of the two subsets, weighted alike. That suits any scale, and a
/// search that crowds into one corner does not take all of the ranges with it.
fn into_ranges(runs: &[Run]) -> Vec<Level> {
    let totals = runs.iter().fold([0; 2], |totals, run| add(totals, run.counts));
    let mut ranges: Vec<(u32, [f64; 2], [usize; 2])> = Vec::new();
    let mut before = [0; 2];
    // A value that only the rows between the cut-offs have must not stretch a range.
    for run in runs.iter().filter(|run| run.counts != [0, 0]) {
        let index = range_at(weight(before, totals) + weight(run.counts, totals) / 2.0);
        before = add(before, run.counts);
        match ranges.last_mut() {
            Some((last, range, counts)) if *last == index => {
                (range[1], *counts) = (run.range[1], add(*counts, run.counts))
            }
            _ => ranges.push((index, run.range, run.counts)),
        }
    }
    // No range holds over a third of a subset, so a cause that spans several would hide behind any one value.
    let lean = |counts: [usize; 2]| {
        let d = counts[0] as f64 / totals[0].max(1) as f64 - counts[1] as f64 / totals[1].max(1) as f64;
        i32::from(d > SLIGHT) - i32::from(d < -SLIGHT)
    };
    let joined = ranges.chunk_by(|a, b| lean(a.2) == lean(b.2) && lean(a.2) != 0).map(|run| {
        ([run[0].1[0], run[run.len() - 1].1[1]], run.iter().fold([0; 2], |counts, range| add(counts, range.2)))
    });
    let joined: Vec<_> = joined.collect();
    let digits = digits_apart(&joined.iter().flat_map(|(range, _)| *range).collect::<Vec<_>>());
    let level = |([min, max], counts): ([f64; 2], [usize; 2])| {
        if min == max {
            return Level { value: min.into(), range: None, counts };
        }

        let words = format!("{} to {}", significant(min, digits), significant(max, digits));
        Level { value: words.as_str().into(), range: Some([min, max]), counts }
    };
    joined.into_iter().map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;

    #[test]
    fn the_ranges_are_those_of_counting_each_number() {
        let mut stream = Stream::new(1, "ranges");
        for case in 0..600 {
            let (rows, values) = (stream.index(400), [1, 2, 9, 60, 5000][case % 5]);
            // Most rows may lie on a bound, and some lack the parameter.
            let number = |_| match stream.below(10) {
                0 => f64::NAN,
                1..7 if case % 3 == 0 => 0.0,
                _ => f64::from(stream.below(values)) - 3.0,
            };
            let numbers: Vec<f64> = (0..rows).map(number).collect();
            let share = stream.unit();
            let (high, low): (Vec<usize>, Vec<usize>) =
                (0..rows).partition(|row| stream.chance(if numbers[*row] > 20.0 { 0.8 } else { share }));

            let mut distinct: Vec<f64> = numbers.iter().copied().filter(|number| !number.is_nan()).collect();
            distinct.sort_by(f64::total_cmp);
            distinct.dedup();
            let single = |number: f64| Run {
                range: [number; 2],
                counts: [&high, &low].map(|rows| rows.iter().filter(|row| numbers[**row] == number).count()),
            };
            let expected = into_ranges(&distinct.into_iter().map(single).collect::<Vec<Run>>());
            let parts = |levels: Vec<Level>| levels.into_iter().map(|own| (own.value, own.range, own.counts));
            assert!(parts(tally(&Cells::Numbers(numbers), &high, &low)).eq(parts(expected)), "case {case}");
        }
    }
}
