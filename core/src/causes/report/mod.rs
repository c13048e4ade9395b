//! An inquiry's findings as data. `build` makes it of what is known, and `summary`, `sections` and `cards` word it.

mod boundary;
mod build;
pub(super) mod card;
mod cards;
mod modes;
mod refuted;
mod sections;
mod summary;

pub use boundary::{Boundary, BoundaryAxis};

use super::evidence::Symptom;
use crate::procedure::Objective;
use crate::space::Value;
use serde::{Serialize, Serializer};

/// How far an inquiry has come.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// Simulations so far.
    pub evaluations: u64,
    /// The most that it may run.
    pub budget: u64,
    /// Modes so far.
    pub modes: usize,
    /// All of that, and what it is doing, in one line.
    pub text: String,
}

/// Why an inquiry has ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// It has not.
    #[default]
    Running,
    /// The scenario is explained, or a hunt has nothing left to try.
    Finished,
    /// There was more to do than the budget allowed.
    BudgetSpent,
    /// The scenario did not fail with fresh seeds.
    NotReproduced,
    /// There is no healthy scenario to compare with.
    NominalFails,
    /// The nominal scenario misses a constraint on a metric.
    NominalInfeasible,
}

/// What an inquiry has found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether it is a hunt's.
    pub is_hunt: bool,
    /// Why it has ended.
    pub ending: Ending,
    /// The objective that is judged.
    pub objective: Objective,
    /// A result beyond this is a failure.
    pub threshold: f64,
    /// Simulations run.
    pub evaluations: u64,
    /// The most that it could run.
    pub budget: u64,
    /// Rows that crashed or timed out.
    pub without_result: u64,
    /// The nominal scenario's result.
    pub nominal: Option<Estimate>,
    /// The result of the scenario that was to be explained.
    pub scenario: Option<Estimate>,
    /// How many of that scenario's values are not nominal.
    pub differences: Option<usize>,
    /// The failure modes, simplest first.
    pub modes: Vec<Mode>,
    /// A failure whose explanation is not complete, as far as it has come.
    pub unfinished: Option<Mode>,
    /// Ranges in which no run has failed, if there are any with a bound worth giving.
    pub safe: Option<Safe>,
    /// Every failing combination of up to this many causes is among the modes and their variants, or has a part that is.
    /// It is 0 unless all of them have been run, on a simulator whose seed has no effect.
    pub complete_to: usize,
    /// What is known of the seed's effect.
    pub seeds: Seeds,
    /// Rows that failed, in any way.
    pub failing_rows: u64,
    /// Those of them that no mode's rule accounts for.
    pub unexplained_rows: u64,
    /// Rows that missed a constraint on a metric. They count neither as failing nor as holding.
    pub infeasible_rows: u64,
    /// Different scenarios that have been run.
    pub scenarios: u64,
    /// Rows that were taken from earlier files. They are not among the evaluations.
    pub earlier_rows: u64,
    /// For `explain`: the fewest settings to restore so that the scenario holds. It is serialised as a map.
    #[serde(serialize_with = "as_optional_map")]
    pub fix: Option<Vec<(String, Value)>>,
    /// What that fix does.
    pub fix_result: Option<Fix>,
}

/// What is known of the seed's effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Seeds {
    /// Whether the seed was taken to have no effect, so that one run of a scenario told all.
    pub deterministic: bool,
    /// Whether the study said so, or said that it has one.
    pub declared: bool,
    /// Repeats under another seed that gave the same result.
    pub agreeing_repeats: usize,
}

/// The explained scenario with its fix made.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// Its result, on runs that had no part in choosing the fix if the seed matters.
    #[serde(flatten)]
    pub result: Estimate,
    /// Whether any smaller fix would leave one of the modes whole. Otherwise it is only known that no part of it can be left out.
    pub smallest: bool,
}

