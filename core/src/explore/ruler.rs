//! Where a column's values lie along an axis.

use crate::sorting::SharedSort;
use crate::space::{Scale, Value};
use crate::text::shortest_between;
use serde::{Deserialize, Serialize};

/// Beyond this many numbers, an axis is continuous.
const MOST_NUMBERS: usize = 12;
/// Beyond this many words, the rest count as missing.
const MOST_WORDS: usize = 40;

/// A place on it is a share, from 0 at one end to 1 at the other.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ruler {
    Numbers {
        min: f64,
        max: f64,
        scale: Scale,
    },
    /// Each in the middle of an equal stretch.
    Levels(Vec<Value>),
}

impl Ruler {
    pub(super) fn fitting(values: impl Iterator<Item = Value>) -> Ruler {
        let (mut levels, mut words) = (Vec::new(), 0);
        let (mut min, mut max, mut sum, mut numbers) = (f64::MAX, f64::MIN, 0.0, 0.0);
        for value in values {
            match value.as_number() {
                Some(number) => {
                    (min, max, sum, numbers) = (min.min(number), max.max(number), sum + number, numbers + 1.0)
                }
                None => words += 1,
            }
            let room = if words > 0 { MOST_WORDS } else { MOST_NUMBERS + 1 };
            if levels.len() < room && !levels.contains(&value) {
                levels.push(value);
            }
        }
        if levels.len() <= MOST_NUMBERS || min >= max || f64::from(words) > numbers {
            levels.shared_sort_by(Value::order);
            return Ruler::Levels(levels);
        }
        Ruler::numbers(min, max, sum / numbers)
    }

    /// Logarithmic if the numbers span orders of magnitude, and most would otherwise be squeezed against one end.
    fn numbers(min: f64, max: f64, mean: f64) -> Ruler {
        let is_squeezed = min > 0.0 && max > 1000.0 * min && mean < max / 5.0;
        Ruler::Numbers { min, max, scale: if is_squeezed { Scale::Log } else { Scale::Linear } }
    }

    /// Levels that are all numbers, at their true distances. Any other ruler stays as it is.
    pub(crate) fn continuous(self) -> Ruler {
        let Ruler::Levels(levels) = &self else { return self };
        match levels.iter().map(Value::as_number).collect::<Option<Vec<f64>>>().as_deref() {
            Some(all @ [min, .., max]) => Ruler::numbers(*min, *max, all.iter().sum::<f64>() / all.len() as f64),
            _ => self,
        }
    }

    /// Numbers beyond the ends have shares beyond 0 and 1.
    pub(crate) fn share(&self, value: &Value) -> Option<f64> {
        match self {
            Ruler::Levels(levels) => {
                Some((levels.iter().position(|level| level == value)? as f64 + 0.5) / levels.len() as f64)
            }
            Ruler::Numbers { min, max, scale } => {
                // Halving keeps the differences finite.
                let along = |number: f64| if *scale == Scale::Log { libm::log(number.max(0.0)) } else { number / 2.0 };
                Some((along(value.as_number()?) - along(*min)) / (along(*max) - along(*min)))
            }
        }
    }

    /// The number at a share, or at the nearer end.
    pub(crate) fn number_at(&self, share: f64) -> Option<f64> {
        let Ruler::Numbers { min, max, scale } = *self else { return None };
        Some(scale.between(min, max, share.clamp(0.0, 1.0)))
    }

    /// The same, with no more digits than a pointer can mean.
    pub(crate) fn short_number_at(&self, share: f64) -> Option<f64> {
        let reach = if 0.0 < share && share < 1.0 { 0.002 } else { 0.0 };
        Some(shortest_between(self.number_at(share - reach)?, self.number_at(share + reach)?))
    }
}
