//! A CSV trace: columns found by any of their usual headings, and rows that each hold a span of time.

use super::time::{Clock, Order, SERIAL_DAYS, order_shown_by};
use super::{MAX_RECORDS, Skipped, too_many};
use crate::text::{Marks, Records, RecordsError, to_text};
use csv::ByteRecord;

/// Headings are compared in lower case, without spaces or punctuation.
pub(super) type Headings = &'static [&'static str];

const DURATIONS: [(Headings, f64); 3] = [
    (
        &[
            "duration",
            "durations",
            "durationseconds",
            "durationsec",
            "runtime",
            "runtimes",
            "runtimeseconds",
            "seconds",
            "elapsed",
        ],
        1.0,
    ),
    (&["durationmin", "durationminutes", "runtimemin", "runtimeminutes", "minutes"], 60.0),
    (&["durationh", "durationhours", "runtimehours", "hours"], 3600.0),
];
const ENDS: Headings =
    &["logout", "logouttime", "logoff", "end", "endtime", "ended", "finish", "finishtime", "finished"];

/// Which columns a kind of trace has.
pub(super) struct Layout {
    /// When the record happens, and when the span begins that an end column closes.
    pub(super) time: Headings,
    pub(super) start: Headings,
    pub(super) required: Option<Headings>,
    pub(super) expected: &'static str,
}

/// A row with a time and a positive duration.
pub(super) struct Row<'a> {
    pub(super) time: i64,
    pub(super) seconds: f64,
    pub(super) marks: Marks,
    header: &'a [String],
    cells: &'a ByteRecord,
}

impl Row<'_> {
    /// The cell under one of these headings, unless there is none or it is empty.
    pub(super) fn text(&self, headings: Headings) -> Option<String> {
        cell(self.cells, column(self.header, headings))
    }
}

fn plain(header: &[String]) -> Vec<String> {
    header.iter().map(|heading| heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")).collect()
}

fn column(header: &[String], headings: Headings) -> Option<usize> {
    headings.iter().find_map(|heading| header.iter().position(|own| own == heading))
}

fn cell(row: &ByteRecord, column: Option<usize>) -> Option<String> {
    Some(to_text(row.get(column?)?).0.trim().to_owned()).filter(|cell| !cell.is_empty())
}

/// Passes each usable row to `take`, which may give a reason to skip it.
pub(super) fn read(
    bytes: &[u8],
    layout: &Layout,
    skipped: &mut Skipped,
    mut take: impl FnMut(Row<'_>) -> Result<(), &'static str>,
) -> Result<(), String> {
    let duration_in =
        |header: &[String]| DURATIONS.iter().find_map(|(headings, unit)| Some((column(header, headings)?, *unit)));
    let is_header = |cells: &[String]| {
        let (header, has) = (plain(cells), |header: &[String], headings| column(header, headings).is_some());
        let has_length = duration_in(&header).is_some() || (has(&header, layout.start) && has(&header, ENDS));
        has(&header, layout.time) && has_length && layout.required.is_none_or(|headings| has(&header, headings))
    };
    let open = || {
        Records::open(bytes, is_header).map_err(|error| match error {
            RecordsError::NoHeader => format!("no row has the headings {}", layout.expected),
            other => other.to_string(),
        })
    };
    let (mut records, mut row) = (open()?, ByteRecord::new());
    let (header, marks) = (plain(&records.header), records.marks);
    let ([time, start, end], duration) =
        ([layout.time, layout.start, ENDS].map(|headings| column(&header, headings)), duration_in(&header));
    let mut clock = Clock::new(date_order(open()?, &[time, start, end])?, marks);
    clock.counts_days = counts_days(open()?, time);
    for _ in 0..=MAX_RECORDS {
        if !records.next(&mut row).map_err(|error| format!("after line {}: {error}", records.line()))? {
            return Ok(());
        }
        let mut timestamp = |column| clock.timestamp(&cell(&row, column)?);
        let (at, between) =
            (timestamp(time), duration.is_none().then(|| Some((timestamp(end)? - timestamp(start)?) as f64)).flatten());
        let seconds =
            between.or_else(|| duration.and_then(|(column, unit)| clock.duration(&cell(&row, Some(column))?, unit)));
        let taken = match (at, seconds) {
            _ if row.iter().skip(header.len()).any(|cell| !cell.trim_ascii().is_empty()) => {
                Err("with more cells than the header")
            }
            (None, _) => Err("with no readable time"),
            (_, None) => Err("with no readable end or duration"),
            (_, Some(..=0.0)) => Err("with a duration of zero or less"),
            (Some(time), Some(seconds)) => take(Row { time, seconds, marks, header: &header, cells: &row }),
        };
        taken.unwrap_or_else(|reason| skipped.add(reason, records.line()));
    }
    Err(too_many())
}

/// A spreadsheet that has lost a column's format saves days with fractions. Read as seconds, they would all fall within a few hours.
fn counts_days(mut records: Records<'_>, column: Option<usize>) -> bool {
    let (mut row, mut has_fraction) = (ByteRecord::new(), false);
    while records.next(&mut row).unwrap_or(false) {
        let Some(text) = cell(&row, column) else { continue };
        match records.marks.read(&text) {
            Some(number) if SERIAL_DAYS.contains(&number) => has_fraction |= number.fract() != 0.0,
            _ => return false,
        }
    }
    has_fraction
}

/// Goes by the first date that allows only one order. With none, guessing would shuffle the days.
fn date_order(mut records: Records<'_>, columns: &[Option<usize>]) -> Result<Order, String> {
    let (mut row, mut ambiguous) = (ByteRecord::new(), None);
    while records.next(&mut row).unwrap_or(false) {
        for text in columns
            .iter()
            .filter(|column| column.and_then(|at| row.get(at)).is_some_and(|cell| cell.contains(&b'/')))
            .filter_map(|at| cell(&row, *at))
        {
            match order_shown_by(&text) {
                Some(Some(order)) => return Ok(order),
                Some(None) => _ = ambiguous.get_or_insert((records.line(), text)),
                None => {}
            }
        }
    }
    ambiguous.map_or(Ok(Order::DayFirst), |(line, text)| {
        Err(format!("on line {line}, `{text}` could have its day or its month first, and no other date tells; write dates as YYYY-MM-DD"))
    })
}
