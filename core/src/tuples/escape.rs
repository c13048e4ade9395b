//! Keeps text as text. A leading apostrophe is how spreadsheets themselves mark it.

use crate::space::Value;
use crate::text::read_number;
use std::borrow::Cow;

/// Words that other tools write for a missing number.
const MISSING: [&str; 12] =
    ["", "NA", "N/A", "#N/A", "NaN", "null", "#DIV/0!", "#NUM!", "#VALUE!", "inf", "-inf", "infinity"];

/// Marks text that a spreadsheet would run as a formula, or that would read back as something else.
pub(super) fn escape(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r', '\n']);
    let reads_back =
        |decimal_comma| matches!(read_cell(text, decimal_comma), Some(Value::Text(read)) if *read == *text);
    if is_formula || !reads_back(false) || !reads_back(true) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unescape(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// A cell's value, or nothing if it has none.
pub(super) fn read_cell(cell: &str, decimal_comma: bool) -> Option<Value> {
    if let Some(text) = cell.trim_start().strip_prefix('\'') {
        return Some(text.into());
    }
    match cell.trim() {
        missing if MISSING.iter().any(|word| word.eq_ignore_ascii_case(missing)) => None,
        cell => Some(read_number(cell, decimal_comma).map_or_else(|| Value::parse(cell), Value::from)),
    }
}
