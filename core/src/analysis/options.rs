//! What the user may choose about an analysis, and the columns that it comes to.

use crate::study::{Direction, Objective};
use crate::text::names::{self, UnknownName};
use crate::tuples::{Cells, Column, Role, Table};
use serde::Deserialize;

/// What the user may choose about an analysis.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Rows strictly beyond this, in the objective's direction, fail. They are one subset, and all other rows are the
    /// other. `high` or `low` still wins on its own side.
    pub threshold: Option<f64>,
    /// Rows above this are high. By default the threshold decides, or else 0.70, or a quantile if that leaves too few.
    pub high: Option<f64>,
    /// Rows below this are low. By default the threshold decides, or else 0.15, or a quantile if that leaves too few.
    pub low: Option<f64>,
    /// The columns that are inputs, where `valve` stands for all of `valve[0]`, `valve[1]` and so on. By default,
    /// every parameter that varies.
    pub parameters: Option<Vec<String>>,
    /// The objective or recorded metric to analyse, with `max:` or `min:` if wanted.
    /// By default, the first objective.
    pub objective: Option<String>,
    /// With several objectives, each one's weight in the balanced choice. By default they are equal.
    pub weights: Option<Vec<f64>>,
    /// With several objectives, the point from which to measure the hypervolume. By default, a little beyond the front.
    pub reference: Option<Vec<f64>>,
    /// Takes the table as a sweep's, even if it does not look like one.
    pub sweep: bool,
}

/// Why [`Options`] do not fit a table.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum AnalysisError {
    #[error(transparent)]
    UnknownName(#[from] UnknownName),
    #[error("the low cut-off {low} is above the high cut-off {high}")]
    CutoffsCross { low: f64, high: f64 },
    #[error("a cut-off must be a finite number")]
    CutoffNotFinite,
    #[error("{name} needs one finite number for each of two or more objectives; the file has {objectives}")]
    NotOneForEachObjective { name: &'static str, objectives: usize },
    #[error("weights cannot be negative, or all zero")]
    BadWeights,
}

impl Options {
    pub(super) fn check_cutoffs(&self) -> Result<(), AnalysisError> {
        if [self.threshold, self.low, self.high].iter().flatten().any(|cutoff| !cutoff.is_finite()) {
            return Err(AnalysisError::CutoffNotFinite);
        }
        match (self.low, self.high) {
            (Some(low), Some(high)) if low > high => Err(AnalysisError::CutoffsCross { low, high }),
            _ => Ok(()),
        }
    }

    /// The column to analyse, and the way to take it.
    pub(super) fn objective_in<'a>(&self, table: &'a Table) -> Result<(&'a Column, Objective), UnknownName> {
        let asked = self.objective.as_deref().and_then(Objective::parse);
        let column = match asked.as_ref().map(|asked| asked.metric.as_str()).or(self.objective.as_deref()) {
            None => table.first_objective(),
            Some(name) => {
                let results: Vec<&Column> =
                    table.columns.iter().filter(|column| column.role != Role::Parameter).collect();
                results
                    [names::find("metric", name.trim_start_matches("out:"), results.iter().map(|c| c.name.as_str()))?]
            }
        };
        let direction = match (asked, column.role) {
            (Some(asked), _) => asked.direction,
            (None, Role::Objective(direction)) => direction,
            (None, _) => Direction::Max,
        };
        Ok((column, Objective { direction, metric: column.name.clone() }))
    }

    /// The columns to take as inputs.
    pub(super) fn parameters_in<'a>(&self, table: &'a Table) -> Result<Vec<&'a Column>, UnknownName> {
        let Some(wanted) = &self.parameters else {
            let is_constant = |column: &Column| {
                let counts = |level: &&Option<_>| level.is_some() || column.empty_is_a_value();
                matches!(&column.cells, Cells::Few { levels, .. } if levels.iter().filter(counts).count() < 2)
            };
            return Ok(table.parameters().filter(|column| !is_constant(column)).collect());
        };
        let inputs: Vec<&Column> =
            table.parameters().chain(table.columns.iter().filter(|column| column.role == Role::Metric)).collect();
        let mut columns: Vec<&Column> = Vec::new();
        for name in wanted {
            for column in columns_named(name, &inputs)? {
                if !columns.iter().any(|chosen| std::ptr::eq(*chosen, column)) {
                    columns.push(column);
                }
            }
        }
        Ok(columns)
    }
}

/// The column with this name, or else the members of the group that has it.
fn columns_named<'a>(name: &str, inputs: &[&'a Column]) -> Result<Vec<&'a Column>, UnknownName> {
    match names::find("column", name.trim_start_matches("out:"), inputs.iter().map(|column| column.name.as_str())) {
        Ok(position) => Ok(vec![inputs[position]]),
        Err(unknown) => {
            let is_member = |column: &&Column| {
                column.name.split_once('[').is_some_and(|(group, _)| names::same(group, name.trim()))
            };
            let members: Vec<&Column> = inputs.iter().copied().filter(is_member).collect();
            if members.is_empty() { Err(unknown) } else { Ok(members) }
        }
    }
}
