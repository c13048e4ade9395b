//! Linked views of a table: a selection of its rows, and what the site shows of it.
//!
//! Everything here is one pass over a few columns, so that it can follow a moving pointer.

mod comparison;
mod field;
mod labels;
mod page;
mod parallel;
mod ruler;
mod sample;
mod scatter;
mod selection;
#[cfg(test)]
mod tests;

pub use comparison::comparison;
pub use labels::{labels, labels_of, relabel};
pub use page::{Order, Page};
pub use parallel::Parallel;
pub(crate) use parallel::Upright;
pub(crate) use ruler::Ruler;
pub(crate) use scatter::{Dimension, Dot, Verdict};
pub use scatter::{Plotted, Scatter};
pub use selection::Selection;

use crate::analysis::Analysis;
use crate::models::{self, Model};
use crate::sorting::SharedSort;
use crate::tuples::{Column, Role, Table};
use std::sync::Arc;

/// As many axes as stay legible across a laptop's screen.
const USUAL_COLUMNS: usize = 8;

/// Every column that a view can show or a condition can name.
pub fn columns(table: &Table) -> Vec<String> {
    let mut names: Vec<String> = table.columns.iter().map(|column| column.name.clone()).collect();
    let has_generations = table.ids.iter().any(|id| id.generation > 1);
    let statuses_differ = table.statuses.iter().any(|status| *status != table.statuses[0]);
    let others = [
        (field::GENERATION, has_generations),
        (field::FILE, table.sources.len() > 1),
        (field::STATUS, statuses_differ),
    ];
    for (name, _) in others.into_iter().filter(|(_, is_useful)| *is_useful) {
        if !names.iter().any(|own| own == name) {
            names.push(name.into());
        }
    }
    names
}

/// The columns that can be analysed: the results, and the inputs that could be read as results instead.
/// Only a table without seeds, and so from another tool, has any of the latter.
pub fn outcomes(table: &Table) -> [Vec<String>; 2] {
    let is_foreign = table.seeds.iter().all(Option::is_none);
    let has_numbers = |column: &&Column| (0..table.rows().min(500)).any(|row| column.cells.number(row).is_some());
    let results = table.columns.iter().filter(|column| column.role != Role::Parameter);
    let inputs = table.parameters().filter(|_| is_foreign).filter(has_numbers);
    [results.map(|column| column.name.clone()).collect(), inputs.map(|column| column.name.clone()).collect()]
}

/// The parameters, the most telling first and some more than once. A search on a budget misleads D, so its fit decides.
fn telling_parameters(analysis: &Analysis) -> impl Iterator<Item = &String> {
    let mut pairs: Vec<_> = analysis.differential.pairs.iter().collect();
    pairs.shared_sort_by(|a, b| b.d.abs().total_cmp(&a.d.abs()));
    let fitted = analysis.course.iter().flat_map(|course| &course.effects.shares).map(|(name, _)| name);
    fitted.chain(pairs.into_iter().map(|pair| &pair.parameter)).chain(&analysis.parameters)
}

/// The columns to show first: the objectives, the status if some rows are infeasible, and then
/// the most telling parameters.
pub fn leading_columns(table: &Table, analysis: &Analysis) -> Vec<String> {
    let objectives = table.columns.iter().filter(|column| matches!(column.role, Role::Objective(_)));
    let status = (analysis.infeasible > 0).then(|| field::STATUS.to_owned());
    let candidates = [&analysis.objective.metric]
        .into_iter()
        .chain(objectives.map(|column| &column.name))
        .chain(&status)
        .chain(telling_parameters(analysis));
    let mut names = Vec::new();
    for name in candidates {
        if names.len() < USUAL_COLUMNS && !names.contains(name) {
            names.push(name.clone());
        }
    }
    names
}

/// The built-in model whose parameters and objective the table has, if there is one.
pub fn model_of(table: &Table) -> Option<&'static Arc<dyn Model>> {
    let mut fitting = models::built_in().iter().filter(|model| {
        let info = model.info();
        info.metrics.iter().any(|metric| metric.name == table.first_objective().name)
            && table
                .parameters()
                .all(|column| info.parameters.iter().any(|own| crate::text::names::same(&own.name, &column.name)))
            && info
                .parameters
                .iter()
                .all(|parameter| parameter.optional || table.column(&parameter.name, true).is_some())
    });
    // Some test problems have the very same columns.
    fitting.next().filter(|_| fitting.next().is_none())
}
