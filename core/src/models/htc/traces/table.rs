//! A trace as a table, whose rows each hold a span of time or an event.

use super::columns::{Columns, Headings, cell};
use super::events::{self, Event, Kind};
use super::time::{Clock, Order, SERIAL_DAYS, order_shown_by};
use super::{Skipped, too_many};
use crate::text::names::is_total;
use crate::text::{Marks, Records, RecordsError, to_text};
use csv::ByteRecord;
use std::collections::BTreeMap;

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
            "elapsedraw",
            "executiontime",
            "remotewallclocktime",
            "resourcesusedwalltime",
        ],
        1.0,
    ),
    (&["durationmin", "durationminutes", "runtimemin", "runtimeminutes", "minutes"], 60.0),
    (&["durationh", "durationhours", "runtimehours", "hours"], 3600.0),
];
const ENDS: Headings =
    &["logout", "logouttime", "logoff", "end", "endtime", "ended", "finish", "finishtime", "finished"];
const EVENT: Headings = &["event", "eventtype", "action", "activity", "eventid", "type", "status", "state"];
const EVENT_TIME: Headings = &["time", "timestamp", "datetime", "eventtime", "timecreated", "when", "date"];
/// A log may have the day in one column, and the time of day in another.
const DATE: Headings = &["date", "day"];
pub(super) const CLUSTER: Headings = &["cluster", "room", "lab", "location"];

/// Which columns a kind of trace has.
pub(super) struct Layout {
    /// When the record happens, and when the span begins that an end column closes.
    pub(super) time: Headings,
    pub(super) start: Headings,
    /// What a row is about. A log of events must say so, and any table if it `needs_subject`.
    pub(super) subject: Headings,
    pub(super) needs_subject: bool,
    pub(super) most_rows: usize,
    pub(super) expected: &'static str,
}

impl Layout {
    fn has_spans(&self, columns: &Columns) -> bool {
        let has_length = duration_in(columns).is_some() || (columns.has(self.start) && columns.has(ENDS));
        columns.has(self.time) && has_length && (!self.needs_subject || columns.has(self.subject))
    }

    fn is_header(&self, cells: &[String]) -> bool {
        let columns = Columns::of(cells);
        self.has_spans(&columns) || [EVENT_TIME, EVENT, self.subject].into_iter().all(|own| columns.has(own))
    }
}

/// The column, and the seconds in its unit.
fn duration_in(columns: &Columns) -> Option<(usize, f64)> {
    DURATIONS.iter().find_map(|(headings, unit)| Some((columns.find(headings)?, *unit)))
}

/// A row with a time and a positive duration.
pub(super) struct Row<'a> {
    pub(super) time: i64,
    pub(super) seconds: f64,
    pub(super) marks: Marks,
    columns: &'a Columns,
    cells: &'a ByteRecord,
}

impl Row<'_> {
    /// The cell under one of these headings, unless there is none or it is empty.
    pub(super) fn text(&self, headings: Headings) -> Option<String> {
        cell(self.cells, self.columns.find(headings))
    }
}

/// Takes a row, or gives the reason to skip it.
type Take<'a> = dyn FnMut(Row<'_>) -> Result<(), &'static str> + 'a;

pub(super) struct Trace<'a> {
    bytes: &'a [u8],
    layout: &'a Layout,
    pub(super) columns: Columns,
    marks: Marks,
}

