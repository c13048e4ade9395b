//! One choice of the parameters' values.

use super::value::number_key;
use super::{Group, Space, Value};
use crate::expr::Input;
use crate::text::names;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::sync::{Arc, OnceLock};

/// A value for every parameter of a [`Space`]. Cloning is cheap.
///
/// An inactive parameter has its nominal value, or else its first. Serialising leaves it out, and gathers each group.
#[derive(Clone)]
pub struct Scenario {
    space: Space,
    /// Bare numbers are half the size of values, so a generation of them stays in the processor's cache.
    keys: Option<Arc<[[u8; 8]]>>,
    /// Made from the keys when first wanted, unless there are none.
    values: OnceLock<Arc<[Value]>>,
    /// Nothing if no parameter has a condition.
    active: Option<Arc<[bool]>>,
    fingerprint: u128,
}

impl Scenario {
    pub(super) fn new(space: &Space, values: Arc<[Value]>, active: Option<Arc<[bool]>>) -> Scenario {
        Scenario { space: space.clone(), fingerprint: fingerprint(&values), keys: None, values: values.into(), active }
    }

    /// A quicker way for numbers that are already [`number_key`]s, in a space without conditions.
    pub(super) fn of_keys(space: &Space, keys: Arc<[[u8; 8]]>) -> Scenario {
        let fingerprint = xxhash_rust::xxh3::xxh3_128(keys.as_flattened());
        Scenario { space: space.clone(), fingerprint, keys: Some(keys), values: OnceLock::new(), active: None }
    }

    /// Whether the parameter at this position has no `when`, or one that is true.
    pub fn is_active(&self, position: usize) -> bool {
        self.active.as_ref().is_none_or(|active| active[position])
    }

    /// A parameter's value, unless it is inactive.
    pub(crate) fn active_value(&self, position: usize) -> Option<&Value> {
        self.is_active(position).then(|| &self.values()[position])
    }

    pub(crate) fn input(&self, position: usize) -> Input<'_> {
        self.active_value(position).map_or(Input::Inactive, Value::as_input)
    }

    /// The values, in the order of the space's parameters.
    pub fn values(&self) -> &[Value] {
        let value = |key: &[u8; 8]| Value::Number(f64::from_le_bytes(*key));
        self.values.get_or_init(|| self.keys().unwrap_or_default().iter().map(value).collect())
    }

    /// The values' little-endian bytes, if the scenario is held as bare numbers.
    pub(crate) fn keys(&self) -> Option<&[[u8; 8]]> {
        self.keys.as_deref()
    }

    /// The values, with NaN for text. A quick model saves a tenth of a search by not having [`Value`]s made.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> {
        let values = if self.keys.is_some() { &[] } else { self.values() };
        let bare = self.keys().unwrap_or_default().iter().map(|key| f64::from_le_bytes(*key));
        bare.chain(values.iter().map(|value| value.as_number().unwrap_or(f64::NAN)))
    }

    /// Each parameter's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.space.parameters().iter().map(|p| p.name.as_str()).zip(self.values())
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
        let mut map = serializer.serialize_map(None)?;
        let (mut groups, mut position) = (self.space.groups().iter().peekable(), 0);
        while let Some(parameter) = self.space.parameters().get(position) {
            let group = groups.next_if(|group| group.positions.start == position);
            let mut members = group.map_or(position..position + 1, |group| group.positions.clone());
            let next = members.end;
            match group {
                _ if !members.any(|member| self.is_active(member)) => {}
                Some(group) => map.serialize_entry(&group.name, &Members(self, group))?,
                None => map.serialize_entry(&parameter.name, &self.values()[position])?,
            }
            position = next;
        }
        map.end()
    }
}

/// A group's values: an array, with null for an inactive member, or else an object without it.
struct Members<'a>(&'a Scenario, &'a Group);

impl Serialize for Members<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Members(scenario, group) = self;
        let values = group.positions.clone().map(|position| scenario.active_value(position));
        match &group.names {
            Some(names) => serializer.collect_map(names.iter().zip(values).filter(|(_, value)| value.is_some())),
            None => serializer.collect_seq(values),
        }
    }
}
