//! A cell as a value or as a status.

use crate::models::Status;
use crate::space::Value;
use crate::text::{Content, Marks, Row, in_plain_notation, is_inexact_integer};

/// A cell's value, or nothing if it has none.
pub(crate) fn read_cell(cell: &str, marks: Marks) -> Option<Value> {
    Some(match Content::of(cell, marks)? {
        Content::Number(number) => number.into(),
        Content::Text(text) => text.into(),
    })
}

/// The same where another program may have printed the number, as `1.5D+03` or `np.float64(0.5)`.
pub(crate) fn read_printed_cell(cell: &str, marks: Marks) -> Option<Value> {
    let value = read_cell(cell, marks)?;
    match value.as_number().is_none().then(|| in_plain_notation(cell)).flatten() {
        Some(plain) => read_cell(&plain, marks).map(|own| if own.as_number().is_some() { own } else { value }),
        None => Some(value),
    }
}

/// The same for an input, where `inf` is a setting and no gap, and two long keys must not become one number.
pub(crate) fn read_setting(cell: &str, marks: Marks) -> Option<Value> {
    let is_infinite =
        ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(cell.trim().trim_start_matches('-')));
    if is_infinite || is_inexact_integer(cell) { Some(cell.trim().into()) } else { read_printed_cell(cell, marks) }
}

/// The same for a row's cell. Most are plain numbers, and need not become text first.
pub(crate) fn value_at(row: Row, position: usize, marks: Marks) -> Option<Value> {
    marks.read_plain(row.cell(position)).map(Value::Number).or_else(|| read_printed_cell(&row.text(position), marks))
}

pub(crate) fn read_status(cell: &str) -> Option<Status> {
    Status::ALL.into_iter().find(|status| status.name().eq_ignore_ascii_case(cell.trim()))
}
