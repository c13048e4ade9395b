//! A simulator's parameters taken together, and one choice of their values.

use super::value::number_key;
use super::{Parameter, Value};
use crate::names::{self, UnknownName};
use crate::sim::Stream;
use serde::{Serialize, Serializer};
use std::sync::{Arc, OnceLock};

/// All of a study's parameters, fixed ones included, in the order of the tuple file's columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Space {
    parameters: Arc<[Parameter]>,
}

impl Space {
    pub(crate) fn new(parameters: Vec<Parameter>) -> Space {
        Space { parameters: parameters.into() }
    }

    /// Every parameter.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Where the parameter with this name, in any letter case, stands.
    pub fn position(&self, name: &str) -> Result<usize, UnknownName> {
        names::find("parameter", name, self.parameters.iter().map(|p| p.name.as_str()))
    }

    /// The scenario with these values, one for each parameter in order.
    ///
    /// # Panics
    /// If there are more or fewer values than parameters.
    pub fn scenario(&self, values: impl IntoIterator<Item = Value>) -> Scenario {
        let values: Arc<[Value]> = values.into_iter().collect();
        assert_eq!(values.len(), self.parameters.len(), "one value for each parameter");
        Scenario { space: self.clone(), fingerprint: fingerprint(&values), keys: None, values: values.into() }
    }

    /// The same as [`Space::scenario`] for numbers that are already [`number_key`]s, and quicker.
    pub(super) fn scenario_of_keys(&self, keys: Arc<[[u8; 8]]>) -> Scenario {
        let fingerprint = xxhash_rust::xxh3::xxh3_128(keys.as_flattened());
        Scenario { space: self.clone(), fingerprint, keys: Some(keys), values: OnceLock::new() }
    }

    /// A scenario in which each of a parameter's values is equally likely.
    pub(crate) fn random_scenario(&self, stream: &mut Stream) -> Scenario {
        self.scenario(self.parameters.iter().map(|p| p.domain.level(stream.below(p.domain.levels()))))
    }
}

/// A value for every parameter of a [`Space`]. Cloning is cheap.
#[derive(Clone)]
pub struct Scenario {
    space: Space,
    /// Bare numbers are half the size of values, so a generation of them stays in the processor's cache.
    keys: Option<Arc<[[u8; 8]]>>,
    /// Made from the keys when first wanted, unless there are none.
    values: OnceLock<Arc<[Value]>>,
    fingerprint: u128,
}

impl Scenario {
    /// The values, in the order of the space's parameters.
    pub fn values(&self) -> &[Value] {
        let value = |key: &[u8; 8]| Value::Number(f64::from_le_bytes(*key));
        self.values.get_or_init(|| self.keys().unwrap_or_default().iter().map(value).collect())
    }

    /// The values' little-endian bytes, if the scenario is held as bare numbers.
    pub(crate) fn keys(&self) -> Option<&[[u8; 8]]> {
        self.keys.as_deref()
    }

    /// Each parameter's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.space.parameters.iter().map(|p| p.name.as_str()).zip(self.values())
    }

    /// The value of the parameter with this name, in any letter case.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|(own, _)| names::same(own, name)).map(|(_, value)| value)
    }

    /// Stands for the values: 128 bits make a collision unthinkable.
    pub(crate) fn fingerprint(&self) -> u128 {
        self.fingerprint
    }
}

fn fingerprint(values: &[Value]) -> u128 {
    // Most scenarios are numbers alone, whose keys are all of one length.
    let mut has_text = false;
    let key = |value: &Value| {
        has_text |= value.as_number().is_none();
        number_key(value.as_number().unwrap_or_default())
    };
    let mut key = values.iter().map(key).collect::<Vec<_>>().into_flattened();
    if has_text {
        key.clear();
        values.iter().for_each(|value| value.write_key(&mut key));
    }
    xxhash_rust::xxh3::xxh3_128(&key)
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Scenario) -> bool {
        self.values() == other.values()
    }
}

impl std::fmt::Debug for Scenario {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self.iter().map(|(name, value)| (name, value.to_string()))).finish()
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}
