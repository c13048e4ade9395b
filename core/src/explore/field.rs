//! A column by name, where each row's generation, file and status count as columns too.

use crate::models::Status;
use crate::space::Value;
use crate::text::names::{self, UnknownName};
use crate::tuples::{Cells, Column, Table};

pub(super) const GENERATION: &str = "generation";
pub(super) const FILE: &str = "file";
pub(super) const STATUS: &str = "status";

#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Column(&'a Column),
    Generation(&'a Table),
    File(&'a Table),
    Status(&'a Table),
}

impl<'a> Field<'a> {
    pub(super) fn find(table: &'a Table, name: &str) -> Result<Field<'a>, UnknownName> {
        let own = table.columns.iter().map(|column| column.name.as_str());
        let position = names::find("column", name, own.chain([GENERATION, FILE, STATUS]))?;
        Ok(match position.checked_sub(table.columns.len()) {
            None => Field::Column(&table.columns[position]),
            Some(0) => Field::Generation(table),
            Some(1) => Field::File(table),
            Some(_) => Field::Status(table),
        })
    }

    pub(super) fn get(self, row: usize) -> Option<Value> {
        match self {
            Field::Column(column) => column.cells.get(row),
            Field::Generation(table) => Some(f64::from(table.ids[row].generation).into()),
            Field::File(table) => Some(table.source_of(row).into()),
            Field::Status(table) => Some(table.statuses[row].name().into()),
        }
    }

    /// Every value that occurs, perhaps more than once.
    pub(super) fn values(self, rows: usize) -> Box<dyn Iterator<Item = Value> + 'a> {
        match self {
            Field::Column(Column { cells: Cells::Few { levels, .. }, .. }) => {
                Box::new(levels.iter().flatten().cloned())
            }
            Field::File(table) => Box::new(table.sources.iter().map(|source| source.name.as_str().into())),
            Field::Status(table) => Box::new(
                Status::ALL.into_iter().filter(|own| table.statuses.contains(own)).map(|own| own.name().into()),
            ),
            _ => Box::new((0..rows).filter_map(move |row| self.get(row))),
        }
    }

    /// Every number that occurs, in order, if the column has few values.
    pub(super) fn steps(self) -> Vec<f64> {
        let Field::Column(Column { cells: Cells::Few { levels, .. }, .. }) = self else { return Vec::new() };
        let mut steps: Vec<f64> = levels.iter().flatten().filter_map(Value::as_number).collect();
        steps.sort_by(f64::total_cmp);
        steps
    }

    /// `judge` of each row's cell. Where the values are few, each is judged once.
    pub(super) fn map<T: Copy + 'a>(self, judge: impl Fn(Option<&Value>) -> T + 'a) -> Box<dyn Fn(usize) -> T + 'a> {
        match self {
            Field::Column(Column { cells: Cells::Few { levels, codes }, .. }) => {
                let verdicts: Vec<T> = levels.iter().map(|level| judge(level.as_ref())).collect();
                Box::new(move |row| verdicts[usize::from(codes[row])])
            }
            Field::File(table) => {
                let verdicts: Vec<T> = self.values(0).map(|name| judge(Some(&name))).collect();
                Box::new(move |row| verdicts[table.file_of(row)])
            }
            Field::Status(table) => {
                let verdicts = Status::ALL.map(|status| judge(Some(&status.name().into())));
                Box::new(move |row| verdicts[Status::ALL.partition_point(|own| *own < table.statuses[row])])
            }
            _ => Box::new(move |row| judge(self.get(row).as_ref())),
        }
    }
}
