//! One run's result in a few words.

use crate::models::Outcome;
use crate::space::Value;
use crate::study::{Direction, Objective, Study};
use crate::text::{digits_apart, names, rounded, significant};
use serde::{Deserialize, Serialize};

/// What counts as failure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Criterion {
    /// The metric, and the side on which it fails.
    pub objective: Objective,
    /// Where that begins.
    pub threshold: f64,
}

/// How a run came out.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Verdict {
    /// Such as `Fails: loss is 0.93, above 0.5`.
    pub text: String,
    /// Whether it crashed, or went beyond the threshold.
    pub has_failed: bool,
}

impl Verdict {
    /// Without a criterion, it only gives the objectives.
    pub fn of(study: &Study, outcome: &Outcome, criterion: Option<&Criterion>) -> Verdict {
        if outcome.status.is_failure() {
            return Verdict { text: format!("Gave no result: {}", outcome.status.name()), has_failed: true };
        }
        let value_of = |name: &str| {
            let position = study.info().metrics.iter().position(|own| names::same(&own.name, name))?;
            outcome.metrics.get(position).copied().filter(|value| value.is_finite())
        };
        let judged = criterion.and_then(|own| Some((own, value_of(&own.objective.metric)?)));
        let Some((Criterion { objective: Objective { direction, metric }, threshold }, value)) = judged else {
            let figure = |own: &Objective| Some(format!("{} is {}", own.metric, rounded(value_of(&own.metric)?)));
            let figures: Vec<String> = study.objectives().iter().filter_map(figure).collect();
            return Verdict { text: figures.join(", "), has_failed: false };
        };
        let has_failed = direction.score(value) > direction.score(*threshold);
        let figure = format!("{metric} is {}", significant(value, digits_apart(&[value, *threshold])));
        let side = if *direction == Direction::Max { "above" } else { "below" };
        let text = match (outcome.status.is_feasible_result(), has_failed) {
            (false, _) => format!("Misses a constraint: {figure}"),
            (true, true) => format!("Fails: {figure}, {side} {}", Value::from(*threshold)),
            (true, false) => format!("Holds: {figure}"),
        };
        Verdict { text, has_failed: has_failed && outcome.status.is_feasible_result() }
    }
}
