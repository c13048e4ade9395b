//! Tables that are not delimited text. Each becomes CSV in memory, so that one reader does the rest.

mod archive;
mod json;
mod python;
#[cfg(test)]
mod tests;
mod workbook;
mod worksheet;
mod xml;

pub(crate) use python::python_to_json;

use super::records::{Opened, RecordsError};
use std::io::{self, Read};

/// The most that is held of a workbook, of a part of one, of a JSON document, or of the table that comes of them.
const MAX_MB: u64 = 1000;

/// What a table was before it became CSV.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Text,
    /// Its lines are the sheet's rows, titles and all.
    Sheet,
    /// Its first line holds the keys, and is none of the file's.
    Keyed,
}

/// The table in a file of any format. In a workbook that is the one called `sheet`, or else the likeliest.
pub(super) fn open<'a>(
    input: Opened<'a>,
    sheet: Option<&str>,
    is_known: &dyn Fn(&[String]) -> bool,
) -> Result<Opened<'a>, RecordsError> {
    let start = &input.start[..];
    let mut notes = Vec::new();
    let (csv, form) = if start.starts_with(b"PK\x03\x04") {
        (workbook::to_csv(&read_all(input.whole())?, sheet, is_known, &mut notes)?, Form::Sheet)
    } else if json::is_json(start) {
        (json::to_csv(input, &mut notes)?, Form::Keyed)
    } else if start.starts_with(b"PAR1\x15") {
        return Err(RecordsError::Parquet);
    } else if start.starts_with(b"SQLite format 3\0") {
        return Err(RecordsError::Sqlite);
    } else {
        return Ok(input);
    };
    Ok(Opened::converted(csv, form, notes))
}

fn read_all(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    check_length(input.take((MAX_MB << 20) + 1).read_to_end(&mut bytes)? as u64).map(|()| bytes)
}

fn check_length(bytes: u64) -> io::Result<()> {
    if bytes > MAX_MB << 20 {
        return Err(io::Error::other("a workbook or JSON file is limited to 1,000 MB once unpacked; save it as CSV"));
    }
    Ok(())
}

/// Appends a cell, on one line so that the lines keep their numbers.
fn write_cell(csv: &mut Vec<u8>, text: &str) {
    if text.contains([',', '"', '\n', '\r', '\0']) {
        let text = text.replace('"', "\"\"").replace(['\n', '\r', '\0'], " ");
        csv.extend([b"\"", text.as_bytes(), b"\""].concat());
    } else {
        csv.extend(text.as_bytes());
    }
}
