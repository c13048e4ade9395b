//! Finds a table's separator and header among the first rows of a file.

use super::aligned::Spans;
use super::batch::{Batch, Row};
use super::formats::Form;
use super::in_plain_notation;
use super::marks::Marks;
use super::split::{Ending, MAX_ROW_BYTES, Separator, Splitter};
use std::cmp::Reverse;

const MAX_TITLE_ROWS: usize = 100;
/// Rows under a possible header that are compared with it.
const ROWS_COMPARED: usize = 20;
const DELIMITERS: [Separator; 4] =
    [Separator::Byte(b','), Separator::Byte(b';'), Separator::Byte(b'\t'), Separator::Byte(b'|')];
const BLANKS: [Separator; 2] = [Separator::Blanks(1), Separator::Blanks(2)];

pub(super) struct Header {
    pub(super) separator: Separator,
    /// The rows above it, blank ones included.
    pub(super) titles: usize,
    pub(super) cells: Vec<String>,
    pub(super) spans: Option<Spans>,
}

/// The first rows under one separator.
struct Top<'a> {
    start: &'a [u8],
    separator: Separator,
    rows: Batch,
}

/// The widest row that `is_known` accepts, or else, if `or_any`, the likeliest row of names above rows with numbers.
pub(super) fn find(start: &[u8], form: Form, is_known: &dyn Fn(&[String]) -> bool, or_any: bool) -> Option<Header> {
    if form != Form::Text {
        let top = Top::new(start, Separator::Byte(b','));
        return match form {
            Form::Keyed => {
                (top.rows.rows() > 0).then(|| top.header(0)).filter(|header| or_any || is_known(&header.cells))
            }
            _ => top.known(is_known).or_else(|| or_any.then(|| top.any().or_else(|| top.alone()))?),
        };
    }
    // The true separator splits the header into the most cells, and a title has fewer than that.
    let widest = |found: Vec<Header>| {
        found.into_iter().min_by_key(|header| Reverse(header.cells.iter().filter(|cell| !cell.is_empty()).count()))
    };
    let known = |tops: &[Top]| widest(tops.iter().filter_map(|top| top.known(is_known)).collect());
    let any = |tops: &[Top]| widest(tops.iter().filter(|_| or_any).filter_map(Top::any).collect());
    // Blanks come last, because headings have spaces in them.
    let delimited = DELIMITERS.map(|separator| Top::new(start, separator));
    known(&delimited).or_else(|| {
        let spaced = BLANKS.map(|separator| Top::new(start, separator));
        known(&spaced)
            .or_else(|| any(&delimited))
            .or_else(|| any(&spaced))
            .or_else(|| widest(delimited.iter().filter(|_| or_any).filter_map(Top::alone).collect()))
    })
}

/// Up to `count` whole rows of a file's start, after the first `skipped`, and whether the file has no more.
pub(super) fn first_rows(start: &[u8], mut splitter: Splitter<&[u8]>, skipped: usize, count: usize) -> (Batch, bool) {
    let mut rows = Batch::default();
    for _ in 0..skipped {
        _ = splitter.next(&mut rows);
        rows.clear();
    }
    while rows.rows() < count && splitter.next(&mut rows).unwrap_or(false) {}
    let is_whole = (start.len() as u64) < MAX_ROW_BYTES;
    if !is_whole && splitter.ending != Ending::LineEnd {
        rows.pop();
    }
    let is_all = is_whole && rows.rows() < count;
    (rows, is_all)
}

fn is_number(row: Row, position: usize) -> bool {
    let text = row.text(position);
    let is_boolean = text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false");
    let is_written = || Marks::Unknown.read(&text).is_some() || in_plain_notation(&text).is_some();
    is_boolean || (text.contains(|c: char| c.is_ascii_digit()) && is_written())
}

fn is_name(row: Row, position: usize) -> bool {
    !is_number(row, position) && row.text(position).contains(char::is_alphabetic)
}

impl<'a> Top<'a> {
    fn new(start: &'a [u8], separator: Separator) -> Self {
        let rows = first_rows(start, Splitter::new(start, separator), 0, MAX_TITLE_ROWS + 1 + ROWS_COMPARED).0;
        Top { start, separator, rows }
    }

    fn candidates(&self) -> impl Iterator<Item = (usize, Row<'_>)> {
        self.rows.iter().take(MAX_TITLE_ROWS + 1).enumerate().filter(|(_, row)| row.filled() > 1)
    }

    fn below(&self, titles: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().skip(titles + 1).filter(|row| row.filled() > 1).take(ROWS_COMPARED)
    }

