//! Results in Parquet and SQLite files, whose readers are too large for the site. They reach the core as JSON lines.

mod optuna;
mod parquet;
mod sqlite;

use crate::failure::Failure;
use serde_json::{Map, Value};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MAX_MB: usize = 2000;

type Record = Map<String, Value>;

/// A table as JSON lines.
#[derive(Default)]
struct Lines(Vec<u8>);

impl Lines {
    fn add(&mut self, record: &Record) -> io::Result<()> {
        serde_json::to_writer(&mut self.0, record)?;
        self.0.push(b'\n');
        if self.0.len() > MAX_MB << 20 {
            return Err(io::Error::other("its rows are larger than the limit of 2,000 MB as text; save them as CSV"));
        }
        Ok(())
    }
}

/// The file's rows, if it is in one of these formats. `table` names a database's table or study.
pub fn as_json_lines(path: &Path, table: Option<&str>) -> Result<Option<Vec<u8>>, Failure> {
    // Both readers seek, and a look at the start of a pipe would use it up.
    if !path.is_file() {
        return Ok(None);
    }
    let convert = || {
        let (mut start, mut lines) = (Vec::new(), Lines::default());
        File::open(path)?.take(16).read_to_end(&mut start)?;
        if start.starts_with(b"PAR1\x15") {
            parquet::read(File::open(path)?, &mut lines)?;
        } else if start == b"SQLite format 3\0" {
            sqlite::read(path, table, &mut lines)?;
        } else {
            return Ok(None);
        }
        if lines.0.is_empty() { Err(io::Error::other("it has no rows")) } else { Ok(Some(lines.0)) }
    };
    convert().map_err(|error| Failure::Unreadable(path.to_owned(), error))
}

/// JSON has no infinity, and the core reads the word.
fn number(number: f64) -> Value {
    if number.is_infinite() { number.to_string().into() } else { number.into() }
}
