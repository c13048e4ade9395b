//! A column as small codes: ranges of its numbers in rising order, or else its categories.

use crate::sorting::SharedSort;
use crate::space::Value;
use crate::stats::Information;
use crate::tuples::{Cells, Column, Condition, EMPTY};

const MOST_CATEGORIES: usize = 64;
/// Beside more numbers than this, text such as `n/a` is a gap in a numeric column.
const MOST_NUMBERS_AMONG_TEXT: usize = 24;
/// Edges are placed from this many rows at most, so that sorting does not outgrow the rest.
const MOST_SORTED: usize = 20_000;

pub(super) enum Bins {
    /// The least and greatest number in each.
    Ranges(Vec<[f64; 2]>),
    Categories(Vec<Value>),
}

pub(super) struct Binned<'a> {
    pub(super) column: &'a Column,
    pub(super) bins: Bins,
    /// A code for each row. The one after the last bin's is for an empty cell, or a value that has no bin.
    pub(super) codes: Vec<u16>,
}

impl<'a> Binned<'a> {
    /// Numbers get up to `most` ranges with about equal counts of `rows`, or one each if they are that few.
    pub(super) fn of(column: &'a Column, rows: &[usize], most: usize) -> Binned<'a> {
        let mut tally = tally(&column.cells, rows);
        let numbers: Vec<(f64, usize)> = tally.iter().filter_map(|(value, n)| Some((value.as_number()?, *n))).collect();
        if numbers.len() < tally.len() && numbers.len() <= MOST_NUMBERS_AMONG_TEXT {
            tally.shared_sort_by_key(|(_, count)| std::cmp::Reverse(*count));
            let mut values: Vec<Value> = tally.into_iter().take(MOST_CATEGORIES).map(|(value, _)| value).collect();
            let empty = Some(Value::from(EMPTY)).filter(|_| column.empty_is_a_value() && column.cells.has_empty());
            values.extend(empty.clone());
            values.shared_sort_by(Value::order);
            let codes = each(&column.cells, rows, |cell| {
                let cell = cell.or(empty.as_ref());
                cell.and_then(|cell| values.binary_search_by(|own| own.order(cell)).ok()).unwrap_or(values.len()) as u16
            });
            return Binned { column, bins: Bins::Categories(values), codes };
        }
        let starts = starts(&numbers, most);
        let mut ranges: Vec<[f64; 2]> = starts.iter().map(|start| [*start; 2]).collect();
        let codes = each(&column.cells, rows, |cell| {
            let Some(number) = cell.and_then(Value::as_number).filter(|_| !starts.is_empty()) else {
                return starts.len() as u16;
            };
            let bin = starts[1..].partition_point(|start| *start <= number);
            ranges[bin] = [ranges[bin][0].min(number), ranges[bin][1].max(number)];
            bin as u16
        });
        Binned { column, bins: Bins::Ranges(ranges), codes }
    }

    /// How many bins there are, which is also the code of a row without one.
    pub(super) fn count(&self) -> usize {
        match &self.bins {
            Bins::Ranges(ranges) => ranges.len(),
            Bins::Categories(values) => values.len(),
        }
    }

    /// How many rows have each code.
    pub(super) fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.count() + 1];
        self.codes.iter().for_each(|code| sizes[usize::from(*code)] += 1);
        sizes
    }

    pub(super) fn varies(&self) -> bool {
        self.codes.iter().any(|code| *code != self.codes[0])
    }

    /// What it tells about other codes of the same `rows`. That a parameter is inactive tells nothing: the credit is
    /// due to the parameters in its condition.
    pub(super) fn information(&self, rows: &[usize], other: &[u16]) -> Information {
        match active(self.column, rows) {
            Some(is_active) => Information::within(&is_active, &self.codes, other),
            None => Information::between(&self.codes, other),
        }
    }

    /// What the rows in a bin have.
    pub(super) fn condition(&self, bin: usize) -> Option<Condition> {
        let name = &self.column.name;
        Some(match &self.bins {
            Bins::Ranges(ranges) => ranges.get(bin).map(|[min, max]| Condition::between(name, *min, *max))?,
            Bins::Categories(values) => Condition::values(name, vec![values.get(bin)?.clone()]),
        })
    }
}

/// Whether the parameter is active in each of the rows. Nothing if it is in all of them.
pub(super) fn active(column: &Column, rows: &[usize]) -> Option<Vec<bool>> {
    let can_be_inactive = column.empty_is_inactive && column.cells.has_empty();
    can_be_inactive.then(|| each(&column.cells, rows, |cell| cell.is_some())).filter(|own| own.contains(&false))
}

/// `judge` of each row's cell. Where the values are few, each that occurs is judged once.
pub(super) fn each<T: Copy>(cells: &Cells, rows: &[usize], mut judge: impl FnMut(Option<&Value>) -> T) -> Vec<T> {
    match cells {
        Cells::Few { levels, codes } => {
            let mut verdicts = [None; 256];
            let verdict = |code: usize| *verdicts[code].get_or_insert_with(|| judge(levels[code].as_ref()));
            rows.iter().map(|row| usize::from(codes[*row])).map(verdict).collect()
        }
        Cells::Numbers(numbers) => {
            let cell = |number: f64| (!number.is_nan()).then_some(Value::Number(number));
            rows.iter().map(|row| judge(cell(numbers[*row]).as_ref())).collect()
        }
        Cells::Mixed(values) => rows.iter().map(|row| judge(values[*row].as_ref())).collect(),
    }
}

/// The distinct values in rising order, with their counts.
fn tally(cells: &Cells, rows: &[usize]) -> Vec<(Value, usize)> {
    fn thinned<T>(all: Vec<T>) -> impl Iterator<Item = T> {
        let stride = all.len().div_ceil(MOST_SORTED).max(1);
        all.into_iter().step_by(stride)
    }
    let mut tally: Vec<(Value, usize)> = match cells {
        Cells::Few { levels, codes } => {
            let mut counts = [0; 256];
            rows.iter().for_each(|row| counts[usize::from(codes[*row])] += 1);
            levels.iter().zip(counts).filter(|(_, n)| *n > 0).filter_map(|(own, n)| Some((own.clone()?, n))).collect()
        }
        Cells::Numbers(numbers) => {
            let present = rows.iter().map(|row| numbers[*row]).filter(|number| !number.is_nan());
            let mut sample: Vec<f64> = thinned(present.collect()).collect();
            sample.sort_unstable_by(f64::total_cmp);
            sample.into_iter().map(|number| (number.into(), 1)).collect()
        }
        Cells::Mixed(values) => {
            thinned(rows.iter().filter_map(|row| values[*row].as_ref()).collect()).map(|own| (own.clone(), 1)).collect()
        }
    };
    tally.sort_by(|a, b| a.0.order(&b.0));
    tally.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        kept.1 += if is_same { next.1 } else { 0 };
        is_same
    });
    tally
}

/// The first number of each range. A value that fills most rows gets a range, and the others share the rest.
fn starts(numbers: &[(f64, usize)], most: usize) -> Vec<f64> {
    let mut left: usize = numbers.iter().map(|(_, count)| count).sum();
    let (mut starts, mut size, mut wanted) = (Vec::new(), 0.0, 0.0);
    for (number, count) in numbers {
        if starts.len() < most && (numbers.len() <= most || size + *count as f64 / 2.0 > wanted) {
            (size, wanted) = (0.0, left as f64 / (most - starts.len()) as f64);
            starts.push(*number);
        }
        size += *count as f64;
        left -= count;
    }
    starts
}
