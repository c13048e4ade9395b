//! Joins several tuple files into one table, matching columns by name.

use super::table::Source;
use super::table::check_size;
use super::{Cells, Column, Problem, Role, Table, TupleError};
use crate::text::names::listed;
use std::collections::{HashMap, HashSet};

impl Table {
    /// This table's rows followed by the other's, which must hold this one's first objective.
    /// It may have pushed it the other way, as an inverted search does.
    pub fn merge(mut self, other: &Table) -> Result<Table, TupleError> {
        let (own_name, other_name) = (self.sources[0].name.clone(), &other.sources[0].name);
        let refuse = |problem| Err(TupleError { place: other_name.clone(), problem });
        let objective = &self.first_objective().name;
        let Some(shared) = other.column(objective, false) else {
            let theirs = &other.first_objective().name;
            return refuse(Problem::Mismatch(format!(
                "it cannot be merged with {own_name}: it has `{theirs}` and no `{objective}`"
            )));
        };
        let theirs: HashMap<_, _> = other.columns.iter().rev().map(|column| (key(column), column)).collect();
        let partners: Vec<Option<&Column>> = self.columns.iter().map(|own| theirs.get(&key(own)).copied()).collect();
        let mut known: HashSet<_> = self.columns.iter().map(key).collect();
        let added: Vec<&Column> = other.columns.iter().filter(|column| known.insert(key(column))).collect();
        let own_rows = self.rows();
        if let Err(problem) = check_size(own_rows + other.rows(), self.columns.len() + added.len()) {
            return refuse(problem);
        }
        for source in &other.sources {
            let direction = match shared.role {
                Role::Objective(_) if std::ptr::eq(shared, other.first_objective()) => source.direction,
                Role::Objective(direction) => direction,
                _ => self.sources[0].direction,
            };
            let rows = own_rows + source.rows.start..own_rows + source.rows.end;
            self.sources.push(Source { name: source.name.clone(), rows, direction });
        }

        self.notes.extend(other.notes.iter().cloned());
        let lacked_by_other = self.columns.iter().zip(&partners).filter(|(_, partner)| partner.is_none());
        self.notes.extend(lacks(other_name, lacked_by_other.map(|(column, _)| column)));
        self.notes.extend(lacks(&own_name, added.iter().copied()));
        let is_worded = |(own, theirs): (&Column, &Option<&Column>)| {
            theirs.is_some_and(|theirs| own.cells.has_text() != theirs.cells.has_text()).then(|| own.name.clone())
        };
        let worded: Vec<String> = self.columns.iter().zip(&partners).filter_map(is_worded).collect();
        if !worded.is_empty() && own_rows > 0 && other.rows() > 0 {
            self.notes.push(format!("only one of {own_name} and {other_name} has text in {}", listed(&worded)));
        }

        let missing = Cells::missing(other.rows());
        for (column, partner) in self.columns.iter_mut().zip(partners) {
            column.is_lacked |= partner.map_or(other.rows() > 0, |partner| partner.is_lacked);
            column.cells.append(partner.map_or(&missing, |partner| &partner.cells));
        }
        for theirs in added {
            let mut cells = Cells::missing(own_rows);
            cells.append(&theirs.cells);
            self.columns.push(Column {
                name: theirs.name.clone(),
                cells,
                is_lacked: theirs.is_lacked || own_rows > 0,
                ..*theirs
            });
        }
        append(&mut self.ids, &other.ids);
        append(&mut self.seeds, &other.seeds);
        append(&mut self.statuses, &other.statuses);
        Ok(self)
    }
}

/// What columns must share to be matched. An objective in one file may be a metric in the other.
fn key(column: &Column) -> (bool, String) {
    (column.role == Role::Parameter, column.name.to_lowercase())
}

fn lacks<'a>(file: &str, absent: impl Iterator<Item = &'a Column>) -> Option<String> {
    let absent: Vec<&str> = absent.map(|column| column.name.as_str()).collect();
    (!absent.is_empty()).then(|| format!("{file} lacks {}, so its rows do not count there", listed(&absent)))
}

fn append<T: Clone>(own: &mut Vec<T>, added: &[T]) {
    own.reserve_exact(added.len());
    own.extend_from_slice(added);
}
