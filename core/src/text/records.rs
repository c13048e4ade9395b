//! The rows of a table in a text file, whichever separator, line ends and title rows it was saved with.

use super::batch::Batch;
use super::decode::{decoded, to_text};
use super::formats::{self, Form};
use super::header;
use super::marks::Marks;
use super::split::{Ending, MAX_ROW_BYTES, Separator, Splitter};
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
    #[error("it is an archive, or a workbook that is damaged, locked or not an .xlsx; save the sheet as .xlsx or CSV")]
    Archive,
    #[error(
        "it is a Parquet file, which only native-run opens, as results in a file of their own; \
         to convert it in Python: pandas.read_parquet(FILE).to_csv(\"runs.csv\", index=False)"
    )]
    Parquet,
    #[error(
        "it is an SQLite database, which only native-run opens, as results in a file of their own; to convert Optuna's \
         in Python: optuna.load_study(study_name=None, storage=\"sqlite:///FILE\").trials_dataframe().to_csv(\"runs.csv\")"
    )]
    Sqlite,
    #[error("it is not text")]
    Binary,
    #[error("no header")]
    NoHeader,
}

/// A file as UTF-8, with its first bytes at hand.
pub(crate) struct Opened<'a> {
    pub(crate) start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    form: Form,
    notes: Vec<String>,
}

type Whole<'a> = Chain<Cursor<Vec<u8>>, Box<dyn Read + 'a>>;

impl<'a> Opened<'a> {
    pub(crate) fn new(input: impl Read + 'a) -> io::Result<Self> {
        let (mut start, mut rest) = (Vec::new(), decoded(input)?);
        rest.by_ref().take(MAX_ROW_BYTES).read_to_end(&mut start)?;
        Ok(Opened { start, rest, form: Form::Text, notes: Vec::new() })
    }

    /// The CSV that has been made of another format.
    pub(super) fn converted(csv: Vec<u8>, form: Form, notes: Vec<String>) -> Self {
        let start = csv[..csv.len().min(MAX_ROW_BYTES as usize)].to_vec();
        let mut rest = Cursor::new(csv);
        rest.set_position(start.len() as u64);
        Opened { start, rest: Box::new(rest), form, notes }
    }

    /// The same table as text, if it is a workbook's or JSON. `is_known` tells the headings that mark a `sheet`, unless that is named.
    pub(crate) fn into_text(
        self,
        sheet: Option<&str>,
        is_known: &dyn Fn(&[String]) -> bool,
    ) -> Result<Self, RecordsError> {
        formats::open(self, sheet, is_known)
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
    /// Whether it has semicolons between its cells, as where a point groups thousands.
    pub(crate) is_european: bool,
    /// The first rows under the header, which are still to be read.
    pub(crate) sample: Batch,
    pub(crate) sample_is_all: bool,
    /// What was done to make text of it.
    pub(crate) notes: Vec<String>,
}

impl<'a> Records<'a> {
    /// Finds the widest row near the top, in any format and under any separator, that `is_header` accepts.
    pub(crate) fn open(input: impl Read + 'a, is_header: impl Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        Self::of_text(Opened::new(input)?.into_text(None, &is_header)?, &is_header)
    }

    /// The same for what is known to be text.
    pub(super) fn of_text(input: Opened<'a>, is_header: &dyn Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        Self::find(input, is_header, false)
    }

    /// The same, but if `is_known` accepts none, any row of names will do.
    pub(crate) fn open_any(input: Opened<'a>, is_known: impl Fn(&[String]) -> bool) -> Result<Self, RecordsError> {
        Self::find(input, &is_known, true)
    }

    fn find(mut input: Opened<'a>, is_known: &dyn Fn(&[String]) -> bool, or_any: bool) -> Result<Self, RecordsError> {
        let (start, form, notes) = (&input.start[..], input.form, std::mem::take(&mut input.notes));
        match start {
            _ if start.trim_ascii().is_empty() => return Err(RecordsError::Empty),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(RecordsError::Archive),
            _ => {}
        }
        // A power cut can leave zeros at the end of a text file.
        let text = &start[..start.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1)];
        let is_binary = memchr::memchr(0, text).is_some() || !text.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        let is_binary = is_binary && start.contains(&0);
        let header = header::find(start, form, is_known, or_any && !is_binary);
        let header = header.ok_or(if is_binary { RecordsError::Binary } else { RecordsError::NoHeader })?;

        let mut sampler = Splitter::new(start, header.separator);
        sampler.spans.clone_from(&header.spans);
        let (sample, sample_is_all) = header::first_rows(start, sampler, header.titles + 1, ROWS_SAMPLED);
        let marks = marks_in(&sample, form);
        let is_european = header.separator == Separator::Byte(b';');

        let (mut splitter, mut one_row) = (Splitter::new(input.whole(), header.separator), Batch::default());
        for _ in 0..=header.titles {
            splitter.next(&mut one_row)?;
        }
        splitter.spans = header.spans;
        splitter.line -= u64::from(form == Form::Keyed);
        Ok(Records { splitter, one_row, header: header.cells, marks, sample, sample_is_all, notes, is_european })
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

/// Other formats than text hold numbers with a point. But a sheet may also have text that was typed with a comma.
fn marks_in(sample: &Batch, form: Form) -> Marks {
    let cells = sample.iter().flat_map(|row| row.cells());
    let marked = cells.filter(|cell| if form == Form::Text { cell.len() > 1 } else { cell.contains(&b',') });
    match (form, Marks::shown_by(marked.map(|cell| to_text(cell.trim_ascii()).0))) {
        (Form::Text, shown) => shown,
        (Form::Sheet, Marks::Comma) => Marks::Unknown,
        _ => Marks::Point,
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