impl<'a> Trace<'a> {
    pub(super) fn open(bytes: &'a [u8], layout: &'a Layout) -> Result<Trace<'a>, String> {
        let records = records(bytes, layout)?;
        Ok(Trace { bytes, layout, columns: Columns::of(&records.header), marks: records.marks })
    }

    /// Whether any cell under these headings passes the test.
    pub(super) fn has_cell(&self, headings: Headings, test: impl Fn(&str) -> bool) -> Result<bool, String> {
        let (mut records, mut row, column) =
            (records(self.bytes, self.layout)?, ByteRecord::new(), self.columns.find(headings));
        while column.is_some() && records.next(&mut row).unwrap_or(false) {
            if cell(&row, column).is_some_and(|text| test(&text)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Passes each usable span to `take`, which may give a reason to skip it.
    pub(super) fn read(
        &self,
        skipped: &mut Skipped,
        mut take: impl FnMut(Row<'_>) -> Result<(), &'static str>,
    ) -> Result<(), String> {
        if self.layout.has_spans(&self.columns) {
            self.read_spans(skipped, &mut take)
        } else {
            self.read_events(skipped, &mut take)
        }
    }

    fn read_spans(&self, skipped: &mut Skipped, take: &mut Take<'_>) -> Result<(), String> {
        let [time, start, end] = [self.layout.time, self.layout.start, ENDS].map(|own| self.columns.find(own));
        let (duration, date) = (duration_in(&self.columns), self.columns.find(DATE));
        check_marks(&records(self.bytes, self.layout)?, &[time, start, end, duration.map(|(column, _)| column)])?;
        let mut clock = self.clock(&[time, start, end, date])?;
        self.each_row(skipped, &mut |cells, _| {
            let mut timestamp = |column| moment(&mut clock, cells, column, date);
            let time = timestamp(time).ok_or("with no readable time")?;
            let seconds = match duration {
                Some((column, unit)) => cell(cells, Some(column)).and_then(|text| clock.duration(&text, unit)),
                None => timestamp(end).zip(timestamp(start)).map(|(end, start)| (end - start) as f64),
            };
            match seconds.ok_or("with no readable end or duration")? {
                ..=0.0 => Err("with a duration of zero or less"),
                seconds => take(Row { time, seconds, marks: self.marks, columns: &self.columns, cells }),
            }
        })
    }

    fn read_events(&self, skipped: &mut Skipped, take: &mut Take<'_>) -> Result<(), String> {
        let [time, date, event, subject, cluster] =
            [EVENT_TIME, DATE, EVENT, self.layout.subject, CLUSTER].map(|own| self.columns.find(own));
        let mut clock = self.clock(&[time, date])?;
        // Each subject's first row, which has its other facts, and its events.
        let mut logs: BTreeMap<(Option<String>, String), (ByteRecord, Vec<Event>)> = BTreeMap::new();
        self.each_row(skipped, &mut |cells, line| {
            let time = moment(&mut clock, cells, time, date).ok_or("with no readable time")?;
            let kind = cell(cells, event).and_then(|word| Kind::of(&word)).ok_or("for another kind of event")?;
            let key = (cell(cells, cluster), cell(cells, subject).ok_or("with no computer or job")?);
            logs.entry(key).or_insert_with(|| (cells.clone(), Vec::new())).1.push(Event { time, kind, line });
            Ok(())
        })?;
        for (cells, events) in logs.into_values() {
            for events::Span { time, seconds, line } in events::pair(events, skipped) {
                let row =
                    Row { time, seconds: seconds as f64, marks: self.marks, columns: &self.columns, cells: &cells };
                take(row).unwrap_or_else(|reason| skipped.add(reason, line));
            }
        }
        Ok(())
    }

    /// `take` is given each row's cells and its line.
    fn each_row(
        &self,
        skipped: &mut Skipped,
        take: &mut dyn FnMut(&ByteRecord, u64) -> Result<(), &'static str>,
    ) -> Result<(), String> {
        let (mut records, mut row) = (records(self.bytes, self.layout)?, ByteRecord::new());
        for _ in 0..=self.layout.most_rows {
            if !records.next(&mut row).map_err(|error| format!("after line {}: {error}", records.line()))? {
                return Ok(());
            }
            if row.iter().skip(self.columns.len()).any(|cell| !cell.trim_ascii().is_empty()) {
                skipped.add("with more cells than the header", records.line());
            } else if row.iter().find(|cell| !cell.is_empty()).is_some_and(|first| is_total(&to_text(first).0)) {
                skipped.add("with a total", records.line());
            // `sacct` rules off its headings.
            } else if !row.as_slice().iter().all(|byte| b"- ".contains(byte)) {
                take(&row, records.line()).unwrap_or_else(|reason| skipped.add(reason, records.line()));
            }
        }
        Err(too_many(self.layout.most_rows))
    }

    /// For the times in these columns, of which the first says when a record happens.
    fn clock(&self, columns: &[Option<usize>]) -> Result<Clock, String> {
        let mut clock = Clock::new(date_order(records(self.bytes, self.layout)?, columns)?, self.marks);
        // Batsim counts seconds, with fractions.
        let is_batsim = self.columns.has(&["workloadname"]);
        clock.counts_days = !is_batsim && counts_days(records(self.bytes, self.layout)?, columns[0]);
        clock.has_minutes_and_seconds = self.columns.is_sacct();
        Ok(clock)
    }
}

fn records<'a>(bytes: &'a [u8], layout: &Layout) -> Result<Records<'a>, String> {
    Records::open(bytes, |cells| layout.is_header(cells)).map_err(|error| match error {
        RecordsError::NoHeader => format!("no row has the headings {}", layout.expected),
        other => other.to_string(),
    })
}

/// Refuses `1,200` where nothing says whether it is 1.2 or 1200.
fn check_marks(records: &Records<'_>, columns: &[Option<usize>]) -> Result<(), String> {
    let mut cells = records.sample.iter().flat_map(|row| columns.iter().flatten().map(move |at| row.text(*at)));
    match cells.find(|cell| (records.is_european || cell.contains(',')) && records.marks.is_ambiguous(cell)) {
        Some(cell) => Err(format!("`{cell}` could be a decimal or thousands; write the numbers without grouping")),
        None => Ok(()),
    }
}

fn moment(clock: &mut Clock, cells: &ByteRecord, column: Option<usize>, date: Option<usize>) -> Option<i64> {
    let text = cell(cells, column)?;
    clock
        .timestamp(&text)
        .or_else(|| clock.timestamp(&format!("{} {text}", cell(cells, date)?.trim_end_matches(" 00:00:00"))))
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
