//! A sweep: every combination, again and again.

use super::{Controls, Search};
use crate::space::{Scenario, Space};

pub(super) struct Sweep(pub(super) Vec<Scenario>);

/// The last parameter changes fastest.
pub(crate) fn combinations(controls: &Controls, space: &Space) -> Vec<Scenario> {
    let count: u32 = space.parameters().iter().map(|parameter| parameter.domain.levels()).product();
    let combination = |number: u32| {
        let mut stride = count;
        space.scenario(space.parameters().iter().map(|parameter| {
            stride /= parameter.domain.levels();
            parameter.domain.level(number / stride % parameter.domain.levels())
        }))
    };
    let is_skipped = |scenario: &Scenario| {
        controls.skip.iter().any(|rule| rule.iter().all(|(name, value)| scenario.get(name) == Some(value)))
    };
    (0..count).map(combination).filter(|scenario| !is_skipped(scenario)).collect()
}

impl Search for Sweep {
    fn ask(&mut self) -> Vec<Scenario> {
        self.0.clone()
    }

    fn tell(&mut self, _scores: &[Option<Vec<f64>>]) {}
}
