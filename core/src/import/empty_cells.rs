//! What it means that a parameter is empty in some rows, and what to say about it.

use crate::text::counted;
use crate::text::names::{self, listed};
use crate::tuples::{Cells, Column, Role, RowId};

/// Takes a parameter as conditional if another's value decides whether it is empty. Any other empty cell is
/// likely Python's `None`, which is a setting of its own.
pub(super) fn mark_conditional(columns: &mut [Column], rows: usize) {
    for position in 0..columns.len() {
        let (own, parameters) = (&columns[position], columns.iter().filter(|other| other.role == Role::Parameter));
        columns[position].empty_is_inactive = own.role == Role::Parameter
            && own.cells.has_empty()
            && parameters.into_iter().any(|other| decides_emptiness(&other.cells, &own.cells, rows));
    }
}

fn decides_emptiness(deciding: &Cells, decided: &Cells, rows: usize) -> bool {
    let Cells::Few { levels, codes } = deciding else { return false };
    let mut is_empty = vec![None; levels.len()];
    let mut filled =
        codes.iter().map(|code| usize::from(*code)).enumerate().filter(|(_, code)| levels[*code].is_some());
    let is_consistent = filled.all(|(row, code)| {
        let own = decided.get(row).is_none();
        *is_empty[code].get_or_insert(own) == own
    });
    // A column with nearly a value for each row would decide anything.
    is_consistent && 2 * levels.len() <= rows && is_empty.contains(&Some(true)) && is_empty.contains(&Some(false))
}

/// Nothing is said of those that are known to be `conditional`.
pub(super) fn notes(columns: &[Column], ids: &[RowId], conditional: &[String]) -> Vec<String> {
    let is_unexplained = |column: &&Column| {
        column.role == Role::Parameter
            && column.cells.has_empty()
            && !conditional.iter().any(|name| names::same(name, &column.name))
    };
    let (inactive, missing): (Vec<&Column>, Vec<&Column>) =
        columns.iter().filter(is_unexplained).partition(|column| column.empty_is_inactive);
    let mut notes: Vec<String> = missing.into_iter().filter_map(|column| missing_values(column, ids)).collect();
    if !inactive.is_empty() {
        let names: Vec<&str> = inactive.iter().map(|column| column.name.as_str()).collect();
        notes.push(format!("empty cells are taken to mean that a parameter was inactive, in {}", listed(&names)));
    }
    notes
}

fn missing_values(column: &Column, ids: &[RowId]) -> Option<String> {
    let mut rows = (0..ids.len()).filter(|row| column.cells.get(*row).is_none());
    let first = ids[rows.next()?];
    Some(format!("{} has no value in {}, first in row {first}", column.name, counted(1 + rows.count() as u64, "row")))
}