/// How a rule did on runs that were drawn after it was fitted: evenly inside it, and just outside.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleFit {
    /// Runs inside the rule.
    pub inside: usize,
    /// Those that failed.
    pub inside_failed: usize,
    /// Runs just outside it.
    pub outside: usize,
    /// Those that failed.
    pub outside_failed: usize,
}

/// One scenario's result over some runs with fresh seeds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The objective's mean, unless no run gave it.
    pub mean: Option<f64>,
    /// Student's 95% interval for that mean.
    pub interval: Option<[f64; 2]>,
    /// The runs, each of which is the mean of the study's replicates.
    pub runs: usize,
    /// Those that crashed.
    pub errors: usize,
    /// Those that took too long.
    pub timeouts: usize,
    /// Those whose objective was beyond the threshold.
    pub beyond: usize,
}

/// Settings that make the system fail when everything else is nominal.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// Each cause's parameter and value. It is serialised as a map.
    #[serde(serialize_with = "as_map")]
    pub causes: Vec<(String, Value)>,
    /// How it fails.
    pub symptom: Symptom,
    /// Its result.
    #[serde(flatten)]
    pub result: Estimate,
    /// The seed of a typical one of those runs that failed.
    pub seed: u32,
    /// What each cause does.
    pub settings: Vec<Setting>,
    /// The recorded metrics that are furthest from nominal.
    pub metrics: Vec<Moved>,
    /// Other combinations that fail in the same way.
    pub variants: Vec<Mode>,
    /// An expression that is true where it fails, with the parameters that it does not name nominal.
    pub rule: String,
    /// How the rule did on fresh runs, if it claims more than has been run and there were runs to try it.
    pub rule_fit: Option<RuleFit>,
    /// The share of seeds on which the causes fail.
    pub failure_rate: f64,
    /// Its 95% interval.
    pub failure_rate_interval: [f64; 2],
    /// The rule and the runs behind it, for a picture. A mode of switches has none.
    #[serde(skip)]
    pub boundary: Option<Boundary>,
}

fn as_optional_map<S: Serializer>(settings: &Option<Vec<(String, Value)>>, serializer: S) -> Result<S::Ok, S::Error> {
    match settings {
        Some(settings) => as_map(settings, serializer),
        None => serializer.serialize_none(),
    }
}

pub(crate) fn as_map<S: Serializer>(causes: &[(String, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(causes.iter().map(|(name, value)| (name, value)))
}

/// One cause of a mode. Its figures are with the mode's other causes in place.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The parameter.
    pub name: String,
    /// Its value in the mode.
    pub value: Value,
    /// Its nominal value.
    pub nominal: Value,
    /// The result with this one alone restored to nominal, unless a constraint rules that out.
    pub restored: Option<Estimate>,
    /// The first and last value of each stretch that fails.
    pub failing: Vec<[Value; 2]>,
    /// Where the failure ends on the way back to nominal, if the values are numbers.
    pub tips: Option<Tip>,
}

/// Two neighbouring values on either side of a failure's edge.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tip {
    /// The last that fails.
    pub fails: Value,
    /// The first that does not.
    pub holds: Value,
}

/// A recorded metric's mean in a mode.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Moved {
    /// The metric.
    pub name: String,
    /// Its mean in the nominal scenario.
    pub nominal: f64,
    /// Its mean in the mode.
    pub mean: f64,
}

/// Ranges in which no run has failed.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Safe {
    /// The simulations behind the bound.
    pub runs: u64,
    /// Always 0: ranges that hold a failing row are not reported.
    pub unconfirmed: usize,
    /// An upper 95% bound on the share of runs that fail, among scenarios drawn evenly inside. It is 0 if all were run.
    pub failing_share_at_most: f64,
    /// The parameters that were limited. The others had their whole ranges.
    pub ranges: Vec<SafeRange>,
}

/// The values that one parameter was limited to.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SafeRange {
    /// The parameter.
    pub name: String,
    /// The first and last value of each stretch.
    pub values: Vec<[Value; 2]>,
}
