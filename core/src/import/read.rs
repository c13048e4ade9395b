//! The one reader of results: tuple files, other tools' tables and plain ones, however they were saved.

use super::Reading;
use super::first_rows::Sample;
use super::last_steps::{LastSteps, Steps};
use super::layout::{Layout, Part};
use super::row_filter::RowFilter;
use super::table_builder::TableBuilder;
use super::tools::{Tool, ema_archive, wandb};
use crate::sorting::SharedSort;
use crate::text::{Batch, MAX_ROW_BYTES, Opened, Records, RecordsError};
use crate::tuples::{BATCH_ROWS, Problem, Table, TupleError, check_size};
use std::io::{Cursor, Read};

impl Table {
    /// Reads a tuple file, or any table that shows its objective. `name` is what messages and charts call it.
    pub fn read(name: &str, input: impl Read) -> Result<Table, TupleError> {
        Table::read_with(name, input, &Reading::default())
    }

    /// The same, with the user's word on the columns. [`Problem::UnclearObjective`] comes from the
    /// start of a text file alone, so asking and reading again costs little.
    pub fn read_with(name: &str, mut input: impl Read, reading: &Reading) -> Result<Table, TupleError> {
        read(name, &mut input, reading).map_err(|Fault { line, problem }| TupleError {
            place: line.map_or_else(|| name.to_owned(), |line| format!("{name}, line {line}")),
            problem,
        })
    }
}

struct Fault {
    line: Option<u64>,
    problem: Problem,
}

impl<P: Into<Problem>> From<P> for Fault {
    fn from(problem: P) -> Fault {
        Fault { line: None, problem: problem.into() }
    }
}

fn on(line: u64) -> impl Fn(Problem) -> Fault {
    move |problem| Fault { line: Some(line), problem }
}

fn read(name: &str, input: &mut dyn Read, reading: &Reading) -> Result<Table, Fault> {
    let (mut input, mut notes) = (Opened::new(input)?, Vec::new());
    if ema_archive::is_archive(&input.start) {
        input = Opened::new(Cursor::new(ema_archive::joined(input.whole(), &mut notes)?))?;
    }
    let mut records = open(input, reading)?;
    notes.append(&mut records.notes);
    if wandb::has_dictionaries(&records) {
        records = open(Opened::new(Cursor::new(wandb::to_json_lines(records)?))?, reading)?;
    }
    check_size(0, records.header.len())?;
    let tool = Tool::of(&records.header);
    let sample = if tool.is_tuple_file { Sample::default() } else { Sample::of(&records) };
    let mut layout = Layout::of(&records, tool, &sample)?;
    let (steps, run_number) = (layout.steps.clone(), layout.position(Part::Individual));
    let objectives = layout.settle_columns(reading, &sample)?;

    let filter = RowFilter::new(&records, &layout, &sample);
    let builder = TableBuilder::new(layout, objectives, records.marks, filter.needed, reading);
    let mut reader = Reader { records, filter, builder, batch: Batch::default() };
    match steps {
        Some(steps) => notes.extend(reader.take_last_steps(steps, run_number)?),
        None => reader.take_all()?,
    }
    reader.builder.fill(&mut reader.batch);
    Ok(reader.builder.finish(name, notes.into_iter().chain(reader.filter.notes()), &reading.conditional))
}

fn is_known(header: &[String]) -> bool {
    Tool::recognising(header).is_some()
}

fn open<'a>(input: Opened<'a>, reading: &Reading) -> Result<Records<'a>, Problem> {
    let text = input.into_text(reading.sheet.as_deref(), &is_known);
    text.and_then(|text| Records::open_any(text, is_known)).map_err(|error| match error {
        RecordsError::Io(error) => error.into(),
        RecordsError::NoHeader => Problem::NotTuples("no row near the top names two or more columns".into()),
        RecordsError::Parquet | RecordsError::Sqlite => Problem::Mismatch(error.to_string()),
        other => Problem::NotTuples(other.to_string()),
    })
}

/// Whether these first lines of a file have the headings of results that a known tool wrote.
pub fn is_table_of_a_known_tool(start: &[u8]) -> bool {
    Records::open(start, is_known).is_ok()
}

struct Reader<'a> {
    records: Records<'a>,
    filter: RowFilter,
    builder: TableBuilder,
    batch: Batch,
}

impl Reader<'_> {
    /// Adds the next run to the batch, and gives its line.
    fn next_run(&mut self) -> Result<Option<u64>, Fault> {
        while self.records.add_next(&mut self.batch).map_err(|error| on(self.records.line() + 1)(error.into()))? {
            if self.filter.admits(self.batch.last(), self.records.line(), self.records.ending()) {
                return Ok(Some(self.records.line()));
            }
            self.batch.pop();
        }
        Ok(None)
    }

    /// Gives the batch's last row to the table.
    fn take(&mut self, line: u64) -> Result<(), Fault> {
        if !self.builder.begin_row(self.batch.last(), line).map_err(on(line))? {
            self.batch.pop();
        }
        if self.batch.rows() == BATCH_ROWS || self.batch.bytes() as u64 > MAX_ROW_BYTES {
            self.builder.fill(&mut self.batch);
        }
        Ok(())
    }

    fn take_all(&mut self) -> Result<(), Fault> {
        while let Some(line) = self.next_run()? {
            self.take(line)?;
        }
        Ok(())
    }

    /// The runs are put in the order of their numbers, if a column has those.
    fn take_last_steps(&mut self, steps: Steps, run_number: Option<usize>) -> Result<Option<String>, Fault> {
        let (step, marks) = (steps.step, self.records.marks);
        let mut lasts = LastSteps::new(steps, marks);
        while let Some(line) = self.next_run()? {
            let row = self.batch.last();
            self.builder.check_length(row).and_then(|()| check_size(lasts.runs(), row.len())).map_err(on(line))?;
            lasts.add(row, self.builder.step(row, step).map_err(on(line))?, line);
            self.batch.clear();
        }
        let (note, mut runs) = (lasts.note(), lasts.finish());
        runs.shared_sort_by_key(|last| Some(marks.read_plain(&last.cells[run_number?])? as u64));
        for last in runs {
            self.batch.push(&last.cells);
            self.take(last.line)?;
        }
        Ok(note)
    }
}
