//! Turns one column's text into its cells. Reading a large file spends its time here.

use super::Cells;
use super::cells::make_room;
use super::parse::{read_cell, read_printed_cell, read_setting};
use super::spellings::Spellings;
use crate::space::Value;
use crate::text::{Batch, Cell, Marks, to_text};

/// The most rows in a batch: few enough to stay in the processor's cache.
pub(crate) const BATCH_ROWS: usize = 32;

/// What becomes of text in a column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Text {
    /// As we wrote it, whatever it looks like.
    Kept,
    /// It may be a number in another program's notation.
    Printed,
    /// The same for an input.
    Setting,
    /// NetLogo puts quotation marks of its own around it.
    Unquoted,
    Missing,
}

pub(crate) struct ColumnBuilder {
    pub(crate) cells: Cells,
    pub(crate) guessed_encoding: bool,
    spellings: Spellings,
    marks: Marks,
    text: Text,
}

impl ColumnBuilder {
    pub(crate) fn new(marks: Marks, text: Text) -> ColumnBuilder {
        ColumnBuilder { cells: Cells::default(), guessed_encoding: false, spellings: Spellings::new(8), marks, text }
    }

    /// One that adds to these cells, with [`ColumnBuilder::fill_with_values`] alone.
    pub(crate) fn after(cells: Cells) -> ColumnBuilder {
        ColumnBuilder { cells, ..ColumnBuilder::new(Marks::ALL[0], Text::Kept) }
    }

    /// Adds a batch of rows that were never text. `number` is the quick way to most of their `value`s.
    #[inline(always)]
    pub(crate) fn fill_with_values<R>(
        &mut self,
        mut rows: &[R],
        number: impl Fn(&R) -> Option<f64>,
        value: impl Fn(&R) -> Option<Value>,
    ) {
        // Only a NaN has all of its bits set, so no key is 0.
        let key = |row: &R| number(row).map(|number| !number.to_bits());
        while !rows.is_empty() {
            let taken = match &mut self.cells {
                Cells::Few { codes, .. } => extend(codes, rows.iter(), |row| self.spellings.code_of_key(key(row)?)),
                Cells::Numbers(numbers) => extend(numbers, rows.iter(), |row| Some(number(row)? + 0.0)),
                Cells::Mixed(_) => 0,
            };
            let Some((unusual, rest)) = rows[taken..].split_first() else { return };
            if let (Some(code), Some(key)) = (self.cells.push(value(unusual)), key(unusual)) {
                self.spellings.add_key(key, code, Box::default());
            }
            rows = rest;
        }
    }

    pub(crate) fn fill(&mut self, batch: &Batch, position: usize) {
        let mut row = 0;
        while row < batch.rows() {
            let column = batch.column(position, row);
            row += match &mut self.cells {
                Cells::Few { codes, .. } => extend(codes, column, |cell| self.spellings.code(cell)),
                // Adding zero turns -0 into 0, as `Value` does.
                Cells::Numbers(numbers) => {
                    extend(numbers, column, |cell| Some(self.marks.read_plain(cell.bytes())? + 0.0))
                }
                Cells::Mixed(_) => 0,
            };
            if let Some(unusual) = batch.column(position, row).next() {
                self.add(unusual);
                row += 1;
            }
        }
    }

    fn add(&mut self, cell: Cell) {
        let (text, guessed) = to_text(cell.bytes());
        self.guessed_encoding |= guessed;
        let unquoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let value = match self.text {
            Text::Kept => read_cell(&text, self.marks),
            Text::Setting => read_setting(&text, self.marks),
            Text::Unquoted => read_printed_cell(unquoted.unwrap_or(&text), self.marks),
            Text::Printed | Text::Missing => read_printed_cell(&text, self.marks),
        };
        let value = value.filter(|value| self.text != Text::Missing || matches!(value, Value::Number(_)));
        if let Some(code) = self.cells.push(value) {
            self.spellings.add(cell, code);
        }
    }
}

/// Adds cells for as long as `read` can read them, and says how many that was.
#[inline]
fn extend<C, T: Copy + Default>(
    values: &mut Vec<T>,
    column: impl Iterator<Item = C>,
    read: impl Fn(C) -> Option<T>,
) -> usize {
    let (mut found, mut count) = ([T::default(); BATCH_ROWS], 0);
    for (place, cell) in found.iter_mut().zip(column) {
        let Some(value) = read(cell) else { break };
        (*place, count) = (value, count + 1);
    }
    make_room(values, count);
    values.extend_from_slice(&found[..count]);
    count
}
