//! Keeps text as text. A leading apostrophe is how spreadsheets themselves mark it.

use crate::models::Status;
use crate::space::Value;
use crate::text::{Marks, Row};
use std::borrow::Cow;

/// Words that other tools write for a missing number.
const MISSING: [&str; 12] =
    ["", "NA", "N/A", "#N/A", "NaN", "null", "#DIV/0!", "#NUM!", "#VALUE!", "inf", "-inf", "infinity"];

/// Marks text that a spreadsheet would run as a formula, or that would read back as something else.
pub(super) fn escape(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r', '\n']);
    let reads_back = |marks| matches!(read_cell(text, marks), Some(Value::Text(read)) if *read == *text);
    if is_formula || !Marks::ALL.into_iter().all(reads_back) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unescape(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// A cell's value, or nothing if it has none.
pub(super) fn read_cell(cell: &str, marks: Marks) -> Option<Value> {
    if let Some(text) = cell.trim_start().strip_prefix('\'') {
        return Some(text.into());
    }
    match cell.trim() {
        missing if MISSING.iter().any(|word| word.eq_ignore_ascii_case(missing)) => None,
        cell => Some(marks.read(cell).map_or_else(|| Value::parse(cell), Value::from)),
    }
}

/// The same for a row's cell. Most are plain numbers, and need not become text first.
pub(super) fn value_at(row: Row, position: usize, marks: Marks) -> Option<Value> {
    marks.read_plain(row.cell(position)).map(Value::Number).or_else(|| read_cell(&row.text(position), marks))
}

pub(super) fn read_status(cell: &str) -> Option<Status> {
    Status::ALL.into_iter().find(|status| status.name().eq_ignore_ascii_case(cell.trim()))
}

/// The status that another tool's word for the end of a run stands for.
pub(super) fn read_outcome(cell: &str) -> Option<Status> {
    match state(cell).as_str() {
        "complete" | "completed" | "done" | "finished" | "success" | "succeeded" => Some(Status::Ok),
        "fail" | "failed" | "failure" | "crash" | "crashed" => Some(Status::Error),
        word => read_status(word),
    }
}

/// Whether it is Optuna's word for a trial that has no final value, and has not failed.
pub(super) fn is_unfinished(cell: &str) -> bool {
    ["pruned", "running", "waiting"].contains(&state(cell).as_str())
}

fn state(cell: &str) -> String {
    cell.trim().to_ascii_lowercase().replace("trialstate.", "")
}
