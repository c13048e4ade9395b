//! The rows that meet some conditions.

use super::field::Field;
use crate::text::names::UnknownName;
use crate::tuples::{Column, Condition, RowId, Table};

/// Some of a table's rows, in their order.
pub struct Selection<'a> {
    pub(super) table: &'a Table,
    pub(super) rows: Vec<u32>,
}

impl<'a> Selection<'a> {
    /// The rows that meet every condition.
    pub fn of(table: &'a Table, conditions: &[Condition]) -> Result<Selection<'a>, UnknownName> {
        let mut rows: Vec<u32> = (0..table.rows() as u32).collect();
        for Condition { column, allowed } in conditions {
            let passes = Field::find(table, column)?.map(|cell| allowed.admits(cell));
            rows.retain(|row| passes(*row as usize));
        }
        Ok(Selection { table, rows })
    }

    /// The row with this place in the file at this position, if there is one.
    pub fn of_row(table: &'a Table, file: usize, id: RowId) -> Selection<'a> {
        let rows = table.sources.get(file).and_then(|source| source.rows.clone().find(|row| table.ids[*row] == id));
        Selection { table, rows: rows.map(|row| row as u32).into_iter().collect() }
    }

    /// Each column's name, and what the first row has there.
    pub fn first_cells(&self) -> impl Iterator<Item = [String; 2]> {
        let cell = |column: &Column| column.cells.get(*self.rows.first()? as usize).map(|value| value.to_string());
        self.table.columns.iter().map(move |column| [column.name.clone(), cell(column).unwrap_or_default()])
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The rows as a table of their own, to analyse.
    pub fn to_table(&self) -> Table {
        self.table.subset(&self.rows)
    }

    /// The rows as a tuple file, a piece at a time.
    pub fn to_csv(&self) -> impl Iterator<Item = Vec<u8>> {
        const ROWS_IN_A_PIECE: usize = 5000;
        let pieces = self.rows.chunks(ROWS_IN_A_PIECE).map(|rows| self.table.write_rows(rows));
        [self.table.write_header()].into_iter().chain(pieces)
    }
}
