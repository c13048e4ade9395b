//! JSON lines, and JSON documents that hold a list of records or a column for each key.

use super::{check_length, read_all, write_cell};
use crate::text::records::Opened;
use crate::text::{MAX_ROW_BYTES, quote_unusual_numbers, to_text};
use serde_json::{Map, Value};
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read};

pub(super) fn is_json(start: &[u8]) -> bool {
    let start = after_remarks(start);
    let in_list = start.strip_prefix(b"[").map_or(start, <[u8]>::trim_ascii_start);
    in_list.strip_prefix(b"{").is_some_and(|rest| matches!(rest.trim_ascii_start(), [b'"' | b'}', ..]))
}

/// People put comments and Markdown's fences around JSON.
fn is_remark(line: &[u8]) -> bool {
    line.trim_ascii().is_empty() || matches!(line.trim_ascii(), [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
}

fn after_remarks(text: &[u8]) -> &[u8] {
    let remarks = text.split_inclusive(|byte| *byte == b'\n').take_while(|line| is_remark(line));
    text[remarks.map(<[u8]>::len).sum()..].trim_ascii()
}

pub(super) fn to_csv(input: Opened<'_>, notes: &mut Vec<String>) -> io::Result<Vec<u8>> {
    let mut lines = after_remarks(&input.start).split(|byte| *byte == b'\n');
    let is_by_line = lines.next().is_some_and(|first| parse_line(first).is_ok()) && lines.next().is_some();
    let mut rows = Rows::default();
    if is_by_line {
        read_lines(&mut BufReader::new(input.whole()), &mut rows, notes)?;
    } else {
        records_in(&read_all(input.whole())?)?.iter().try_for_each(|record| rows.add(record))?;
    }
    rows.finish()
}

fn parse_line(line: &[u8]) -> serde_json::Result<Map<String, Value>> {
    serde_json::from_slice(line)
        .or_else(|_| serde_json::from_str(&quote_unusual_numbers(to_text(line).0.trim_matches(['\u{feff}', '\0']))))
}

fn read_lines(input: &mut dyn BufRead, rows: &mut Rows, notes: &mut Vec<String>) -> io::Result<()> {
    let (mut line, mut number) = (Vec::new(), 0);
    while input.take(MAX_ROW_BYTES).read_until(b'\n', &mut line)? > 0 {
        number += 1;
        match parse_line(&line) {
            Ok(record) => rows.add(&record)?,
            Err(_) if is_remark(&line) => rows.add(&Map::new())?,
            Err(_) if line.len() as u64 == MAX_ROW_BYTES => {
                return Err(io::Error::other(format!("line {number} is longer than the limit of 4 MB")));
            }
            Err(error) if error.is_eof() && input.fill_buf()?.trim_ascii().is_empty() => {
                notes.push(format!("the last row (line {number}) is cut short, and was left out"));
            }
            Err(error) => {
                let reason = error.to_string().replace("at line 1 column", "at column");
                return Err(io::Error::other(format!("line {number} is no JSON object: {reason}")));
            }
        }
        line.clear();
    }
    Ok(())
}

/// The records of one document, or of several that follow each other.
fn records_in(bytes: &[u8]) -> io::Result<Vec<Map<String, Value>>> {
    let text = to_text(bytes).0;
    let lines = text.split_inclusive('\n').map(|line| if is_remark(line.as_bytes()) { "\n" } else { line });
    let text = quote_unusual_numbers(&lines.collect::<String>());
    let documents: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    let mut documents = documents.map_err(|error| io::Error::other(format!("it is not JSON: {error}")))?;
    let items = match &mut documents[..] {
        [Value::Array(items)] => std::mem::take(items),
        [Value::Object(object)] => items_of(std::mem::take(object)),
        _ => documents,
    };
    let record = |(index, item): (usize, Value)| match item {
        Value::Object(record) => Ok(record),
        _ => Err(io::Error::other(format!("item {} is no JSON object", index + 1))),
    };
    items.into_iter().enumerate().map(record).collect()
}

/// An object may hold the list of records, or be one of pandas' forms: `split`, `index` or `columns`.
fn items_of(mut object: Map<String, Value>) -> Vec<Value> {
    if let (Some(Value::Array(names)), Some(Value::Array(rows))) = (object.get("columns"), object.get("data")) {
        let record =
            |row: &Value| names.iter().map(text_of).zip(cells_of(row).into_iter().map(|cell| cell.1)).collect();
        return rows.iter().map(|row| Value::Object(record(row))).collect();
    }
    let is_numbered = |object: &Map<String, Value>| object.keys().all(|key| key.parse::<u64>().is_ok());
    if is_numbered(&object) {
        return object.into_values().collect();
    }
    let is_column = |value: &Value| value.is_array() || value.as_object().is_some_and(is_numbered);
    if object.len() > 1 && object.values().all(is_column) {
        let mut records = Map::new();
        for (name, column) in &object {
            for (row, cell) in cells_of(column) {
                records.entry(row).or_insert(Value::Null)[name] = cell;
            }
        }
        return records.into_values().collect();
    }
    let mut lists = object.values_mut().filter_map(Value::as_array_mut);
    let records = lists.find(|items| items.first().is_some_and(Value::is_object)).map(std::mem::take);
    records.unwrap_or_else(|| vec![object.into()])
}

/// The members of a list or an object, each after its place or its key.
fn cells_of(value: &Value) -> Vec<(String, Value)> {
    match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(place, item)| (place.to_string(), item.clone())).collect()
        }
        _ => value.as_object().cloned().into_iter().flatten().collect(),
    }
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        _ => value.to_string(),
    }
}

