//! Tells a table's runs from its other rows, and from a last one that is cut short.

use super::first_rows::{Sample, first_word, is_summary};
use super::layout::{Layout, Part};
use super::run_states::{is_unfinished, read_outcome};
use super::tools::Tool;
use crate::models::Status;
use crate::space::Value;
use crate::text::{Ending, Marks, Records, Row, counted};
use crate::tuples::{read_status, value_at};

/// Words that start a row of figures about the others, if they stand where a number should.
const STATISTICS: [&str; 7] = ["sum", "mean", "average", "median", "min", "max", "count"];

/// What a row of a file is.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Run,
    /// The last row, cut short.
    Torn,
    /// The header again, where files were joined end to end. It needs no remark.
    Header,
    /// A line that a person added.
    Aside,
    /// A trial without a final value.
    Unfinished,
}

/// Rows that have something in common: how many, and the first one's line.
#[derive(Default)]
pub(super) struct Tally(Option<(u64, u64)>);

impl Tally {
    pub(super) fn add(&mut self, line: u64) {
        self.0.get_or_insert((0, line)).0 += 1;
    }

    /// `sentence` is given the count of rows in words.
    pub(super) fn note(&self, sentence: impl Fn(String) -> String) -> Option<String> {
        self.0.map(|(count, line)| format!("{}, first on line {line}", sentence(counted(count, "row"))))
    }
}

pub(super) struct RowFilter {
    header: Vec<String>,
    marks: Marks,
    tool: &'static Tool,
    /// Cells after the last named one may be left off.
    pub(super) needed: usize,
    generation: Option<usize>,
    status: Option<usize>,
    /// The column that numbers the runs.
    counter: Option<usize>,
    inputs: Vec<usize>,
    /// Whether a run may have all of its inputs empty, as when each can be `None`.
    inputs_are_optional: bool,
    numeric: Vec<usize>,
    torn: Option<u64>,
    asides: Tally,
    unfinished: Tally,
}

impl RowFilter {
    pub(super) fn new(records: &Records, layout: &Layout, sample: &Sample) -> RowFilter {
        let is_numeric = |at: &usize| sample.columns[*at].is_numeric() && !sample.columns[*at].numbers.is_empty();
        let counters = [Part::Trial, Part::Evaluation, Part::Individual, Part::Generation];
        let inputs = layout.positions(Part::Input);
        let is_optional = |own: &usize| {
            let is_filled = |row: Row, at: &usize| !row.text(*at).is_empty();
            records.sample.iter().any(|row| !is_filled(row, own) && inputs.iter().any(|at| is_filled(row, at)))
        };
        RowFilter {
            header: records.header.clone(),
            marks: records.marks,
            tool: layout.tool,
            needed: layout.headings.iter().rposition(|own| own.part != Part::Unnamed).map_or(0, |last| last + 1),
            generation: layout.position(Part::Generation),
            status: layout.position(Part::Status),
            counter: counters.into_iter().find_map(|part| layout.position(part)),
            inputs_are_optional: layout.tool.has_conditions || inputs.iter().all(is_optional),
            inputs,
            numeric: (0..sample.columns.len()).filter(is_numeric).collect(),
            torn: None,
            asides: Tally::default(),
            unfinished: Tally::default(),
        }
    }

    /// Whether the row is a run. Any other is counted for the notes.
    pub(super) fn admits(&mut self, row: Row, line: u64, ending: Ending) -> bool {
        let kind = self.kind_of(row, ending);
        match kind {
            Kind::Torn => self.torn = Some(line),
            Kind::Aside => self.asides.add(line),
            Kind::Unfinished => self.unfinished.add(line),
            Kind::Run | Kind::Header => {}
        }
        kind == Kind::Run
    }

    fn kind_of(&self, row: Row, ending: Ending) -> Kind {
        if ending == Ending::OpenQuote || (ending == Ending::FileEnd && self.is_cut_short(row)) {
            return Kind::Torn;
        }
        if self.is_header(row) {
            return Kind::Header;
        }
        let is_aside = if self.tool.is_tuple_file { self.is_aside_in_tuples(row) } else { self.is_aside(row) };
        if is_aside {
            return Kind::Aside;
        }
        if self.tool.writes_unfinished && self.status.is_some_and(|at| is_unfinished(&row.text(at))) {
            return Kind::Unfinished;
        }
        Kind::Run
    }

    /// A run that was killed while writing leaves a row without all of its cells or its status.
    fn is_cut_short(&self, row: Row) -> bool {
        let last = self.needed - 1;
        let lacks_cells = row.len() <= last;
        let ends_in_zeros = || row.cell(row.len() - 1).ends_with(&[0]);
        lacks_cells || ends_in_zeros() || (self.status == Some(last) && self.is_part_of_a_status(&row.text(last)))
    }

    fn is_part_of_a_status(&self, text: &str) -> bool {
        if self.tool.is_tuple_file {
            Status::ALL.iter().any(|status| status.name().starts_with(text) && status.name() != text)
        } else {
            read_outcome(text).is_none() && !is_unfinished(text)
        }
    }

    fn is_header(&self, row: Row) -> bool {
        // A file that is joined on may bring its byte-order mark along.
        let same = |at: usize| row.text(at).trim_start_matches('\u{feff}').trim_matches('"') == self.header[at];
        (0..self.needed).rev().all(same)
    }

    /// A line that a person added, such as a total.
    fn is_aside_in_tuples(&self, row: Row) -> bool {
        let Some(generation) = self.generation else { return false };
        !row.text(generation).starts_with(|c: char| c.is_numeric() || c == '-')
            && self.status.is_none_or(|at| read_status(&row.text(at)).is_none())
    }

    /// The same in any table, where there may also be units, rules and comments.
    fn is_aside(&self, row: Row) -> bool {
        let value = |at: usize| value_at(row, at, self.marks);
        let is_number = |at: usize| matches!(value(at), Some(Value::Number(_)));
        if let Some(counter) = self.counter {
            return !is_number(counter) && (row.filled() < self.needed || !self.inputs.iter().any(|at| is_number(*at)));
        }
        if is_number(0) && row.len() >= self.needed && self.inputs.iter().any(|at| !row.cell(*at).is_empty()) {
            return false;
        }
        let (position, word) = first_word(row);
        let is_comment = word.starts_with("# ") && row.len() != self.needed;
        let is_statistic = STATISTICS.contains(&word.as_str()) && self.numeric.contains(&position);
        let has_no_inputs = || self.inputs.len() > 1 && self.inputs.iter().all(|at| row.text(*at).is_empty());
        let has_no_numbers = || self.numeric.len() > 1 && !self.numeric.iter().any(|at| is_number(*at));
        let has_words = || self.numeric.iter().any(|at| value(*at).is_some()) || row.filled() == 1;
        let is_rule = || row.cells().flatten().all(|byte| b"-=+:| ".contains(byte));
        is_summary(row)
            || is_comment
            || is_statistic
            || (!self.inputs_are_optional && has_no_inputs())
            || (has_no_numbers() && has_words())
            || is_rule()
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let what = if self.tool.is_tuple_file {
            "with neither a generation nor a status"
        } else {
            "that held no run, such as a total or units"
        };
        let notes = [
            self.torn.map(|line| format!("the last row (line {line}) is cut short, and was left out")),
            self.asides.note(|rows| format!("left out {rows} {what}")),
            self.unfinished.note(|rows| format!("left out {rows} of pruned, running or waiting trials")),
        ];
        notes.into_iter().flatten()
    }
}
