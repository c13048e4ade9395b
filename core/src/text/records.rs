//! The rows of a delimited file, whichever separator, line ends and title rows it was saved with.

use super::decode::{decoded, peek, to_text};
use super::marks::Marks;
use csv::ByteRecord;
use std::cell::Cell;
use std::cmp::Reverse;
use std::io::{self, Read};
use std::rc::Rc;

/// The header must lie within this many bytes of the start, and no row may be longer.
pub(crate) const MAX_ROW_BYTES: u64 = 4 << 20;
const MAX_TITLE_ROWS: usize = 100;
/// Rows in which to look for the decimal mark.
const ROWS_SAMPLED: usize = 200;

/// Why a file has no rows to give.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RecordsError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is empty")]
    Empty,
    #[error("it is a workbook or an archive; save the sheet as CSV")]
    Archive,
    #[error("it is not text")]
    Binary,
    #[error("no header")]
    NoHeader,
}

/// The rows under a file's header.
pub(crate) struct Records<'a> {
    reader: csv::Reader<Watched<Box<dyn Read + 'a>>>,
    row_bytes: Rc<Cell<u64>>,
    /// The header's cells, trimmed.
    pub(crate) header: Vec<String>,
    pub(crate) marks: Marks,
    line: u64,
}

impl<'a> Records<'a> {
    /// Finds the widest row near the top, under any separator, that `is_header` accepts.
    pub(crate) fn open(input: impl Read + 'a, is_header: impl Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        let (start, input) = peek(decoded(input)?, MAX_ROW_BYTES)?;
        if start.trim_ascii().is_empty() {
            return Err(RecordsError::Empty);
        }
        let candidates = |separator: u8| {
            let rows = builder(separator).from_reader(start.as_slice()).into_byte_records();
            let rows = rows.map_while(Result::ok).take(MAX_TITLE_ROWS).map(|row| cells(&row)).enumerate();
            rows.filter(|(_, row)| is_header(row)).map(move |(titles, header)| (separator, titles, header))
        };
        // The true separator splits the header into the most cells, and a title has fewer than that.
        let named = |header: &[String]| header.iter().filter(|cell| !cell.is_empty()).count();
        let found = b",;\t|".iter().copied().flat_map(candidates).min_by_key(|(.., header)| Reverse(named(header)));
        let (separator, titles, header) = found.ok_or_else(|| match &start[..] {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => RecordsError::Archive,
            bytes if bytes.contains(&0) => RecordsError::Binary,
            _ => RecordsError::NoHeader,
        })?;

        let rows = builder(separator).from_reader(start.as_slice()).into_byte_records().map_while(Result::ok);
        let marks = Marks::shown_by(rows.skip(titles + 1).take(ROWS_SAMPLED).flat_map(|row| cells(&row)));
        let row_bytes = Rc::new(Cell::new(0));
        let input: Box<dyn Read + 'a> = Box::new(input);
        let watched = Watched { input, row_bytes: row_bytes.clone(), last_byte: 0, ended: false };
        let reader = builder(separator).from_reader(watched);
        let mut records = Records { reader, row_bytes, header, marks, line: 0 };
        for _ in 0..=titles {
            records.next_even_if_blank(&mut ByteRecord::new())?;
        }
        Ok(records)
    }

    /// Reads the next row that is not blank, and says whether there was one.
    pub(crate) fn next(&mut self, row: &mut ByteRecord) -> io::Result<bool> {
        while self.next_even_if_blank(row)? {
            if !row.iter().all(|cell| cell.trim_ascii().is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_even_if_blank(&mut self, row: &mut ByteRecord) -> io::Result<bool> {
        self.row_bytes.set(0);
        let found = self.reader.read_byte_record(row).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })?;
        // The reader counts line feeds, and has yet to pass the one after a carriage return.
        // In a file with carriage returns alone, rows stand in for lines.
        let passed = self.reader.position().line() - 1;
        let behind = self.reader.get_ref().ended || passed == self.line;
        self.line = (passed + u64::from(behind)).max(self.line + 1);
        Ok(found)
    }

    /// The line on which the last row read ends.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Whether the file stopped within the last row read, before any line end.
    pub(crate) fn stopped_mid_row(&self) -> bool {
        let watched = self.reader.get_ref();
        watched.ended && !matches!(watched.last_byte, b'\n' | b'\r')
    }
}

fn builder(separator: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).buffer_capacity(1 << 16);
    builder
}

fn cells(row: &ByteRecord) -> Vec<String> {
    row.iter().map(|cell| to_text(cell).0.trim().to_owned()).collect()
}

/// Stops a row that never ends before it fills the memory, and notes how the input ends.
struct Watched<R> {
    input: R,
    row_bytes: Rc<Cell<u64>>,
    last_byte: u8,
    ended: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.row_bytes.get() > MAX_ROW_BYTES {
            return Err(io::Error::other("a row is longer than the limit of 4 MB; is a quotation mark left open?"));
        }
        let length = self.input.read(buffer)?;
        self.row_bytes.set(self.row_bytes.get() + length as u64);
        match buffer[..length].last() {
            Some(byte) => self.last_byte = *byte,
            None => self.ended = true,
        }
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_counted_under_any_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["title", "a,b", "1,2", ",", "3,4", "5,6"].join(end);
            let mut records = Records::open(text.as_bytes(), |row| row[0] == "a").unwrap();
            let mut lines = Vec::new();
            while records.next(&mut ByteRecord::new()).unwrap() {
                lines.push((records.line(), records.stopped_mid_row()));
            }
            assert_eq!(lines, [(3, false), (5, false), (6, true)], "{end:?}");
        }
    }

    #[test]
    fn an_endless_row_is_stopped() {
        let endless = b"a,b\n\"".chain(io::repeat(b'x'));
        let mut records = Records::open(endless, |row| row[0] == "a").unwrap();
        assert!(records.next(&mut ByteRecord::new()).unwrap_err().to_string().contains("4 MB"));
    }
}
