//! The one control that the genetic algorithm and NSGA-II share.

use crate::procedure::{ControlType, Problem, SHARE, controls, number};
use crate::space::{Limits, Value};
use crate::text::names;

const ADAPTIVE: &str = "adaptive";

controls! {
    /// How often a child differs from its parents.
    MutationControls {
        /// adaptive, or a fixed probability that a bit flips, or under NSGA-II and III that a parameter changes [default: adaptive]
        mutation: MutationRate = MutationRate::Adaptive, "RATE", SHARE;
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum MutationRate {
    /// The search chooses.
    Adaptive,
    Fixed(f64),
}

impl MutationRate {
    pub(crate) fn fixed(self) -> Option<f64> {
        match self {
            MutationRate::Adaptive => None,
            MutationRate::Fixed(rate) => Some(rate),
        }
    }
}

impl ControlType for MutationRate {
    fn read(key: &'static str, value: &Value, limits: Limits) -> Result<MutationRate, Problem> {
        if names::same(value.to_string().trim(), ADAPTIVE) {
            return Ok(MutationRate::Adaptive);
        }
        number(&format!("{key}, unless it is `{ADAPTIVE}`,"), value, limits).map(MutationRate::Fixed)
    }

    fn written(self) -> Value {
        self.fixed().map_or(ADAPTIVE.into(), Value::from)
    }
}