/// Rows whose keys are not all known until the last.
#[derive(Default)]
struct Rows {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    csv: Vec<u8>,
    /// Where each row ends in `csv`, and how many cells it has.
    ends: Vec<(usize, usize)>,
}

impl Rows {
    fn add(&mut self, record: &Map<String, Value>) -> io::Result<()> {
        let mut cells = vec![String::new(); self.names.len()];
        self.flatten("", record, &mut cells);
        for cell in &cells {
            write_cell(&mut self.csv, cell);
            self.csv.push(b',');
        }
        self.ends.push((self.csv.len(), cells.len()));
        check_length((self.csv.len() as u64).max(self.ends.len() as u64 * self.names.len() as u64))
    }

    /// A nested key is named like `config.rate`.
    fn flatten(&mut self, prefix: &str, record: &Map<String, Value>, cells: &mut Vec<String>) {
        for (key, value) in record {
            let name = format!("{prefix}{key}");
            if let Value::Object(inner) = value {
                self.flatten(&format!("{name}."), inner, cells);
            } else if let Some(position) = self.positions.get(&name) {
                cells[*position] = text_of(value);
            } else {
                self.positions.insert(name.clone(), self.names.len());
                self.names.push(name);
                cells.push(text_of(value));
            }
        }
    }

    fn finish(self) -> io::Result<Vec<u8>> {
        if self.names.len() < 2 {
            return Err(io::Error::other("its JSON records have fewer than two keys"));
        }
        let (mut csv, mut start) = (Vec::with_capacity(self.csv.len()), 0);
        for name in &self.names {
            write_cell(&mut csv, name);
            csv.push(b',');
        }
        for (end, cells) in self.ends {
            end_row(&mut csv);
            csv.extend(&self.csv[std::mem::replace(&mut start, end)..end]);
            csv.extend(std::iter::repeat_n(b',', self.names.len() - cells));
        }
        end_row(&mut csv);
        Ok(csv)
    }
}

/// Puts a line end in place of the last comma.
fn end_row(csv: &mut Vec<u8>) {
    csv.pop();
    csv.push(b'\n');
}
