//! Joins several tuple files into one table, matching columns by name.

use super::table::Source;
use super::{Cells, Column, Problem, Role, Table, TupleError};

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
        let (own_rows, all_rows) = (self.rows(), self.rows() + other.rows());
        if all_rows > Table::MAX_ROWS {
            return refuse(Problem::TooLarge("the files together have too many rows".into()));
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
        let mismatches = [(&self, other, other_name), (other, &self, &own_name)].map(|(has, lacks, name)| {
            let absent = has.parameters().filter(|column| lacks.column(&column.name, true).is_none());
            let absent: Vec<&str> = absent.map(|column| column.name.as_str()).collect();
            (!absent.is_empty()).then(|| format!("{name} lacks {}, so its rows do not count there", listed(&absent)))
        });
        self.notes.extend(mismatches.into_iter().flatten());

        for theirs in &other.columns {
            if self.column(&theirs.name, theirs.role == Role::Parameter).is_none() {
                let mut cells = Cells::default();
                (0..own_rows).for_each(|_| _ = cells.push(None));
                self.columns.push(Column { name: theirs.name.clone(), role: theirs.role, cells });
            }
        }
        for column in &mut self.columns {
            let theirs = other.column(&column.name, column.role == Role::Parameter);
            (0..other.rows()).for_each(|row| _ = column.cells.push(theirs.and_then(|theirs| theirs.cells.get(row))));
        }
        self.ids.extend(&other.ids);
        self.seeds.extend(&other.seeds);
        self.statuses.extend(&other.statuses);
        Ok(self)
    }
}

fn listed(names: &[&str]) -> String {
    const SHOWN: usize = 6;
    match names.len() {
        ..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
