//! OneMax: the textbook test of a genetic algorithm.

use super::{Metric, Model, ModelInfo, Outcome};
use crate::space::{Domain, Limits, Parameter, Scenario};

/// As long as the paper's chromosome.
const BITS: u32 = 334;

pub(super) struct OneMax(ModelInfo);

impl OneMax {
    pub(super) fn new() -> OneMax {
        let bit = |number: u32| Parameter {
            nominal: Some(0.0.into()),
            limits: Limits::Whole(0.0, 1.0),
            description: "One bit.".into(),
            ..Parameter::new(format!("b{number}"), Domain::List { values: vec![0.0.into(), 1.0.into()] })
        };
        let metrics = vec![Metric::new("ones", "How many bits are 1.")];
        OneMax(ModelInfo {
            description: format!("A test problem: count the ones among {BITS} bits."),
            has_failures: false,
            thresholds: vec![("max:ones".into(), f64::from(BITS) / 2.0)],
            ..ModelInfo::new("onemax", (1..=BITS).map(bit).collect(), metrics)
        })
    }
}

impl Model for OneMax {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, _seed: u32) -> Outcome {
        Outcome::ok(vec![scenario.numbers().filter(|bit| *bit == 1.0).count() as f64])
    }
}
