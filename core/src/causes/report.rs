//! An inquiry's findings as data.

use super::lab::Lab;
use super::notebook::{Cleared, Finding, Notebook};
use super::region::Condition;
use super::sample::{Sample, Symptom};
use crate::analysis::Moments;
use crate::space::Value;
use crate::study::Objective;
use crate::text::{counted, grouped};
use serde::{Serialize, Serializer};
use statrs::distribution::{ContinuousCDF, StudentsT};

const METRICS_SHOWN: usize = 5;

/// How far an inquiry has come.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// Simulations so far.
    pub evaluations: u64,
    /// The most that it may run. It often ends sooner.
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
    /// The scenario is explained, or further searches found nothing new.
    Finished,
    /// There was more to do than the budget allowed.
    BudgetSpent,
    /// The scenario did not fail with fresh seeds.
    NotReproduced,
    /// There is no healthy scenario to compare with.
    NominalFails,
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
    /// A mean beyond this is a failure.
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
    /// Where a further search found no failure.
    pub safe: Option<Safe>,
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
}

fn as_map<S: Serializer>(causes: &[(String, Value)], serializer: S) -> Result<S::Ok, S::Error> {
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
    /// The result with this one alone restored to nominal.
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

/// Ranges in which a search found no failure. That is evidence, and no proof.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Safe {
    /// The simulations of that search.
    pub runs: u64,
    /// Its rows that failed once, where the worst of each generation did not fail on replicates.
    pub unconfirmed: usize,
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

impl Progress {
    pub(super) fn of(lab: &Lab) -> Progress {
        let notebook = lab.notebook();
        let (evaluations, budget, modes) = (lab.runs(notebook.rows), lab.study.budget().into(), notebook.modes.len());
        let activity = if notebook.ending == Ending::Running { &notebook.activity } else { "done" };
        let text = if notebook.is_hunt {
            let (found, runs) = (counted(modes as u64, "mode"), grouped(evaluations));
            format!("{found}, {runs} of at most {} runs: {activity}", grouped(budget))
        } else {
            format!("{}: {activity}", counted(evaluations, "run"))
        };
        Progress { evaluations, budget, modes, text }
    }
}

impl Report {
    pub(super) fn of(lab: &Lab) -> Report {
        let notebook = lab.notebook();
        let mode = |finding: &Finding| Mode::of(lab, &notebook, finding);
        let merged = |all: &Vec<Finding>| Mode { variants: all[1..].iter().map(mode).collect(), ..mode(&all[0]) };
        Report {
            is_hunt: notebook.is_hunt,
            ending: notebook.ending,
            objective: lab.study.objectives()[0].clone(),
            threshold: lab.threshold,
            evaluations: lab.runs(notebook.rows),
            budget: lab.study.budget().into(),
            without_result: notebook.without_result as u64,
            nominal: Some(Estimate::of(&notebook.nominal)).filter(|nominal| nominal.runs > 0),
            scenario: notebook.given.as_ref().map(|(sample, _)| Estimate::of(sample)),
            differences: notebook.given.as_ref().map(|(_, differences)| *differences),
            modes: notebook.modes.iter().map(merged).collect(),
            unfinished: notebook.unfinished.as_ref().map(mode),
            safe: notebook.cleared.as_ref().map(|cleared| Safe::of(lab, cleared)),
        }
    }
}

impl Estimate {
    fn of(sample: &Sample) -> Estimate {
        let values = sample.column(0);
        let (moments, count) = (Moments::of(&values), values.len() as f64);
        let interval = moments.zip(StudentsT::new(0.0, 1.0, count - 1.0).ok()).map(|(moments, student)| {
            let half = student.inverse_cdf(0.975) * (moments.deviation / count.sqrt());
            [moments.mean - half, moments.mean + half]
        });
        let [errors, timeouts] = [Symptom::Error, Symptom::Timeout].map(|symptom| sample.count(symptom));
        Estimate { mean: moments.map(|moments| moments.mean), interval, runs: sample.0.len(), errors, timeouts }
    }
}

impl Mode {
    fn of(lab: &Lab, notebook: &Notebook, finding: &Finding) -> Mode {
        let setting = |(cause, (parameter, value)): (usize, &(usize, Value))| {
            let (nominal, condition) = (&lab.axes[*parameter].nominal, finding.region.get(cause));
            let tip = condition.and_then(|condition| condition.tip(value, nominal));
            Setting {
                name: lab.study.space().parameters()[*parameter].name.clone(),
                value: value.clone(),
                nominal: nominal.clone(),
                restored: finding.restored.get(cause).map(Estimate::of),
                failing: condition.map(Condition::spans).unwrap_or_default(),
                tips: tip.map(|[fails, holds]| Tip { fails, holds }),
            }
        };
        let settings: Vec<Setting> = finding.settings.iter().enumerate().map(setting).collect();

        let shown = finding.sample.0.iter().filter(|run| Symptom::of(run) == finding.symptom);
        let mut failed: Vec<(f64, u32)> =
            shown.map(|run| (run.values.first().map_or(1.0, |value| lab.margin(*value)), run.seed)).collect();
        failed.sort_by(|a, b| b.0.total_cmp(&a.0));
        Mode {
            causes: settings.iter().map(|setting| (setting.name.clone(), setting.value.clone())).collect(),
            symptom: finding.symptom,
            result: Estimate::of(&finding.sample),
            seed: failed[failed.partition_point(|(margin, _)| *margin > 0.0) / 2].1,
            settings,
            metrics: moved(lab, notebook, &finding.sample),
            variants: Vec::new(),
        }
    }
}

fn moved(lab: &Lab, notebook: &Notebook, sample: &Sample) -> Vec<Moved> {
    let columns = lab.study.result_metrics().enumerate().skip(1);
    let mut shifts: Vec<_> = columns.zip(notebook.shifts(sample)).filter(|(_, shift)| *shift != 0.0).collect();
    shifts.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let moved = |((column, metric), _): ((usize, usize), f64)| {
        let mean = |sample: &Sample| Moments::of(&sample.column(column)).map(|moments| moments.mean);
        let name = lab.study.info().metrics[metric].name.clone();
        Some(Moved { name, nominal: mean(&notebook.nominal)?, mean: mean(sample)? })
    };
    shifts.into_iter().filter_map(moved).take(METRICS_SHOWN).collect()
}

impl Safe {
    fn of(lab: &Lab, cleared: &Cleared) -> Safe {
        let mut bans: Vec<&Condition> = cleared.bans.iter().collect();
        bans.sort_by_key(|ban| ban.parameter);
        let range = |bans: &[&Condition]| SafeRange {
            name: lab.study.space().parameters()[bans[0].parameter].name.clone(),
            values: Condition::outside(bans).spans(),
        };
        let ranges = bans.chunk_by(|a, b| a.parameter == b.parameter).map(range).collect();
        Safe { runs: lab.runs(cleared.rows), unconfirmed: cleared.flukes, ranges }
    }
}
