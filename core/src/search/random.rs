//! Random search: the baseline.

use super::{Controls, Search};
use crate::sim::Stream;
use crate::space::{Scenario, Space};

pub(super) struct RandomSearch {
    space: Space,
    population: u32,
    stream: Stream,
}

impl RandomSearch {
    pub(super) fn new(controls: &Controls, space: &Space) -> RandomSearch {
        let stream = Stream::new(controls.seed, "random search");
        RandomSearch { space: space.clone(), population: controls.population, stream }
    }
}

impl Search for RandomSearch {
    fn ask(&mut self) -> Vec<Scenario> {
        (0..self.population).map(|_| self.space.random_scenario(&mut self.stream)).collect()
    }

    fn tell(&mut self, _scores: &[Option<Vec<f64>>]) {}
}
