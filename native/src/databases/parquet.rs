//! A Parquet file, a row at a time.

use super::{Lines, Record, number};
use parquet::basic::LogicalType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use serde_json::Value;
use std::fs::File;
use std::io;
use std::panic::{self, AssertUnwindSafe};

pub(super) fn read(file: File, lines: &mut Lines) -> io::Result<()> {
    // The library panics at some damage, and at types that it has no reader for.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(|| read_rows(file, lines)));
    panic::set_hook(usual_hook);
    result.unwrap_or_else(|_| Err(unreadable("a column is damaged, or has an unusual type")))
}

fn unreadable(reason: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "it is not Parquet that can be read here ({reason}); \
         to convert it in Python: pandas.read_parquet(FILE).to_csv(\"runs.csv\", index=False)"
    ))
}

fn read_rows(file: File, lines: &mut Lines) -> io::Result<()> {
    let reader = SerializedFileReader::new(file).map_err(unreadable)?;
    let columns = reader.metadata().file_metadata().schema().get_fields().iter();
    let times =
        columns.filter(|own| matches!(own.get_basic_info().logical_type_ref(), Some(LogicalType::Timestamp { .. })));
    let times: Vec<&str> = times.map(|own| own.name()).collect();
    for row in reader.get_row_iter(None).map_err(unreadable)? {
        let mut record = record_of(&row.map_err(unreadable)?);
        // pandas keeps its row numbers in such a column.
        record.retain(|name, _| !name.starts_with("__index_level_"));
        // A time in nanoseconds comes as a plain number, and would pass for a setting.
        for name in &times {
            if let Some(nanoseconds) = record.get(*name).and_then(Value::as_i64) {
                record[*name] = value_of(&Field::TimestampMicros(nanoseconds / 1000));
            }
        }
        lines.add(&record)?;
    }
    Ok(())
}

fn record_of(row: &Row) -> Record {
    row.get_column_iter().map(|(name, field)| (name.clone(), value_of(field))).collect()
}

fn value_of(field: &Field) -> Value {
    match field {
        Field::Null => Value::Null,
        Field::Bool(own) => (*own).into(),
        Field::Int(own) => (*own).into(),
        Field::Long(own) => (*own).into(),
        Field::Double(own) => number(*own),
        // Its own shortest digits, so that 0.1 stays 0.1.
        Field::Float(own) => own.to_string().into(),
        Field::Str(own) => own.as_str().into(),
        Field::Bytes(own) => String::from_utf8_lossy(own.data()).into(),
        Field::Group(row) => record_of(row).into(),
        Field::ListInternal(list) => list.elements().iter().map(value_of).collect(),
        Field::MapInternal(map) => {
            let name = |key: &Field| key.to_string().trim_matches('"').to_owned();
            map.entries().iter().map(|(key, value)| (name(key), value_of(value))).collect()
        }
        other => other.to_string().into(),
    }
}
