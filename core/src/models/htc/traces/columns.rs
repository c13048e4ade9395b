//! A trace's columns, found by any of their usual headings.

use crate::text::to_text;
use csv::ByteRecord;

/// Headings are compared in lower case, without spaces or punctuation.
pub(super) type Headings = &'static [&'static str];

pub(super) struct Columns(Vec<String>);

impl Columns {
    pub(super) fn of(header: &[String]) -> Columns {
        Columns(header.iter().map(|heading| plain(heading)).collect())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn find(&self, headings: Headings) -> Option<usize> {
        headings.iter().find_map(|heading| self.0.iter().position(|own| own == heading))
    }

    pub(super) fn has(&self, headings: Headings) -> bool {
        self.find(headings).is_some()
    }

    /// Whether the headings are those of Slurm's `sacct`.
    pub(super) fn is_sacct(&self) -> bool {
        self.has(&["submit"])
            && self.has(&["jobid", "jobidraw", "jobname"])
            && self.has(&["elapsed", "elapsedraw", "end"])
    }
}

pub(super) fn plain(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// A cell's text, unless there is none or it is empty.
pub(super) fn cell(row: &ByteRecord, column: Option<usize>) -> Option<String> {
    Some(to_text(row.get(column?)?).0.trim().to_owned()).filter(|cell| !cell.is_empty())
}
