//! What a simulator is, and the ones that ship with Antifit.

mod cloud;
mod declare;
mod film;
mod heartbeat;
mod htc;
mod onemax;
mod planted;
mod readings;
mod trade_offs;

#[doc(hidden)]
pub use film::Film;
pub use readings::{Readings, Series};

use crate::space::{Parameter, Scenario, Space, Value};
use crate::text::names::{self, UnknownName};
use crate::text::{number_cell, text_cell};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

/// A simulator that a study can search.
pub trait Model: Send + Sync {
    /// Its parameters, metrics and default objectives.
    fn info(&self) -> &ModelInfo;

    /// Runs one scenario. The same scenario and seed must always give the same outcome.
    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome;

    /// Runs one scenario for a table of finer results than its metrics, if the model has one.
    fn breakdown(&self, _scenario: &Scenario, _seed: u32) -> Option<Breakdown> {
        None
    }

    /// Runs one scenario for a series of its state over time, if the model has one.
    fn timeline(&self, scenario: &Scenario, seed: u32) -> Option<Breakdown> {
        self.breakdown(scenario, seed).filter(Breakdown::is_series)
    }

    /// Runs one scenario for both its metrics and its timeline, which a study needs if it has requirements over time.
    /// By default that takes two simulations.
    fn simulate_with_timeline(&self, scenario: &Scenario, seed: u32) -> (Outcome, Option<Breakdown>) {
        (self.simulate(scenario, seed), self.timeline(scenario, seed))
    }

    /// Runs one scenario for the frames that the site plays, if the model has a scene there.
    #[doc(hidden)]
    fn film(&self, _scenario: &Scenario, _seed: u32) -> Option<Film> {
        None
    }

    /// Refuses ranges that hold a scenario too large to run, before any is simulated.
    fn check(&self, _space: &Space) -> Result<(), String> {
        Ok(())
    }

    /// The model with the files that its [`File`](crate::space::Limits::File) parameters name.
    /// It may add to `notes` what it made of them. An error names the file and the fault.
    fn with_files(&self, _files: &[GivenFile<'_>], _notes: &mut Vec<String>) -> Result<Arc<dyn Model>, String> {
        Err(format!("{} reads no files", self.info().name))
    }
}

/// A file that a parameter names.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct GivenFile<'a> {
    /// The parameter.
    pub parameter: &'a str,
    /// The file's name without its folder, which is the parameter's value.
    pub name: &'a str,
    /// Its contents.
    pub bytes: &'a [u8],
}

/// A table of one simulation's finer results.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Breakdown {
    /// The heading first.
    pub(crate) rows: Vec<Vec<Value>>,
}

impl Breakdown {
    /// A table with a value for each column in each row.
    pub fn new(columns: &[&str], rows: Vec<Vec<Value>>) -> Breakdown {
        Breakdown { rows: [columns.iter().map(|name| Value::from(*name)).collect()].into_iter().chain(rows).collect() }
    }

    /// Whether it holds numbers alone, to be plotted against its first column.
    pub(crate) fn is_series(&self) -> bool {
        self.rows[0].len() > 1
            && self.rows.len() > 1
            && self.rows[1..].iter().flatten().all(|cell| cell.as_number().is_some_and(f64::is_finite))
    }

    /// The table as CSV, written as a tuple file is.
    pub fn to_csv(&self) -> String {
        let mut out = Vec::new();
        for row in &self.rows {
            for value in row {
                match value {
                    Value::Number(number) => number_cell(&mut out, *number),
                    Value::Text(text) => text_cell(&mut out, text),
                }
            }
            out.pop_if(|last| *last == b',');
            out.push(b'\n');
        }
        String::from_utf8_lossy(&out).into_owned()
    }
}

static BUILT_IN: LazyLock<Vec<Arc<dyn Model>>> = LazyLock::new(|| {
    let mut models: Vec<Arc<dyn Model>> = vec![
        Arc::new(cloud::Cloud::new()),
        Arc::new(heartbeat::Heartbeat::new()),
        Arc::new(htc::Htc::new()),
        Arc::new(onemax::OneMax::new()),
        Arc::new(planted::Planted::new()),
    ];
    models.extend(trade_offs::all());
    models
});

/// The models that ship with Antifit. The first is the default.
pub fn built_in() -> &'static [Arc<dyn Model>] {
    &BUILT_IN
}

/// The built-in model with this name or alias.
pub(crate) fn find(name: &str) -> Result<Arc<dyn Model>, UnknownName> {
    let by_alias = built_in().iter().position(|model| model.info().aliases.iter().any(|a| names::same(a, name)));
    let by_name = || names::find("model", name, built_in().iter().map(|model| model.info().name.as_str()));
    Ok(built_in()[by_alias.map_or_else(by_name, Ok)?].clone())
}

/// What a model takes and gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ModelInfo {
    /// The name that a study calls it by.
    pub name: String,
    /// Other names that it answers to.
    pub aliases: Vec<String>,
    /// Raised whenever its results change.
    pub version: u32,
    /// What it simulates, in a sentence.
    pub description: String,
    /// Its inputs, with the values searched by default.
    pub parameters: Vec<Parameter>,
    /// Its outputs, in the order that an [`Outcome`] lists them.
    pub metrics: Vec<Metric>,
    /// The columns of its [timeline](Model::timeline), time first. A study's expressions can name those listed here.
    pub series: Vec<String>,
    /// The levels at which some of those series are full, for their charts.
    pub(crate) capacities: Vec<(&'static str, f64)>,
    /// What a study looks for unless it says otherwise, such as `max:anti_fitness`.
    pub objectives: Vec<String>,
    /// The population and generations that suit it, unless those are the usual 200 and 500.
    pub search_size: Option<(u32, u32)>,
    /// For some objectives, such as `max:anti_fitness`, the value beyond which `explain` and `hunt` see a failure.
    pub thresholds: Vec<(String, f64)>,
    /// False for a test problem, whose thresholds only give a hunt something to aim at.
    pub(crate) has_failures: bool,
    /// The most runs for `explain` and `hunt` that suit it, unless that is the usual 40,000.
    pub budget: Option<u32>,
}

