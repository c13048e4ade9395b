//! An SQLite database: Optuna's storage, or any table. It is opened only to read.

use super::{Lines, Record, number, optuna};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use serde_json::Value;
use std::io;
use std::path::Path;

pub(super) struct Database(Connection);

pub(super) fn read(path: &Path, wanted: Option<&str>, lines: &mut Lines) -> io::Result<()> {
    // In full, so that no name is taken for a URI.
    let connection = Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_ONLY);
    let database = Database(connection.map_err(io::Error::other)?);
    // One transaction sees one state, even while a search is writing.
    database.0.execute_batch("PRAGMA trusted_schema = OFF; BEGIN").map_err(io::Error::other)?;
    let tables = database.all("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'")?;
    let tables: Vec<&str> = tables.iter().filter_map(|table| table["name"].as_str()).collect();
    if optuna::TABLES.iter().all(|own| tables.contains(own)) {
        return optuna::read(&database, wanted, lines);
    }
    let table = tables[choose(["table", "tables"], &tables, wanted)?];
    database.each(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")), &mut |record| lines.add(&record))
}

/// The position of the one that is `wanted`, or of the only one.
pub(super) fn choose([one, several]: [&str; 2], names: &[&str], wanted: Option<&str>) -> io::Result<usize> {
    let listed = names[..names.len().min(20)].join(", ");
    let refuse = |reason: String| Err(io::Error::other(reason));
    match (wanted, names.len()) {
        (_, 0) => refuse(format!("it has no {one}")),
        (None, 1) => Ok(0),
        (None, count) => refuse(format!("it has {count} {several}: {listed}; `analyze --table NAME` chooses one")),
        (Some(wanted), _) => match names.iter().position(|name| *name == wanted) {
            Some(position) => Ok(position),
            None => refuse(format!("it has no {one} `{wanted}`, only {listed}")),
        },
    }
}

impl Database {
    pub(super) fn all(&self, query: &str) -> io::Result<Vec<Record>> {
        let mut records = Vec::new();
        self.each(query, &mut |record| {
            records.push(record);
            Ok(())
        })?;
        Ok(records)
    }

    pub(super) fn each(&self, query: &str, take: &mut dyn FnMut(Record) -> io::Result<()>) -> io::Result<()> {
        let mut statement = self.0.prepare(query).map_err(io::Error::other)?;
        let names: Vec<String> = statement.column_names().map(str::to_owned).collect();
        let mut rows = statement.raw_query();
        while let Some(row) = rows.next().map_err(io::Error::other)? {
            let cell = |(position, name): (usize, &String)| {
                (name.clone(), row.get_ref(position).map_or(Value::Null, value_of))
            };
            take(names.iter().enumerate().map(cell).collect())?;
        }
        Ok(())
    }
}

fn value_of(cell: ValueRef<'_>) -> Value {
    match cell {
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
        ValueRef::Integer(own) => own.into(),
        ValueRef::Real(own) => number(own),
        ValueRef::Text(own) => String::from_utf8_lossy(own).into(),
    }
}
