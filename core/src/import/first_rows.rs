//! What the first rows show about each column of a table that is not a tuple file.

use super::run_states::read_outcome;
use crate::sorting::SharedSort;
use crate::space::Value;
use crate::text::names::is_total;
use crate::text::{Records, Row};
use crate::tuples::read_printed_cell;

#[derive(Default)]
pub(super) struct Sample {
    pub(super) columns: Vec<Seen>,
    pub(super) rows: usize,
    /// Whether the file has no other rows.
    pub(super) is_all: bool,
}

/// One column's cells, but for the missing ones.
pub(super) struct Seen {
    pub(super) numbers: Vec<f64>,
    texts: Vec<String>,
}

impl Sample {
    pub(super) fn of(records: &Records) -> Sample {
        let is_run = |row: &Row| row.filled() > 1 && !is_summary(*row) && row.texts() != records.header;
        let rows: Vec<Row> = records.sample.iter().filter(is_run).collect();
        let seen = |position: usize| {
            let mut seen = Seen { numbers: Vec::new(), texts: Vec::new() };
            for value in rows.iter().filter_map(|row| read_printed_cell(&row.text(position), records.marks)) {
                match value {
                    Value::Number(number) => seen.numbers.push(number),
                    Value::Text(text) => seen.texts.push(text.to_string()),
                }
            }
            // In a column of lists, one with a single item is a list too.
            if seen.texts.iter().any(|text| text.starts_with('[')) {
                seen.texts.extend(seen.numbers.drain(..).map(|number| number.to_string()));
            }
            seen
        };
        Sample {
            columns: (0..records.header.len()).map(seen).collect(),
            rows: rows.len(),
            is_all: records.sample_is_all,
        }
    }
}

impl Seen {
    pub(super) fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.texts.is_empty()
    }

    /// Even if many runs have a word such as `failed` in place of a number.
    pub(super) fn is_numeric(&self) -> bool {
        let is_nothing =
            |text: &str| ["none", "missing", "nothing", "<na>"].iter().any(|word| word.eq_ignore_ascii_case(text));
        let is_failure =
            |text: &&String| is_nothing(text) || read_outcome(text).is_some_and(|status| status.is_failure());
        self.numbers.len() >= self.texts.len() - self.texts.iter().filter(is_failure).count()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.numbers.len() > 2 && self.numbers.iter().all(|number| *number == self.numbers[0])
    }

    /// Whole numbers from 0 up.
    pub(super) fn is_count(&self) -> bool {
        let is_whole = |number: &f64| f64::from(*number as u32) == *number;
        self.numbers.len() >= self.texts.len() && self.numbers.iter().all(is_whole)
    }

    /// Whether it holds only words for how a run ended.
    pub(super) fn is_outcome(&self) -> bool {
        self.numbers.is_empty() && self.texts.iter().all(|text| read_outcome(text).is_some())
    }

    /// Whether hardly any two rows have the same cell.
    pub(super) fn is_distinct(&self) -> bool {
        let mut cells: Vec<String> =
            self.numbers.iter().map(f64::to_string).chain(self.texts.iter().cloned()).collect();
        let count = cells.len();
        cells.shared_sort();
        cells.dedup();
        10 * cells.len() > 9 * count
    }

    /// Text that names each row, such as a time stamp or a path, and is no category.
    pub(super) fn is_label(&self) -> bool {
        const MOST_CATEGORIES: usize = 24;
        self.texts.len() > MOST_CATEGORIES.max(self.numbers.len()) && self.is_distinct()
    }
}

/// The place and the word, in lower case, with which a row starts.
pub(super) fn first_word(row: Row) -> (usize, String) {
    let position = row.cells().position(|cell| !cell.trim_ascii().is_empty()).unwrap_or(0);
    (position, row.text(position).trim_end_matches(':').to_lowercase())
}

pub(super) fn is_summary(row: Row) -> bool {
    is_total(&first_word(row).1)
}
