//! Picking some of a table's rows.

use crate::space::Value;
use crate::text::significant;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What stands for an empty cell among a column's values.
pub(crate) const EMPTY: &str = "(empty)";

/// What a row must have in one column.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Condition {
    /// The name of a parameter, objective or metric, or else `generation`, `file` or `status`.
    pub column: String,
    /// The cells that pass.
    pub allowed: Allowed,
}

/// The cells that pass a [`Condition`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Allowed {
    /// Numbers from the first to the second, both included.
    Range(f64, f64),
    /// Any of these. The text `(empty)` stands for an empty cell.
    Values(Vec<Value>),
}

impl Condition {
    /// Numbers from `min` to `max`, both included.
    pub fn range(column: &str, min: f64, max: f64) -> Condition {
        Condition { column: column.into(), allowed: Allowed::Range(min, max) }
    }

    /// A range, or one value if its ends are equal.
    pub(crate) fn between(column: &str, min: f64, max: f64) -> Condition {
        if min == max { Condition::values(column, vec![min.into()]) } else { Condition::range(column, min, max) }
    }

    /// Any of these values.
    pub fn values(column: &str, values: Vec<Value>) -> Condition {
        Condition { column: column.into(), allowed: Allowed::Values(values) }
    }

    /// Reads what a person types: `MIN:MAX` or `MIN to MAX`, with either end left open; `>X`, `<=X` and the like; or else `A,B,C`.
    pub fn parse(column: &str, text: &str) -> Condition {
        type Bounds = fn(f64) -> (f64, f64);
        let comparisons: [(&[&str], Bounds); 4] = [
            (&[">=", "≥"], |x| (x, f64::MAX)),
            (&["<=", "≤"], |x| (f64::MIN, x)),
            (&[">"], |x| (x.next_up(), f64::MAX)),
            (&["<"], |x| (f64::MIN, x.next_down())),
        ];
        for (signs, bounds) in comparisons {
            let number = signs.iter().find_map(|sign| Value::parse(text.trim().strip_prefix(sign)?).as_number());
            if let Some((min, max)) = number.map(bounds) {
                return Condition::range(column, min, max);
            }
        }
        let end =
            |text: &str, open: f64| if text.trim().is_empty() { Some(open) } else { Value::parse(text).as_number() };
        let ends = text.split_once(':').or_else(|| text.split_once(" to "));
        match ends.and_then(|(min, max)| end(min, f64::MIN).zip(end(max, f64::MAX))) {
            Some((min, max)) => Condition::range(column, min.min(max), min.max(max)),
            None => Condition::values(column, text.split(',').map(Value::parse).collect()),
        }
    }
}

impl Allowed {
    /// Whether a cell passes. An empty one lies in no range.
    pub(crate) fn admits(&self, cell: Option<&Value>) -> bool {
        match (cell, self) {
            (Some(value), _) => self.holds(value),
            (None, Allowed::Values(values)) => {
                values.iter().any(|own| matches!(own, Value::Text(text) if &**text == EMPTY))
            }
            (None, Allowed::Range(..)) => false,
        }
    }

    pub(crate) fn holds(&self, value: &Value) -> bool {
        match self {
            Allowed::Range(min, max) => value.as_number().is_some_and(|number| (*min..=*max).contains(&number)),
            Allowed::Values(values) => values.contains(value),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (column, short) = (&self.column, |number: &f64| significant(*number, 6));
        let is_short = |number: f64| number.abs() != 0f64.next_up() && short(&number).parse() == Ok(number);
        match &self.allowed {
            // Only a strict bound lies one step off a short number.
            Allowed::Range(min, f64::MAX) if is_short(min.next_down()) => {
                write!(f, "{column} > {}", short(&min.next_down()))
            }
            Allowed::Range(f64::MIN, max) if is_short(max.next_up()) => {
                write!(f, "{column} < {}", short(&max.next_up()))
            }
            Allowed::Range(min, f64::MAX) => write!(f, "{column} ≥ {}", short(min)),
            Allowed::Range(f64::MIN, max) => write!(f, "{column} ≤ {}", short(max)),
            Allowed::Range(min, max) if min < max && is_short(max.next_up()) => {
                write!(f, "{column} {} to under {}", short(min), short(&max.next_up()))
            }
            Allowed::Range(min, max) => write!(f, "{column} {} to {}", short(min), short(max)),
            Allowed::Values(values) => {
                write!(f, "{column} = {}", values.iter().map(Value::to_string).collect::<Vec<_>>().join(" or "))
            }
        }
    }
}
