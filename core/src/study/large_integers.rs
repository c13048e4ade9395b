//! Refuses a whole number that would change on its way to the simulator, because values are doubles.

use super::error::Problem;
use crate::text::is_inexact_integer;

pub(super) fn check_text(name: &str, text: &str) -> Result<(), Problem> {
    if !is_inexact_integer(text) {
        return Ok(());
    }
    let text = text.trim();
    Err(Problem::Conflict(format!(
        "{name}: {text} would be rounded, since whole numbers are exact only up to 9007199254740992; \
         to pass its digits as text, write \"{text}\" in the study"
    )))
}

/// Checks every number in an entry of `[parameters]`.
pub(super) fn check_entry(name: &str, entry: &toml::Value) -> Result<(), Problem> {
    let check_key = |(key, value): (&String, &toml::Value)| match value {
        // Bounds are read as numbers even in quotation marks.
        toml::Value::String(text) if ["min", "max", "step"].contains(&key.as_str()) => check_text(name, text),
        _ => check_entry(name, value),
    };
    match entry {
        toml::Value::Integer(number) => check_text(name, &number.to_string()),
        toml::Value::Array(items) => items.iter().try_for_each(|item| check_entry(name, item)),
        toml::Value::Table(table) => table.iter().try_for_each(check_key),
        _ => Ok(()),
    }
}
