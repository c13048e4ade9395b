//! The user's word on a table's columns.

use super::tools::bare;
use crate::study::{Objective, Study};
use crate::text::names;
use crate::tuples::{RowId, Table};
use serde::Deserialize;

/// What the user says about a table's columns. A name may be given as the header has it, or
/// without a tool's mark such as `params_`, in any letter case.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reading {
    /// The objectives, each as `NAME`, `max:NAME` or `min:NAME`. By default, those that the file shows.
    /// A tuple file with several objectives keeps them all unless several are named.
    pub objectives: Vec<String>,
    /// The inputs. By default, those that the file shows. A tuple file keeps its own.
    pub parameters: Option<Vec<String>>,
    /// The parameters that can be inactive, whose empty cells need no note.
    pub conditional: Vec<String>,
    /// The sheet of a workbook. By default, the one with a known tool's headings, or else with the most numbers.
    pub sheet: Option<String>,
    /// A row to keep, even if the file is so long that only a sample is.
    #[serde(skip)]
    pub needed_row: Option<RowId>,
    /// Lets a test see sampling in a short file.
    #[serde(skip)]
    pub(crate) most_rows: Option<usize>,
    /// Whether a run counts as failed only if the table says so, and not for merely lacking a result.
    #[serde(skip)]
    pub(crate) needs_stated_failure: bool,
}

impl Reading {
    /// How to read the tuple file of this study.
    pub fn of_study(study: &Study) -> Reading {
        Reading { conditional: study.conditional_parameters(), ..Reading::default() }
    }

    /// The same choices under the names that the columns have in a table that was read with them.
    #[doc(hidden)]
    pub fn in_terms_of(&self, table: &Table) -> Reading {
        let has = |name: &str| table.columns.iter().any(|column| names::same(&column.name, name));
        let own = |name: &str| if !has(name) && has(bare(name.trim())) { bare(name.trim()) } else { name }.to_owned();
        let objective = |typed: &String| match Objective::parse(typed) {
            Some(Objective { direction, metric }) => Objective { direction, metric: own(&metric) }.to_string(),
            None => own(typed),
        };
        Reading {
            objectives: self.objectives.iter().map(objective).collect(),
            parameters: self.parameters.as_ref().map(|names| names.iter().map(|name| own(name)).collect()),
            ..self.clone()
        }
    }
}