impl ModelInfo {
    /// Version 1 of a model whose first metric is to be maximised.
    pub fn new(name: impl Into<String>, parameters: Vec<Parameter>, metrics: Vec<Metric>) -> ModelInfo {
        ModelInfo {
            name: name.into(),
            aliases: Vec::new(),
            version: 1,
            description: String::new(),
            objectives: metrics.iter().take(1).map(|metric| format!("max:{}", metric.name)).collect(),
            series: Vec::new(),
            capacities: Vec::new(),
            search_size: None,
            thresholds: Vec::new(),
            has_failures: true,
            budget: None,
            parameters,
            metrics,
        }
    }

    /// The unit of each parameter and metric that has one.
    #[doc(hidden)]
    pub fn units(&self) -> BTreeMap<String, String> {
        let parameters = self.parameters.iter().map(|parameter| (&parameter.name, &parameter.unit));
        let all = parameters.chain(self.metrics.iter().map(|metric| (&metric.name, &metric.unit)));
        all.filter(|(_, unit)| !unit.is_empty()).map(|(name, unit)| (name.clone(), unit.clone())).collect()
    }
}

/// One output of a model.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metric {
    /// The name, which matches in any letter case.
    pub name: String,
    /// What it measures.
    pub description: String,
    /// Its unit, or nothing.
    pub unit: String,
    /// True if rows hold it only where the study names it. A metric that is added to a released model is optional,
    /// so that earlier studies keep their columns.
    pub optional: bool,
}

impl Metric {
    /// A metric with its description.
    pub fn new(name: impl Into<String>, description: impl Into<String>) -> Metric {
        Metric { name: name.into(), description: description.into(), unit: String::new(), optional: false }
    }

    /// The same metric with a unit.
    pub fn with_unit(self, unit: impl Into<String>) -> Metric {
        Metric { unit: unit.into(), ..self }
    }
}

/// What one simulation gave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// One number for each of the model's metrics, NaN for one that has no value. Empty on failure.
    pub metrics: Vec<f64>,
    /// Why it failed.
    pub message: Option<String>,
}

impl Outcome {
    /// A simulation that ran to its end.
    pub fn ok(metrics: Vec<f64>) -> Outcome {
        Outcome { status: Status::Ok, metrics, message: None }
    }

    /// A simulation that reached its bound on events, with the metrics up to then.
    pub fn truncated(metrics: Vec<f64>) -> Outcome {
        Outcome { status: Status::Truncated, metrics, message: None }
    }

    /// A simulation that was stopped for taking too long.
    pub fn timeout(message: impl Into<String>) -> Outcome {
        Outcome { status: Status::Timeout, ..Outcome::error(message) }
    }

    /// A simulation that gave no result.
    pub fn error(message: impl Into<String>) -> Outcome {
        Outcome { status: Status::Error, metrics: Vec::new(), message: Some(message.into()) }
    }
}

/// How a simulation ended. The order is from best to worst: ok, truncated, infeasible, timeout, error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It ran to its end.
    Ok,
    /// It reached its bound on events. Its metrics count.
    Truncated,
    /// It ran out of wall-clock time.
    Timeout,
    /// It crashed, or gave no finite objective.
    Error,
    /// It missed a constraint on a metric. Its metrics are kept, but it ranks below every feasible run.
    // Declared last, so that the others keep their discriminants.
    Infeasible,
}

impl Status {
    pub(crate) const ALL: [Status; 5] =
        [Status::Ok, Status::Truncated, Status::Infeasible, Status::Timeout, Status::Error];

    /// The word in a tuple file's `status` column.
    pub fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Truncated => "truncated",
            Status::Infeasible => "infeasible",
            Status::Timeout => "timeout",
            Status::Error => "error",
        }
    }

    /// Whether the simulation gave no objectives.
    pub fn is_failure(self) -> bool {
        matches!(self, Status::Timeout | Status::Error)
    }

    /// Whether the simulation gave objectives, and met every constraint.
    pub fn is_feasible_result(self) -> bool {
        matches!(self, Status::Ok | Status::Truncated)
    }

    fn severity(self) -> u8 {
        match self {
            Status::Ok => 0,
            Status::Truncated => 1,
            Status::Infeasible => 2,
            Status::Timeout => 3,
            Status::Error => 4,
        }
    }
}

impl Ord for Status {
    fn cmp(&self, other: &Status) -> Ordering {
        self.severity().cmp(&other.severity())
    }
}

impl PartialOrd for Status {
    fn partial_cmp(&self, other: &Status) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::Status;

    #[test]
    fn an_infeasible_run_has_results_and_ranks_between_those_that_count_and_those_that_failed() {
        assert!(Status::ALL.is_sorted());
        assert_eq!(Status::ALL.map(Status::name), ["ok", "truncated", "infeasible", "timeout", "error"]);
        assert_eq!(Status::ALL.map(Status::is_failure), [false, false, false, true, true]);
        assert_eq!(Status::ALL.map(Status::is_feasible_result), [true, true, false, false, false]);
        assert_eq!(Status::ALL.map(|status| status as u8), [0, 1, 4, 2, 3]);
    }
}
