//! Tuples in memory, by column.

use super::{Cells, Problem, RowId};
use crate::models::Status;
use crate::study::Direction;
use crate::text::{grouped, names};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Objective(Direction),
    Parameter,
    Metric,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    /// Without its `max:`, `min:` or `out:`.
    pub(crate) name: String,
    pub(crate) role: Role,
    pub(crate) cells: Cells,
    /// Whether an empty cell means that the parameter had no part in the run, as in the files that we write.
    /// In other tables a value is missing there, which may itself tell something.
    pub(crate) empty_is_inactive: bool,
    /// Whether one of the merged files lacks the column, so that an empty cell tells nothing at all.
    pub(crate) is_lacked: bool,
}

impl Column {
    /// Whether being empty is one more of its values.
    pub(crate) fn empty_is_a_value(&self) -> bool {
        !self.empty_is_inactive && !self.is_lacked
    }
}

/// One file's share of a table.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) rows: Range<usize>,
    /// The way that this file's search pushed the table's first objective.
    pub(crate) direction: Direction,
}

/// The rows of one tuple file, or of several merged. It has at least one objective.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) sources: Vec<Source>,
    pub(crate) ids: Vec<RowId>,
    pub(crate) columns: Vec<Column>,
    pub(crate) seeds: Vec<Option<u32>>,
    pub(crate) statuses: Vec<Status>,
    pub(crate) notes: Vec<String>,
}

impl Table {
    /// The most rows that a table may have. WebAssembly has only 4 GB of memory.
    pub(crate) const MAX_ROWS: usize = if usize::BITS < 64 { 20_000_000 } else { 50_000_000 };
    /// The most columns that a table may have.
    pub(crate) const MAX_COLUMNS: usize = 50_000;
    /// The most cells that a table may have.
    pub(crate) const MAX_CELLS: u64 = 1_000_000_000;

    /// How many rows there are, failed runs included.
    pub fn rows(&self) -> usize {
        self.ids.len()
    }

    /// What the user should know about how the files were read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How many rows ended in this way.
    pub(crate) fn count_of(&self, status: Status) -> usize {
        self.statuses.iter().filter(|own| **own == status).count()
    }

    /// The position of the file that a row came from.
    pub(crate) fn file_of(&self, row: usize) -> usize {
        self.sources.partition_point(|source| source.rows.end <= row)
    }

    /// That file's name.
    pub(crate) fn source_of(&self, row: usize) -> &str {
        &self.sources[self.file_of(row)].name
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.role == Role::Parameter)
    }

    pub(crate) fn first_objective(&self) -> &Column {
        let objective = self.columns.iter().find(|column| matches!(column.role, Role::Objective(_)));
        objective.expect("the reader refuses a file without an objective")
    }

    /// A parameter's column, or else a result's, whether objective or metric.
    pub(crate) fn column(&self, name: &str, parameter: bool) -> Option<&Column> {
        self.columns
            .iter()
            .find(|column| (column.role == Role::Parameter) == parameter && names::same(&column.name, name))
    }
}

/// How many rows a table of so many columns may have.
pub(crate) fn most_rows(columns: usize) -> usize {
    Table::MAX_ROWS.min((Table::MAX_CELLS / columns.max(1) as u64) as usize)
}

/// Refuses a table of this size, if it is beyond the limits.
pub(crate) fn check_size(rows: usize, columns: usize) -> Result<(), Problem> {
    if rows > Table::MAX_ROWS || columns > Table::MAX_COLUMNS || rows as u64 * columns as u64 > Table::MAX_CELLS {
        let [rows, columns, cells] = [Table::MAX_ROWS as u64, Table::MAX_COLUMNS as u64, Table::MAX_CELLS].map(grouped);
        return Err(Problem::TooLarge(format!(
            "a table is limited to {rows} rows, {columns} columns and {cells} cells"
        )));
    }
    Ok(())
}
