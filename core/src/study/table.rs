//! A parameter table, as in the paper's Table II: PARAMETER, MIN, MAX and PRECISION, saved by a spreadsheet.

use super::StudyFile;
use super::change::Change;
use super::error::{At, Problem, StudyError};
use crate::space::Value;
use crate::text::{Records, RecordsError, names, to_text};
use csv::ByteRecord;
use std::io::Read;

const MAX_ROWS: usize = 100_000;
/// Each column's accepted headings. Any other column, such as the paper's #VALUES, is passed over.
const NAME: &[&str] = &["parameter", "name", "parameter name"];
const MIN: &[&str] = &["min", "minimum"];
const MAX: &[&str] = &["max", "maximum"];
const STEP: &[&str] = &["precision", "step"];

#[derive(Debug, Clone)]
pub(super) struct TableRow {
    pub(super) name: String,
    pub(super) change: Change,
    pub(super) place: String,
}

impl StudyFile {
    /// The file that `parameter_table` names, from the study file's own folder. Pass it to
    /// [`StudyFile::read_parameter_table`] before resolving the study.
    pub fn parameter_table(&self) -> Option<&str> {
        self.contents.simulator.parameter_table.as_deref()
    }

    /// Reads the study's parameter table. `name` is what error messages call it.
    pub fn read_parameter_table(&mut self, name: &str, input: impl Read) -> Result<(), StudyError> {
        let column = |header: &[String], headings: &[&str]| {
            header.iter().position(|cell| headings.contains(&cell.to_lowercase().as_str()))
        };
        let mut records =
            Records::open(input, |row| [NAME, MIN, MAX, STEP].iter().all(|headings| column(row, headings).is_some()))
                .map_err(|error| match error {
                    RecordsError::NoHeader => {
                        Problem::Syntax("no row has the headings PARAMETER, MIN, MAX and PRECISION".into())
                    }
                    other => Problem::Syntax(format!("not a parameter table: {other}")),
                })
                .at(|| name.to_owned())?;
        self.notes.extend(records.notes.iter().map(|note| format!("{name}: {note}")));
        let notes_before = self.notes.len();
        let (header, mut row) = (records.header.clone(), ByteRecord::new());
        while records.next(&mut row).map_err(|error| Problem::Syntax(error.to_string())).at(|| name.to_owned())? {
            if self.notes.len() == notes_before && to_text(row.as_slice()).1 {
                self.notes.push(format!("{name}: {}", crate::text::GUESSED_ENCODING));
            }
            let place = format!("{name}, line {}", records.line());
            let text = |headings: &[&str]| {
                let cell = to_text(row.get(column(&header, headings)?)?).0;
                Some(cell.trim().to_owned()).filter(|cell| !cell.is_empty())
            };
            let value = |headings: &[&str]| {
                let read = |cell: String| match records.marks.read(&cell) {
                    Some(_) if records.marks.is_ambiguous(&cell) => Err(Problem::Syntax(format!(
                        "`{cell}` could be a decimal or thousands; write it without a separator, or with a fourth decimal place"
                    ))),
                    number => super::large_integers::check_text(&text(NAME).unwrap_or_default(), &cell)
                        .map(|()| number.map_or_else(|| Value::parse(&cell), Value::from)),
                };
                text(headings).map(read).transpose().at(|| place.clone())
            };
            if self.table.len() == MAX_ROWS {
                return Err(Problem::TooLarge("a parameter table is limited to 100,000 rows".into())).at(|| place);
            }
            if row.iter().skip(header.len()).any(|cell| !cell.trim_ascii().is_empty()) {
                return Err(Problem::Syntax(
                    "the row has more cells than the header; is a decimal comma unquoted?".into(),
                ))
                .at(|| place);
            }
            let (min, max, step) = (value(MIN)?, value(MAX)?, value(STEP)?);
            // A row with no figures is a heading over a group of parameters, or a footnote.
            if [&min, &max, &step].iter().all(|cell| cell.is_none()) {
                continue;
            }
            let name = text(NAME)
                .ok_or_else(|| Problem::Syntax("the row has no parameter name".into()))
                .at(|| place.clone())?;
            // Tables give a fixed parameter a precision of 0.
            let step = step.filter(|_| min != max);
            let (nominal, unit, description) = (value(&["nominal"])?, text(&["unit", "units"]), text(&["description"]));
            self.table.push(TableRow {
                name,
                change: Change { min, max, step, nominal, unit, description, ..Change::default() },
                place,
            });
        }
        if ends_with_a_total(&self.table) {
            self.table.pop();
        }
        if self.table.is_empty() {
            return Err(Problem::Syntax("the table has no parameters".into())).at(|| name.to_owned());
        }
        Ok(())
    }
}

/// A parameter may be called `total` too, so the last row must also hold the sum of the others' maxima.
fn ends_with_a_total(rows: &[TableRow]) -> bool {
    let Some((last, others @ [_, _, ..])) = rows.split_last() else { return false };
    let max = |row: &TableRow| row.change.max.as_ref().and_then(Value::as_number).unwrap_or(0.0);
    names::is_total(&last.name) && (others.iter().map(max).sum::<f64>() - max(last)).abs() <= 1e-9 * max(last).abs()
}
