//! The lines that a run's series must keep to.

use super::Criterion;
use crate::expr::Syntax;
use crate::space::{Scenario, Value};
use crate::study::Study;
use crate::text::names;
use serde::{Deserialize, Serialize};

/// A level on the chart of one series.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    /// The series' name, in any letter case.
    pub series: String,
    /// The level.
    pub level: f64,
    /// What it stands for.
    pub label: String,
    /// When it starts to apply, counted from the first sample.
    pub from: f64,
    /// When it ends, unless that is with the run.
    pub to: Option<f64>,
}

impl Limit {
    fn throughout(series: &str, level: f64, label: String) -> Limit {
        Limit { series: series.into(), level, label, from: 0.0, to: None }
    }
}

/// The study's requirements, the model's capacities and the threshold. Some may name what is no series, and so have no chart.
pub fn limits(study: &Study, scenario: &Scenario, criterion: Option<&Criterion>) -> Vec<Limit> {
    let definitions = study.metric_definitions();
    let constraints = study.search_settings().constraints.unwrap_or_default();
    let expressions = definitions.iter().map(|(_, text)| text).chain(&constraints);
    let comparisons = expressions.filter_map(|text| Syntax::parse(text).ok()).flat_map(|own| own.comparisons());
    let mut limits: Vec<Limit> = comparisons
        .filter_map(|own| {
            let (level, [from, to]) = (value_of(&own.with, study, scenario)?, own.window);
            Some(Limit { series: own.name, level, label: own.text, from, to: to.is_finite().then_some(to) })
        })
        .collect();

    let capacities = study.info().capacities.iter();
    limits.extend(capacities.map(|(series, level)| Limit::throughout(series, *level, "capacity".into())));

    let Some(Criterion { objective, threshold }) = criterion else { return limits };
    let definition = definitions.iter().find(|(name, _)| names::same(name, &objective.metric));
    let definition = definition.and_then(|(_, text)| Syntax::parse(text).ok());
    let series = definition.as_ref().map_or(Some(objective.metric.as_str()), Syntax::sampled_name);
    limits
        .extend(series.map(|own| Limit::throughout(own, *threshold, format!("threshold {}", Value::from(*threshold)))));
    limits
}

/// Nothing unless the expression has only parameters and numbers.
fn value_of(expression: &str, study: &Study, scenario: &Scenario) -> Option<f64> {
    // The margin by which a number is above zero is that number.
    let above_zero = study.condition(&format!("({expression}) > 0")).ok()?;
    above_zero.number(&|position| scenario.input(position)).ok()?.filter(|level| level.is_finite())
}
