//! The search's controls as they are typed, and their checking.

use super::error::{At, Problem, StudyError};
use crate::names;
use crate::search::{Algorithm, Controls, FailedRank, Selection};
use crate::space::{Limits, Value};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The `[search]` table of a study file, or the flags that override it, unchecked.
/// [`Controls`] says what each one means.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SearchSettings {
    pub objectives: Option<Vec<String>>,
    pub algorithm: Option<Value>,
    pub population: Option<Value>,
    pub generations: Option<Value>,
    pub seed: Option<Value>,
    pub replicates: Option<Value>,
    pub rank_failed: Option<Value>,
    pub elite: Option<Value>,
    pub reboot_after: Option<Value>,
    pub selection: Option<Value>,
    pub tournament_size: Option<Value>,
    pub crossover_points: Option<Value>,
    /// `adaptive`, or a fixed rate.
    pub mutation: Option<Value>,
    pub min_mutation: Option<Value>,
    pub max_mutation: Option<Value>,
    pub crossover_rate: Option<Value>,
    pub crossover_index: Option<Value>,
    pub mutation_index: Option<Value>,
    pub threshold: Option<Value>,
    pub budget: Option<Value>,
    pub skip: Option<Vec<BTreeMap<String, Value>>>,
}

const ALGORITHMS: [(&str, Algorithm); 5] = [
    ("ga", Algorithm::Ga),
    ("nsga2", Algorithm::Nsga2),
    ("random", Algorithm::Random),
    ("sweep", Algorithm::Sweep),
    ("hunt", Algorithm::Hunt),
];
const SELECTIONS: [(&str, Selection); 2] = [("sus", Selection::Sus), ("tournament", Selection::Tournament)];
const RANKS: [(&str, FailedRank); 2] = [("last", FailedRank::Last), ("worst", FailedRank::Worst)];
const ADAPTIVE: &str = "adaptive";
const SHARE: Limits = Limits::Real(0.0, 1.0);
const INDEX: Limits = Limits::Real(0.0, 1000.0);
const MAX_POPULATION: f64 = 100_000.0;
const MAX_GENERATIONS: f64 = 10_000_000.0;
const BUDGET: Limits = Limits::Whole(100.0, 10_000_000.0);
/// The largest whole number that JavaScript holds exactly.
const MAX_SEED: f64 = ((1u64 << 53) - 1) as f64;

impl SearchSettings {
    /// Checks each setting that is given, and writes it over `controls`. `place` locates a key.
    pub(super) fn apply(&self, controls: &mut Controls, place: &dyn Fn(&str) -> String) -> Result<(), StudyError> {
        macro_rules! set {
            ($($key:ident = $read:expr;)*) => {$(
                if let Some(value) = &self.$key {
                    controls.$key = $read(stringify!($key), value).at(|| place(stringify!($key)))?;
                }
            )*};
        }
        let whole = |min, max| move |key, value| number(key, value, Limits::Whole(min, max)).map(|n| n as u32);
        let share = |key, value| number(key, value, SHARE);
        set! {
            algorithm = |key, value| choice(key, value, &ALGORITHMS);
            population = whole(1.0, MAX_POPULATION);
            generations = whole(1.0, MAX_GENERATIONS);
            seed = |key, value| number(key, value, Limits::Whole(0.0, MAX_SEED)).map(|n| n as u64);
            replicates = whole(1.0, 10_000.0);
            rank_failed = |key, value| choice(key, value, &RANKS);
            elite = share;
            reboot_after = whole(0.0, MAX_GENERATIONS);
            selection = |key, value| choice(key, value, &SELECTIONS);
            tournament_size = whole(1.0, 1000.0);
            crossover_points = whole(0.0, 10_000.0);
            mutation = mutation;
            min_mutation = share;
            max_mutation = share;
            crossover_rate = share;
            crossover_index = |key, value| number(key, value, INDEX);
            mutation_index = |key, value| number(key, value, INDEX);
            threshold = threshold;
            budget = |key, value| number(key, value, BUDGET).map(|n| Some(n as u32));
        }
        self.skip.iter().for_each(|skip| controls.skip.clone_from(skip));
        Ok(())
    }

    /// The settings that give these controls.
    pub(super) fn of(controls: &Controls, objectives: Vec<String>) -> SearchSettings {
        let number = |number: f64| Some(Value::from(number));
        let shared = SearchSettings {
            objectives: Some(objectives),
            algorithm: name_of(&ALGORITHMS, controls.algorithm),
            seed: number(controls.seed as f64),
            replicates: number(controls.replicates.into()),
            threshold: controls.threshold.and_then(number),
            budget: controls.budget.map(f64::from).and_then(number),
            ..SearchSettings::default()
        };
        if controls.algorithm == Algorithm::Hunt {
            return shared;
        } else if controls.algorithm == Algorithm::Sweep {
            let skip = Some(controls.skip.clone()).filter(|skip| !skip.is_empty());
            return SearchSettings { replicates: number(controls.generations.into()), skip, ..shared };
        }
        SearchSettings {
            population: number(controls.population.into()),
            generations: number(controls.generations.into()),
            rank_failed: name_of(&RANKS, controls.rank_failed),
            elite: number(controls.elite),
            reboot_after: number(controls.reboot_after.into()),
            selection: name_of(&SELECTIONS, controls.selection),
            tournament_size: number(controls.tournament_size.into()),
            crossover_points: number(controls.crossover_points.into()),
            mutation: Some(controls.mutation.map_or(ADAPTIVE.into(), Value::from)),
            min_mutation: number(controls.min_mutation),
            max_mutation: number(controls.max_mutation),
            crossover_rate: number(controls.crossover_rate),
            crossover_index: number(controls.crossover_index),
            mutation_index: number(controls.mutation_index),
            ..shared
        }
    }
}

/// A number in quotation marks is still a number where only a number makes sense.
pub(super) fn number(name: &str, value: &Value, limits: Limits) -> Result<f64, Problem> {
    let read = Value::parse(&value.to_string());
    (read.as_number().filter(|_| limits.allow(&read))).ok_or_else(|| Problem::OutOfLimits {
        name: name.to_owned(),
        limits,
        value: value.clone(),
    })
}

pub(super) fn choice<T: Copy>(kind: &'static str, value: &Value, choices: &[(&str, T)]) -> Result<T, Problem> {
    Ok(choices[names::find(kind, &value.to_string(), choices.iter().map(|(name, _)| *name))?].1)
}

pub(super) fn name_of<T: PartialEq>(choices: &[(&str, T)], chosen: T) -> Option<Value> {
    choices.iter().find(|(_, choice)| *choice == chosen).map(|(name, _)| Value::from(*name))
}

fn threshold(key: &str, value: &Value) -> Result<Option<f64>, Problem> {
    let number = Value::parse(&value.to_string()).as_number();
    number.map(Some).ok_or_else(|| Problem::Syntax(format!("{key} must be a finite number, not `{value}`")))
}

fn mutation(key: &str, value: &Value) -> Result<Option<f64>, Problem> {
    if names::same(value.to_string().trim(), ADAPTIVE) {
        return Ok(None);
    }
    number(&format!("{key}, unless it is `{ADAPTIVE}`,"), value, SHARE).map(Some)
}
