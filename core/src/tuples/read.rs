//! The one reader of tuple files, also as spreadsheets and other tools save them again.

use super::escape::{read_cell, read_status, unescape};
use super::table::Source;
use super::{Cells, Column, Problem, Role, RowId, Table, TupleError};
use crate::models::Status;
use crate::space::Value;
use crate::study::{Direction, Objective};
use crate::text::{Marks, Records, RecordsError, counted, grouped, to_text};
use csv::ByteRecord;
use std::collections::HashSet;
use std::io::Read;

impl Table {
    /// Reads a tuple file. `name` is what messages and charts call it.
    pub fn read(name: &str, input: impl Read) -> Result<Table, TupleError> {
        let in_file = |problem: Problem| TupleError { place: name.to_owned(), problem };
        let mut records = Records::open(input, is_header).map_err(|error| match error {
            RecordsError::Io(error) => in_file(error.into()),
            RecordsError::NoHeader => {
                in_file(Problem::NotTuples("no header names an objective as max:NAME or min:NAME".into()))
            }
            other => in_file(Problem::NotTuples(other.to_string())),
        })?;
        let mut builder = Builder::new(&records.header, records.marks).map_err(in_file)?;
        let on_line = |line: u64, problem: Problem| TupleError { place: format!("{name}, line {line}"), problem };
        let mut row = ByteRecord::new();
        while records.next(&mut row).map_err(|error| on_line(records.line() + 1, error.into()))? {
            if records.stopped_mid_row() && builder.is_cut_short(&row) {
                builder.notes.push(format!("the last row (line {}) is cut short, and was left out", records.line()));
            } else if !builder.is_aside(&row, records.line()) {
                builder.add(&row).map_err(|problem| on_line(records.line(), problem))?;
            }
        }
        Ok(builder.finish(name))
    }
}

