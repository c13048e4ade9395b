//! Splits text into rows and cells.
//!
//! The `csv` crate has no aligned columns, and passes every byte through a state machine, where
//! almost no row of results has a quotation mark. The tests hold the two to the same cells.

use super::aligned::{self, Spans};
use super::batch::Batch;
use memchr::{memchr, memchr2, memchr3};
use std::io::{self, Read};

/// The header must lie within this many bytes of the start, and no row may be longer.
pub(crate) const MAX_ROW_BYTES: u64 = 4 << 20;
const READ_BYTES: usize = 64 << 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    /// A tab, or at least this many spaces.
    Blanks(usize),
}

pub(super) struct Splitter<R> {
    input: R,
    separator: Separator,
    /// Where the headings stand, if the cells are aligned under them.
    pub(super) spans: Option<Spans>,
    buffer: Vec<u8>,
    taken: usize,
    filled: usize,
    ended: bool,
    after_return: bool,
    /// The line on which the last row ends.
    pub(super) line: u64,
    pub(super) ending: Ending,
}

/// How a row ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    LineEnd,
    /// The file stops there, perhaps too soon.
    FileEnd,
    /// The file stops within quotation marks.
    OpenQuote,
}

impl<R: Read> Splitter<R> {
    pub(super) fn new(input: R, separator: Separator) -> Self {
        Splitter {
            input,
            separator,
            spans: None,
            buffer: Vec::new(),
            taken: 0,
            filled: 0,
            ended: false,
            after_return: false,
            line: 0,
            ending: Ending::LineEnd,
        }
    }

    /// Adds the next row to the batch, even a blank one, and says whether there was one.
    pub(super) fn next(&mut self, batch: &mut Batch) -> io::Result<bool> {
        loop {
            if self.taken < self.filled && std::mem::take(&mut self.after_return) {
                self.taken += usize::from(self.buffer[self.taken] == b'\n');
            }
            let text = &self.buffer[self.taken..self.filled];
            if text.is_empty() && self.ended {
                return Ok(false);
            }
            let split = self.split(text, batch);
            if split.length < text.len() || self.ended {
                if split.is_open && split.inner_lines > 0 {
                    batch.pop();
                    return Err(io::Error::other("a quotation mark is left open"));
                }
                let end = text.get(split.length);
                self.ending = match end {
                    Some(_) => Ending::LineEnd,
                    None if split.is_open => Ending::OpenQuote,
                    None => Ending::FileEnd,
                };
                self.after_return = end == Some(&b'\r');
                self.taken += split.length + usize::from(end.is_some());
                self.line += 1 + split.inner_lines;
                return Ok(true);
            }
            batch.pop();
            self.read_more()?;
        }
    }

    /// Adds the row that `text` starts with.
    fn split(&self, text: &[u8], batch: &mut Batch) -> Split {
        let length = match self.separator {
            Separator::Byte(separator) => {
                let length = memchr3(b'\n', b'\r', b'"', text).unwrap_or(text.len());
                if text.get(length) == Some(&b'"') {
                    return split_quoted(text, separator, batch);
                }
                batch.push_unquoted(&text[..length], separator);
                length
            }
            Separator::Blanks(gap) => {
                let length = memchr2(b'\n', b'\r', text).unwrap_or(text.len());
                aligned::split(&text[..length], gap, self.spans.as_ref(), length < text.len(), batch);
                length
            }
        };
        Split { length, inner_lines: 0, is_open: false }
    }

    fn read_more(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.taken..self.filled, 0);
        (self.filled, self.taken) = (self.filled - self.taken, 0);
        if self.filled as u64 >= MAX_ROW_BYTES {
            return Err(io::Error::other("a row is longer than the limit of 4 MB; is a quotation mark left open?"));
        }
        // Doubling keeps a long row from being split again and again.
        let size = (2 * self.filled).clamp(READ_BYTES, MAX_ROW_BYTES as usize);
        self.buffer.resize(size.max(self.buffer.len()), 0);
        while self.filled < self.buffer.len() && !self.ended {
            match self.input.read(&mut self.buffer[self.filled..]) {
                Ok(length) => (self.filled, self.ended) = (self.filled + length, length == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

struct Split {
    /// Without the line end.
    length: usize,
    inner_lines: u64,
    is_open: bool,
}

/// As in RFC 4180, but spaces may stand before an opening mark, and a mark within a cell is only a character.
fn split_quoted(text: &[u8], separator: u8, batch: &mut Batch) -> Split {
    let (mut at, mut inner_lines, mut is_open) = (0, 0, false);
    batch.begin_row();
    loop {
        let opening = at + text[at..].iter().take_while(|byte| **byte == b' ').count();
        if text.get(opening) == Some(&b'"') {
            (at, is_open) = (opening + 1, true);
        }
        while is_open && at < text.len() {
            let end = memchr(b'"', &text[at..]).map_or(text.len(), |length| at + length);
            let is_line_end = |at: &usize| text[*at] == b'\r' || (text[*at] == b'\n' && text[at - 1] != b'\r');
            inner_lines += (at..end).filter(is_line_end).count() as u64;
            let is_doubled = text.get(end + 1) == Some(&b'"');
            batch.extend_cell(&text[at..end + usize::from(is_doubled)]);
            is_open = is_doubled || end == text.len();
            at = text.len().min(end + 1 + usize::from(is_doubled));
        }
        let length = text[at..].iter().take_while(|byte| ![separator, b'\n', b'\r'].contains(byte)).count();
        batch.extend_cell(&text[at..at + length]);
        batch.end_cell();
        at += length;
        if text.get(at) != Some(&separator) {
            return Split { length: at, inner_lines, is_open };
        }
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;

    #[test]
    fn cells_are_those_of_the_csv_crate_wherever_the_buffer_ends() {
        let pieces = [",", ",", ",", "1", "0.25", "é", "a\"b", ",\"x,\r\n\"\"y\",", ",\"\"z", "\n", "\r\n", "\r"];
        let mut stream = Stream::new(1, "rows");
        for long_rows in [false, true] {
            let mut text = String::new();
            while text.len() < 6 * READ_BYTES {
                text +=
                    pieces[stream.bits() as usize % if long_rows && !text.len().is_multiple_of(97) { 6 } else { 12 }];
            }
            let (mut splitter, mut batch) = (Splitter::new(text.as_bytes(), Separator::Byte(b',')), Batch::default());
            while splitter.next(&mut batch).unwrap() {}
            let own = batch.iter().filter(|row| row.len() > 1 || row.width() > 0).map(|row| row.cells().collect());
            let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
            let expected: Vec<csv::ByteRecord> = reader.byte_records().map(Result::unwrap).collect();
            assert!(own.collect::<Vec<csv::ByteRecord>>() == expected);
            assert_eq!(splitter.line, text.replace("\r\n", "\n").replace('\r', "\n").lines().count() as u64);
        }
    }
}
