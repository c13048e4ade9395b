//! What suits a search that chose its runs one by one: the best so far against runs, and its confirmed best scenario.

use super::effects::Effects;
use crate::space::Value;
use crate::stats::{Moments, student};
use crate::study::Direction;
use crate::tuples::{Column, RowId, Source, Table};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The first of a file's closing runs of one scenario may have helped to choose it, and two more give an interval.
const LEAST_CLOSING_RUNS: usize = 3;

/// How searches on a budget went.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Course {
    /// For each file, every run that went further than all before it, as its number and its result.
    pub records: Vec<Vec<(u32, f64)>>,
    /// Whether some scenario gave different results in different rows.
    pub noisy: bool,
    /// The best scenario on fresh seeds, if a search found noise and confirmed one. Of several files', it is the best.
    pub confirmed: Option<Confirmed>,
    /// The value of each analysed parameter in that scenario, or else in the best row.
    pub settings: Vec<Option<Value>>,
    /// How much each parameter matters.
    pub effects: Effects,
}

/// A scenario's runs on seeds that played no part in choosing it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Confirmed {
    /// The file that they are in.
    pub file: String,
    /// The last of their rows.
    pub row: RowId,
    /// How many gave a result, feasible or not.
    pub runs: usize,
    /// How many gave none.
    pub failed: usize,
    /// How many missed a constraint.
    pub infeasible: usize,
    /// The mean of the results.
    pub mean: f64,
    /// Its 95% interval, by Student's t.
    pub interval: [f64; 2],
}

impl Course {
    /// Whether every file is one of ours, with a generation for each row.
    pub(super) fn suits(table: &Table) -> bool {
        let is_ours = table.parameters().all(|own| own.empty_is_inactive);
        is_ours && table.rows() >= 2 && table.ids.iter().all(|id| id.individual == 1)
    }

    /// `scenarios` are the rows' hashes.
    pub(super) fn of(
        table: &Table,
        parameters: &[&Column],
        (column, direction): (&Column, Direction),
        results: &[Option<f64>],
        scenarios: &[u64],
    ) -> Option<Course> {
        if !Course::suits(table) {
            return None;
        }
        let mut first_results: HashMap<u64, f64> = HashMap::new();
        let mut differs = |row: usize, result: f64| {
            let first = *first_results.entry(scenarios[row]).or_insert(result);
            (result - first).abs() > 1e-10 * result.abs().max(first.abs())
        };
        let noisy = (0..table.rows()).any(|row| column.cells.number(row).is_some_and(|result| differs(row, result)));
        let further = |a: &f64, b: &f64| direction.score(*a).total_cmp(&direction.score(*b));
        let confirmations = table.sources.iter().filter_map(|file| confirmed(table, file, column, scenarios));
        let confirmed = confirmations.max_by(|a, b| further(&a.1.mean, &b.1.mean)).filter(|_| noisy);
        let with_results = (0..table.rows()).rev().filter_map(|row| Some((row, results[row]?)));
        let best = with_results.max_by(|a, b| further(&a.1, &b.1)).map(|(row, _)| row);
        let shown = confirmed.as_ref().map(|(row, _)| *row).or(best);
        Some(Course {
            records: table.sources.iter().map(|file| records(table, file, results, direction)).collect(),
            noisy,
            confirmed: confirmed.map(|(_, confirmed)| confirmed),
            settings: parameters.iter().map(|own| own.cells.get(shown?)).collect(),
            effects: Effects::of(table, parameters, column, direction),
        })
    }
}

/// A spreadsheet may have sorted the rows some other way.
fn in_order(table: &Table, file: &Source) -> Vec<usize> {
    let mut rows: Vec<usize> = file.rows.clone().collect();
    crate::sorting::SharedSort::shared_sort_by_key(rows.as_mut_slice(), |row| table.ids[*row]);
    rows
}

fn records(table: &Table, file: &Source, results: &[Option<f64>], direction: Direction) -> Vec<(u32, f64)> {
    let mut records: Vec<(u32, f64)> = Vec::new();
    for (row, result) in in_order(table, file).into_iter().filter_map(|row| Some((row, results[row]?))) {
        if records.last().is_none_or(|(_, best)| direction.score(result) > direction.score(*best)) {
            records.push((table.ids[row].generation, result));
        }
    }
    records
}

/// With the position of its last row.
fn confirmed(table: &Table, file: &Source, column: &Column, scenarios: &[u64]) -> Option<(usize, Confirmed)> {
    let rows = in_order(table, file);
    let last = *rows.last()?;
    let mut closing: Vec<usize> = rows.into_iter().rev().take_while(|row| scenarios[*row] == scenarios[last]).collect();
    let has_own_seeds = closing.windows(2).all(|pair| table.seeds[pair[0]] != table.seeds[pair[1]]);
    if closing.len() < LEAST_CLOSING_RUNS || !has_own_seeds {
        return None;
    }
    closing.pop();
    let ended = || closing.iter().filter(|row| !table.statuses[**row].is_failure());
    let results: Vec<f64> = ended().filter_map(|row| column.cells.number(*row)).collect();
    let moments = Moments::of(&results)?;
    let confirmed = Confirmed {
        file: file.name.clone(),
        row: table.ids[last],
        runs: results.len(),
        failed: closing.len() - results.len(),
        infeasible: ended().filter(|row| !table.statuses[**row].is_feasible_result()).count(),
        mean: moments.mean,
        interval: moments.interval(results.len(), student(results.len())?),
    };
    Some((last, confirmed))
}