fn is_header(cells: &[String]) -> bool {
    cells.len() > 1 && cells.iter().any(|cell| Objective::parse(cell).is_some())
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Field {
    Generation,
    Individual,
    Seed,
    Status,
    Column(usize),
    /// Such as the row numbers that pandas and R add.
    Unnamed,
}

/// The cells that a column has already had, so that most are matched and not parsed.
#[derive(Default)]
struct SeenCells(Vec<(Box<[u8]>, u8)>);

struct Builder {
    header: Vec<String>,
    fields: Vec<Field>,
    /// Cells after the last named one may be left off.
    needed: usize,
    marks: Marks,
    columns: Vec<Column>,
    seen: Vec<SeenCells>,
    ids: Vec<RowId>,
    seeds: Vec<Option<u32>>,
    statuses: Vec<Status>,
    guessed_encoding: bool,
    asides: Vec<u64>,
    notes: Vec<String>,
}

impl Builder {
    const MAX_SEEN: usize = 16;

    fn new(header: &[String], marks: Marks) -> Result<Builder, Problem> {
        let (mut fields, mut columns, mut names) = (Vec::new(), Vec::new(), HashSet::new());
        for cell in header {
            let lower = cell.to_lowercase();
            let mut column = |name: &str, role| {
                columns.push(Column { name: name.to_owned(), role, cells: Cells::default() });
                Field::Column(columns.len() - 1)
            };
            let field = match (lower.as_str(), Objective::parse(cell), cell.split_once(':')) {
                ("" | "unnamed: 0", ..) => Field::Unnamed,
                ("generation", ..) => Field::Generation,
                ("individual", ..) => Field::Individual,
                ("seed", ..) => Field::Seed,
                ("status", ..) => Field::Status,
                (_, Some(objective), _) => column(&objective.metric, Role::Objective(objective.direction)),
                (_, _, Some((prefix, name))) if prefix.trim().eq_ignore_ascii_case("out") => {
                    column(name.trim(), Role::Metric)
                }
                _ => column(unescape(cell), Role::Parameter),
            };
            if field != Field::Unnamed && !names.insert(lower) {
                return Err(Problem::RepeatedColumn(cell.clone()));
            }
            fields.push(field);
        }
        Ok(Builder {
            header: header.to_vec(),
            needed: fields.iter().rposition(|field| *field != Field::Unnamed).map_or(0, |last| last + 1),
            fields,
            marks,
            seen: columns.iter().map(|_| SeenCells::default()).collect(),
            columns,
            ids: Vec::new(),
            seeds: Vec::new(),
            statuses: Vec::new(),
            guessed_encoding: false,
            asides: Vec::new(),
            notes: Vec::new(),
        })
    }

    /// A run that was killed while writing leaves a row without all of its cells or its status.
    fn is_cut_short(&self, row: &ByteRecord) -> bool {
        let last = self.needed - 1;
        let is_part = |cell: &[u8]| {
            Status::ALL.iter().any(|s| s.name().as_bytes().strip_prefix(cell).is_some_and(|rest| !rest.is_empty()))
        };
        row.get(last).is_none_or(|cell| self.fields[last] == Field::Status && is_part(cell))
    }

    /// Whether a row is no run, but a repeated header or a line that a person added, such as a total.
    fn is_aside(&mut self, row: &ByteRecord, line: u64) -> bool {
        let Some(position) = self.fields.iter().position(|field| *field == Field::Generation) else { return false };
        let cell = to_text(row.get(position).unwrap_or_default()).0;
        if cell.trim().eq_ignore_ascii_case("generation") {
            // Files that were joined end to end need no remark.
            return row.iter().map(|cell| to_text(cell).0.trim().to_owned()).eq(self.header.iter().cloned());
        }
        let has_status = || {
            let status = self.fields.iter().position(|field| *field == Field::Status);
            status.and_then(|status| row.get(status)).is_some_and(|cell| read_status(&to_text(cell).0).is_some())
        };
        let is_aside = !cell.trim_start().starts_with(|c: char| c.is_numeric() || c == '-') && !has_status();
        if is_aside {
            self.asides.push(line);
        }
        is_aside
    }

    fn add(&mut self, row: &ByteRecord) -> Result<(), Problem> {
        if row.len() < self.needed || row.iter().skip(self.fields.len()).any(|cell| !cell.trim_ascii().is_empty()) {
            return Err(Problem::RowLength { found: row.len(), expected: self.needed });
        }
        let rows = self.ids.len() + 1;
        if rows > Table::MAX_ROWS || rows as u64 * self.fields.len() as u64 > Table::MAX_CELLS {
            let (rows, cells) = (grouped(Table::MAX_ROWS as u64), grouped(Table::MAX_CELLS));
            return Err(Problem::TooLarge(format!("a tuple file is limited to {rows} rows and {cells} cells")));
        }
        let (mut id, mut seed, mut status) = (RowId { generation: 1, individual: rows as u32 }, None, Status::Ok);
        for (position, cell) in row.iter().enumerate().take(self.needed) {
            match self.fields[position] {
                Field::Column(column) => self.add_cell(column, position, cell)?,
                Field::Generation => id.generation = self.whole(position, cell)?,
                Field::Individual => id.individual = self.whole(position, cell)?,
                // Only replaying needs the seed, and says so if it is missing.
                Field::Seed => seed = self.whole(position, cell).ok(),
                Field::Status => {
                    let expected = "ok, truncated, timeout or error";
                    status = read_status(&to_text(cell).0).ok_or_else(|| self.bad_cell(position, expected, cell))?;
                }
                Field::Unnamed => {}
            }
        }
        self.ids.push(id);
        self.seeds.push(seed);
        self.statuses.push(status);
        Ok(())
    }

    fn add_cell(&mut self, column: usize, position: usize, cell: &[u8]) -> Result<(), Problem> {
        let seen = self.seen[column].0.iter().find(|(bytes, _)| bytes.len() == cell.len() && bytes.iter().eq(cell));
        if seen.is_some_and(|(_, code)| self.columns[column].cells.push_code(*code)) {
            return Ok(());
        }
        let (text, guessed) = to_text(cell);
        self.guessed_encoding |= guessed;
        let value = read_cell(&text, self.marks);
        if matches!((self.columns[column].role, &value), (Role::Objective(_), Some(Value::Text(_)))) {
            return Err(self.bad_cell(position, "a number or empty", cell));
        }
        let seen = &mut self.seen[column].0;
        match self.columns[column].cells.push(value) {
            Some(code) if seen.len() < Self::MAX_SEEN => seen.push((cell.into(), code)),
            Some(_) => {}
            None => seen.clear(),
        }
        Ok(())
    }

    fn whole(&self, position: usize, cell: &[u8]) -> Result<u32, Problem> {
        let number = read_cell(&to_text(cell).0, self.marks).and_then(|value| value.as_integer());
        number.and_then(|number| number.try_into().ok()).ok_or_else(|| self.bad_cell(position, "a whole number", cell))
    }

    fn bad_cell(&self, position: usize, expected: &str, cell: &[u8]) -> Problem {
        let found = to_text(cell).0.chars().take(60).collect();
        Problem::BadCell { column: self.header[position].clone(), expected: expected.to_owned(), found }
    }

    fn finish(mut self, name: &str) -> Table {
        if self.guessed_encoding {
            self.notes.push(crate::text::GUESSED_ENCODING.into());
        }
        if let Some(first) = self.asides.first() {
            let count = counted(self.asides.len() as u64, "row");
            self.notes.push(format!("left out {count} with neither a generation nor a status, first on line {first}"));
        }
        for column in self.columns.iter().filter(|column| column.role == Role::Parameter) {
            self.notes.extend(stray_cells(column, &self.ids));
        }
        let direction = self.columns.iter().find_map(|column| match column.role {
            Role::Objective(direction) => Some(direction),
            _ => None,
        });
        let source =
            Source { name: name.to_owned(), rows: 0..self.ids.len(), direction: direction.unwrap_or(Direction::Max) };
        let notes = self.notes.iter().map(|note| format!("{name}: {note}")).collect();
        Table {
            sources: vec![source],
            ids: self.ids,
            columns: self.columns,
            seeds: self.seeds,
            statuses: self.statuses,
            notes,
        }
    }
}

/// A search gives every parameter a value, so a gap means that the file was edited.
fn stray_cells(column: &Column, ids: &[RowId]) -> Option<String> {
    if matches!(&column.cells, Cells::Few { levels, .. } if !levels.contains(&None)) {
        return None;
    }
    let mut missing = (0..ids.len()).filter(|row| column.cells.get(*row).is_none());
    let first = ids[missing.next()?];
    Some(format!(
        "{} has no value in {}, first in row {first}",
        column.name,
        counted(1 + missing.count() as u64, "row")
    ))
}
