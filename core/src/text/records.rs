//! The rows of a table in a text file, whichever separator, line ends and title rows it was saved with.

use super::batch::Batch;
use super::decode::{decoded, to_text};
use super::header;
use super::marks::Marks;
use super::split::{Ending, MAX_ROW_BYTES, Splitter};
use csv::ByteRecord;
use std::io::{self, Chain, Cursor, Read};

/// Rows in which to look for the decimal mark, and for what each column holds.
const ROWS_SAMPLED: usize = 500;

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

/// A file as UTF-8, with its first bytes at hand.
pub(crate) struct Opened<'a> {
    pub(crate) start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

type Whole<'a> = Chain<Cursor<Vec<u8>>, Box<dyn Read + 'a>>;

impl<'a> Opened<'a> {
    pub(crate) fn new(input: impl Read + 'a) -> io::Result<Self> {
        let (mut start, mut rest) = (Vec::new(), decoded(input)?);
        rest.by_ref().take(MAX_ROW_BYTES).read_to_end(&mut start)?;
        Ok(Opened { start, rest })
    }

    pub(crate) fn whole(self) -> Whole<'a> {
        Cursor::new(self.start).chain(self.rest)
    }
}

/// The rows under a file's header.
pub(crate) struct Records<'a> {
    splitter: Splitter<Whole<'a>>,
    one_row: Batch,
    /// The header's cells, trimmed.
    pub(crate) header: Vec<String>,
    pub(crate) marks: Marks,
    /// The first rows under the header, which are still to be read.
    pub(crate) sample: Batch,
    pub(crate) sample_is_all: bool,
}

impl<'a> Records<'a> {
    /// Finds the widest row near the top, under any separator, that `is_header` accepts.
    pub(crate) fn open(input: impl Read + 'a, is_header: impl Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        Self::find(Opened::new(input)?, &is_header, false)
    }

    /// The same, but if `is_known` accepts none, any row of names will do.
    pub(crate) fn open_any(input: Opened<'a>, is_known: impl Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        Self::find(input, &is_known, true)
    }

    fn find(input: Opened<'a>, is_known: &dyn Fn(&[String]) -> bool, or_any: bool) -> Result<Self, RecordsError> {
        let start = &input.start[..];
        match start {
            _ if start.trim_ascii().is_empty() => return Err(RecordsError::Empty),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(RecordsError::Archive),
            _ => {}
        }
        // A power cut can leave zeros at the end of a text file.
        let text = &start[..start.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1)];
        let is_binary = memchr::memchr(0, text).is_some() || !text.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        let is_binary = is_binary && start.contains(&0);
        let header = header::find(start, is_known, or_any && !is_binary);
        let header = header.ok_or(if is_binary { RecordsError::Binary } else { RecordsError::NoHeader })?;

        let mut sampler = Splitter::new(start, header.separator);
        sampler.spans.clone_from(&header.spans);
        let (sample, sample_is_all) = header::first_rows(start, sampler, header.titles + 1, ROWS_SAMPLED);
        let marked = sample.iter().flat_map(|row| row.cells()).filter(|cell| cell.len() > 1);
        let marks = Marks::shown_by(marked.map(|cell| to_text(cell.trim_ascii()).0));

        let (mut splitter, mut one_row) = (Splitter::new(input.whole(), header.separator), Batch::default());
        for _ in 0..=header.titles {
            splitter.next(&mut one_row)?;
        }
        splitter.spans = header.spans;
        Ok(Records { splitter, one_row, header: header.cells, marks, sample, sample_is_all })
    }

    /// Reads the next row that is not blank, and says whether there was one.
    pub(crate) fn next(&mut self, row: &mut ByteRecord) -> io::Result<bool> {
        let mut batch = std::mem::take(&mut self.one_row);
        batch.clear();
        row.clear();
        let found = self.add_next(&mut batch)?;
        row.extend(batch.iter().flat_map(|row| row.cells()));
        self.one_row = batch;
        Ok(found)
    }

    /// The same, adding the row to a batch.
    pub(crate) fn add_next(&mut self, batch: &mut Batch) -> io::Result<bool> {
        while self.splitter.next(batch)? {
            if batch.last().width() > 0 {
                return Ok(true);
            }
            batch.pop();
        }
        Ok(false)
    }

    /// The line on which the last row read ends.
    pub(crate) fn line(&self) -> u64 {
        self.splitter.line
    }

    /// How the last row read ends.
    pub(crate) fn ending(&self) -> Ending {
        self.splitter.ending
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
                lines.push((records.line(), records.ending() == Ending::FileEnd));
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
