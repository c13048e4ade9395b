//! The switches and sliders beside a run that is watched.

use crate::sorting::SharedSort;
use crate::space::{Domain, Parameter, Scenario, Value};
use crate::study::Study;
use crate::text::shortest_between;
use serde::Serialize;

/// A range with more values than this gets so many stops.
const STOPS: u32 = 101;

/// One parameter, and the values that it can be turned to.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Dial {
    /// Its name.
    pub name: String,
    /// What it does.
    pub description: String,
    /// Its unit, or nothing.
    pub unit: String,
    /// They rise if they are ordered, and have the run's own value and the nominal one among them.
    pub values: Vec<Value>,
    /// Whether neighbouring values are alike, as a slider's must be.
    pub is_ordered: bool,
    /// Its value now.
    pub value: Value,
    /// Its value in the healthy system.
    pub nominal: Option<Value>,
    /// False while its condition leaves it out of the run.
    pub is_active: bool,
}

/// A dial for each of these positions. `recorded` is the run before any was turned, and `now` after.
pub fn dials(study: &Study, positions: &[usize], recorded: &Scenario, now: &Scenario) -> Vec<Dial> {
    let dial = |&position: &usize| {
        let parameter = &study.space().parameters()[position];
        let (value, nominal) = (now.values()[position].clone(), parameter.resting_value().cloned());
        let mut values = stops(parameter);
        for own in [&recorded.values()[position], &value].into_iter().chain(&nominal) {
            if !values.contains(own) {
                values.push(own.clone());
            }
        }
        let is_ordered = parameter.ordered && values.iter().all(|own| own.as_number().is_some());
        if is_ordered {
            values.shared_sort_by(Value::order);
        }
        Dial {
            name: parameter.name.clone(),
            description: parameter.description.clone(),
            unit: parameter.unit.clone(),
            values,
            is_ordered,
            value,
            nominal,
            is_active: now.is_active(position),
        }
    };
    positions.iter().map(dial).collect()
}

fn stops(Parameter { domain, .. }: &Parameter) -> Vec<Value> {
    if matches!(domain, Domain::List { .. }) || domain.count().is_some_and(|count| count <= STOPS) {
        return domain.values().into_iter().flatten().collect();
    }
    let stop = |stop: u32| {
        let share = f64::from(stop) / f64::from(STOPS - 1);
        let near = |gap: f64| domain.at_share((share + gap / f64::from(STOPS)).clamp(0.0, 1.0));
        match (domain, near(-0.4).zip(near(0.4))) {
            (Domain::Continuous { .. }, Some((low, high))) => shortest_between(low, high).into(),
            _ => domain.level((share * f64::from(domain.levels() - 1)).round() as u32),
        }
    };
    let mut values: Vec<Value> = (0..STOPS).map(stop).collect();
    values.dedup();
    values
}