    fn known(&self, is_known: &dyn Fn(&[String]) -> bool) -> Option<Header> {
        let mut best: Option<(usize, Header)> = None;
        for (titles, row) in self.candidates() {
            if best.as_ref().is_none_or(|(filled, _)| row.filled() > *filled) && is_known(&self.headings(titles)) {
                let header = self.header(titles);
                // Any sentence has words, so here the rows must bear them out.
                if matches!(self.separator, Separator::Byte(_)) || self.fits(&header) {
                    best = Some((row.filled(), header));
                }
            }
        }
        best.map(|(_, header)| header)
    }

    /// The row with the most names, of those that have numbers under a name.
    fn any(&self) -> Option<Header> {
        let mut best: Option<(usize, Header)> = None;
        for (titles, row) in self.candidates() {
            let names: Vec<usize> = (0..row.len()).filter(|position| is_name(row, *position)).collect();
            if names.len() <= best.as_ref().map_or(0, |(most, _)| *most) {
                continue;
            }
            let header = self.header(titles);
            let shift = header.cells.len() as isize - row.len() as isize;
            let has_number = |below: Row| names.iter().any(|at| is_number(below, at.saturating_add_signed(shift)));
            let numbered = self.below(titles).filter(|below| has_number(*below)).count();
            // Among numbers, a word such as `failed` does not make a header.
            let is_first = titles == 0 || 2 * names.len() > row.filled();
            if numbered > 0 && is_first && self.fits(&header) && !self.is_title(titles, names.len()) {
                best = Some((names.len(), header));
            }
        }
        best.map(|(_, header)| header)
    }

    /// A title can have as many words as the table has columns, but then the header follows it, and is no row of units.
    fn is_title(&self, titles: usize, names: usize) -> bool {
        let is_header = |row: Row| {
            row.len() == names && (0..names).all(|at| is_name(row, at) && !row.text(at).starts_with(['(', '[']))
        };
        matches!(self.separator, Separator::Blanks(_)) && self.below(titles).next().is_some_and(is_header)
    }

    /// A first row of names, over no rows or over none with a number.
    fn alone(&self) -> Option<Header> {
        let (titles, row) = self.candidates().min_by_key(|(_, row)| Reverse(row.filled()))?;
        let names = (0..row.len()).filter(|position| is_name(row, *position)).count();
        (names == row.filled()).then(|| self.header(titles))
    }

    /// Whether at least half of the next rows are as wide as the header. The last may be cut short.
    fn fits(&self, header: &Header) -> bool {
        let named = header.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let below = self.rows.iter().skip(header.titles + 1).filter(|row| row.width() > 0).take(ROWS_COMPARED);
        let fitting = below.clone().filter(|row| row.len() >= named && row.width() <= header.cells.len());
        (header.spans.is_some() && named > 2) || 2 * fitting.count() >= below.count()
    }

    /// NumPy and gnuplot write the header as a comment.
    fn headings(&self, titles: usize) -> Vec<String> {
        let mut cells = self.rows.row(titles).texts();
        let is_spaced = matches!(self.separator, Separator::Blanks(_));
        match cells[0].strip_prefix(['#', '%']).map(str::to_owned) {
            Some(rest) if rest.is_empty() && is_spaced => _ = cells.remove(0),
            Some(rest) if cells[0].starts_with("# ") => cells[0] = rest.trim().to_owned(),
            _ => {}
        }
        cells
    }

    fn header(&self, titles: usize) -> Header {
        let mut cells = self.headings(titles);
        // R and pandas number the rows in a column that the header leaves out. An unquoted decimal comma looks the same.
        let counts_from = |first: usize| {
            let mut below = self.below(titles).enumerate();
            below.all(|(n, row)| row.width() == cells.len() + 1 && row.text(0) == (first + n).to_string())
        };
        let has_rows = self.below(titles).nth(1).is_some();
        let is_numbered = self.separator != Separator::Byte(b',') && has_rows && (counts_from(0) || counts_from(1));
        let spans = match self.separator {
            Separator::Blanks(gap) if !is_numbered => {
                let mut lines = lines(self.start).skip(titles);
                lines.next().and_then(|line| Spans::of(line, cells.len(), lines.take(ROWS_COMPARED), gap))
            }
            _ => None,
        };
        if is_numbered {
            cells.insert(0, String::new());
        }
        Header { separator: self.separator, titles, cells, spans }
    }
}

fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text)?);
        text = rest.strip_prefix(b"\r\n").unwrap_or(&rest[1..]);
        Some(line)
    })
}
