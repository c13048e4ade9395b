//! A table's rows one at a time, for a reader that wants a few columns of a long table.

use super::batch::Batch;
use super::records::{Opened, Records};
use std::borrow::Cow;
use std::io;

/// The rows under a table's headings, whichever separator and decimal mark it has.
pub struct Rows<'a> {
    records: Records<'a>,
    /// The current row.
    row: Batch,
}

impl<'a> Rows<'a> {
    /// The table near the top of `text` whose headings `is_wanted` accepts.
    pub fn under(text: &'a str, is_wanted: impl Fn(&[String]) -> bool) -> Option<Rows<'a>> {
        Records::of_text(Opened::new(text.as_bytes()).ok()?, &is_wanted).ok().map(Rows::of)
    }

    /// The likeliest table near the top of `text`.
    pub fn under_any(text: &'a str) -> Option<Rows<'a>> {
        Records::open_any(Opened::new(text.as_bytes()).ok()?, |_| false).ok().map(Rows::of)
    }

    fn of(records: Records<'a>) -> Rows<'a> {
        Rows { records, row: Batch::default() }
    }

    /// The headings, trimmed.
    pub fn headings(&self) -> &[String] {
        &self.records.header
    }

    /// Moves to the next row that is not blank, and says whether there was one. Only then has it cells.
    pub fn advance(&mut self) -> io::Result<bool> {
        self.row.clear();
        self.records.add_next(&mut self.row)
    }

    /// The line on which the row ends.
    pub fn line(&self) -> u64 {
        self.records.line()
    }

    /// How many cells the row has, up to the last that is not blank.
    pub fn width(&self) -> usize {
        self.row.last().width()
    }

    /// Whether the row is split at all.
    pub fn has_separator(&self) -> bool {
        self.row.last().len() > 1
    }

    /// Whether the row ends before the last heading.
    pub fn is_short(&self) -> bool {
        self.headings().iter().skip(self.row.last().len()).any(|heading| !heading.is_empty())
    }

    /// A cell's text, trimmed.
    pub fn text(&self, position: usize) -> Cow<'_, str> {
        self.row.last().text(position)
    }

    /// A cell's number, if it is a finite one.
    pub fn number(&self, position: usize) -> Option<f64> {
        let marks = self.records.marks;
        marks.read_plain(self.row.last().cell(position)).or_else(|| marks.read(&self.text(position)))
    }

    /// Whether a cell is like `1,200`, in a table that does not show what its commas mean.
    pub fn is_ambiguous(&self, position: usize) -> bool {
        self.row.last().cell(position).contains(&b',') && self.records.marks.is_ambiguous(&self.text(position))
    }
}
