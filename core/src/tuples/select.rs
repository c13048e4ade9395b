//! Picking some of a table's rows.

use crate::space::Value;
use serde::{Deserialize, Serialize};

/// What a row must have in one column.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Condition {
    /// The name of a parameter, objective or metric, or else `generation` or `file`.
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
    /// Any of these.
    Values(Vec<Value>),
}

impl Condition {
    /// Numbers from `min` to `max`, both included.
    pub fn range(column: &str, min: f64, max: f64) -> Condition {
        Condition { column: column.into(), allowed: Allowed::Range(min, max) }
    }

    /// Any of these values.
    pub fn values(column: &str, values: Vec<Value>) -> Condition {
        Condition { column: column.into(), allowed: Allowed::Values(values) }
    }
}
