//! An estimate of risk as data. `build` makes it of what is known, and `sections` and `cards` word it.

mod build;
mod cards;
mod sections;

pub(super) use build::Findings;

use crate::causes::{Seeds, Symptom, as_map};
use crate::procedure::Objective;
use crate::space::Value;
use serde::{Deserialize, Serialize};

/// How likely one run is to fail, and why.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The chance that a run is beyond the threshold, crashes or times out. See `is_upper_bound`.
    pub probability: f64,
    /// Its 95% interval. The upper end also allows for modes that have not been found, but is no guarantee.
    pub interval: [f64; 2],
    /// Whether no weighted draw failed. `probability` is then the interval's upper end, and never 0.
    pub is_upper_bound: bool,
    /// Whether every scenario was run.
    pub is_exact: bool,
    /// The 95% bound on the chance of a failing region, or a seed, that no run has met. The interval assumes that there is none.
    pub unmet_at_most: f64,
    /// How many simulations each judged result is the mean of.
    pub replicates: u32,
    /// The objective that is judged.
    pub objective: Objective,
    /// A result beyond this is a failure.
    pub threshold: f64,
    /// Simulations run.
    pub evaluations: u64,
    /// The most that it could run.
    pub budget: u64,
    /// The rows that the estimate is the mean of.
    pub weighted_rows: usize,
    /// The generation that they begin with.
    pub weighted_from: usize,
    /// How many failures of equal weight would tell as much as theirs.
    pub effective_failures: f64,
    /// The runs that plain sampling would have needed for as narrow an interval.
    pub plain_runs: Option<f64>,
    /// The part of `probability` that is runs beyond the threshold, if some runs gave no result.
    pub beyond: Option<Chance>,
    /// The part that is runs that crashed or timed out, if there were any.
    pub without_result: Option<Chance>,
    /// The chance of missing a constraint on a metric, which is neither failing nor holding, if any draw did.
    pub infeasible: Option<Chance>,
    /// The failure modes, the largest first.
    pub modes: Vec<Mode>,
    /// The share of the risk that lies in none of them.
    pub unexplained_share: f64,
    /// The single setting that lowers the risk most. It is serialised as a map.
    #[serde(serialize_with = "as_map")]
    pub fix: Vec<(String, Value)>,
    /// Up to five fixes that clearly do good, the best first.
    pub fixes: Vec<Fix>,
    /// What is known of the seed's effect.
    pub seeds: Seeds,
    /// Reasons to doubt the estimate, a sentence each.
    pub warnings: Vec<String>,
    /// The estimate as the runs went on.
    pub course: Vec<Stage>,
    /// The chance of going beyond each level near the threshold, of those that the draws can tell.
    pub exceedance: Vec<Level>,
}

/// An estimated chance.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chance {
    /// The mean of the weighted draws.
    pub probability: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
}

/// The estimate after some runs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stage {
    /// How many, counting those that were looked up.
    pub runs: u64,
    /// The estimate.
    pub chance: Chance,
}

/// The chance that the objective is beyond a level.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// The level.
    pub level: f64,
    /// The chance.
    pub chance: Chance,
}

/// One way to fail.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// The parameters that make it fail, each with a typical value among its failures. It is serialised as a map.
    #[serde(serialize_with = "as_map")]
    pub causes: Vec<(String, Value)>,
    /// Whether a run of those values failed, with the rest at their medians or likeliest values.
    pub confirmed: bool,
    /// An expression that is true where it fails. It is a fit to the runs.
    pub rule: String,
    /// The share of this mode's risk that lies inside the rule, if it had weighted draws.
    pub rule_covers: Option<f64>,
    /// Its share of the risk. A failure that lies in several modes is divided among them.
    pub share: f64,
    /// That share of the probability.
    pub probability: f64,
    /// How most of its runs fail.
    pub symptom: Symptom,
}

/// One parameter held at its nominal value.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The parameter.
    pub parameter: String,
    /// The value.
    pub value: Value,
    /// The share of the risk that it removes. Failures that it would bring where no draw went are not counted.
    pub reduction: f64,
    /// The 95% interval of that.
    pub interval: [f64; 2],
    /// The failures that were run again with it. A switch needs none.
    pub runs: usize,
}
