//! The set of values that a search may give one parameter.

use super::{Grid, Value};
use crate::sim::Stream;
use crate::sorting::SharedSort;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The values that a search may give one parameter.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// One value: the parameter is not searched.
    Fixed(Value),
    /// Values named one by one. Made by [`Domain::list`].
    #[non_exhaustive]
    List {
        /// Two or more distinct values.
        values: Vec<Value>,
    },
    /// Values in equal steps.
    Grid(Grid),
    /// Any number between two bounds. Made by [`Domain::continuous`].
    #[non_exhaustive]
    Continuous {
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
        /// How the values are spread between them.
        scale: Scale,
    },
    /// Whole numbers, spread evenly over the orders of magnitude. Made by [`Domain::log_integer`].
    #[non_exhaustive]
    LogInteger {
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
    },
}

/// How a continuous parameter's values are spread.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    /// Evenly.
    #[default]
    Linear,
    /// Evenly over the orders of magnitude.
    Log,
}

impl Scale {
    /// The value that lies `share` of the way from `min` to `max`.
    #[inline]
    pub(crate) fn between(self, min: f64, max: f64, share: f64) -> f64 {
        // Weighting the ends cannot overflow, as `max - min` can.
        let between = |low: f64, high: f64| low * (1.0 - share) + high * share;
        match self {
            Scale::Linear => between(min, max),
            Scale::Log if share == 0.0 => min,
            Scale::Log if share == 1.0 => max,
            Scale::Log => libm::exp(between(libm::log(min), libm::log(max))),
        }
        .clamp(min, max)
    }

    /// How far `value` lies from `min` to `max`.
    pub(crate) fn share(self, min: f64, max: f64, value: f64) -> f64 {
        let [min, max, value] =
            [min, max, value.clamp(min, max)].map(|x| if self == Scale::Log { libm::log(x) } else { x / 2.0 });
        (value - min) / (max - min)
    }
}

/// Why some bounds or values make no domain.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DomainError {
    #[error("the minimum {min} is above the maximum {max}")]
    MinAboveMax { min: Value, max: Value },
    #[error("the step must be above zero, not {0}")]
    StepNotPositive(Value),
    #[error("the step {0} is too small to tell neighbouring values apart")]
    StepTooSmall(Value),
    #[error("the grid has more than 1,000,000,000 values; take a larger step, or none for a continuous range")]
    TooManyValues,
    #[error("numbers must be finite")]
    NotFinite,
    #[error("a logarithmic range must start above zero, not at {0}")]
    LogNotPositive(Value),
    #[error("the list of values is empty")]
    EmptyList,
    #[error("the value `{0}` is listed twice")]
    Repeated(Value),
}

impl DomainError {
    pub(super) fn check_bounds(min: f64, max: f64) -> Result<(), DomainError> {
        if !(min.is_finite() && max.is_finite()) {
            Err(DomainError::NotFinite)
        } else if min > max {
            Err(DomainError::MinAboveMax { min: min.into(), max: max.into() })
        } else {
            Ok(())
        }
    }
}

impl Domain {
    /// A chromosome resolves a continuous range to about a millionth.
    const CONTINUOUS_LEVELS: u32 = 1 << 20;

    /// The given values, or a fixed value if there is just one.
    pub fn list(mut values: Vec<Value>) -> Result<Domain, DomainError> {
        if values.iter().filter_map(Value::as_number).any(|number| !number.is_finite()) {
            return Err(DomainError::NotFinite);
        }
        let mut sorted: Vec<&Value> = values.iter().collect();
        sorted.shared_sort_by(|a, b| a.order(b));
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(DomainError::Repeated(pair[0].clone()));
        }
        match values.len() {
            0 => Err(DomainError::EmptyList),
            1 => Ok(Domain::Fixed(values.remove(0))),
            _ => Ok(Domain::List { values }),
        }
    }

    /// The values of a [`Grid`], or a fixed value if there is just one.
    pub fn grid(min: f64, max: f64, step: f64) -> Result<Domain, DomainError> {
        let grid = Grid::new(min, max, step)?;
        Ok(if grid.count() == 1 { Domain::Fixed(min.into()) } else { Domain::Grid(grid) })
    }

    /// Every number from `min` to `max`, or a fixed value if they are equal.
    pub fn continuous(min: f64, max: f64, scale: Scale) -> Result<Domain, DomainError> {
        DomainError::check_bounds(min, max)?;
        if scale == Scale::Log && min <= 0.0 {
            return Err(DomainError::LogNotPositive(min.into()));
        }
        Ok(if min == max { Domain::Fixed(min.into()) } else { Domain::Continuous { min, max, scale } })
    }

    /// The whole numbers from `min` to `max` on a logarithmic scale, or a fixed value if there is just one.
    pub fn log_integer(min: f64, max: f64) -> Result<Domain, DomainError> {
        let (min, max) = (min.ceil(), max.floor());
        match Domain::continuous(min, max, Scale::Log)? {
            _ if max > 1e15 => Err(DomainError::StepTooSmall(1.into())),
            Domain::Continuous { .. } => Ok(Domain::LogInteger { min, max }),
            fixed => Ok(fixed),
        }
    }

    /// Whether a search has any choice.
    pub fn is_searched(&self) -> bool {
        !matches!(self, Domain::Fixed(_))
    }

    /// Whether neighbouring values are alike. Those of a list are if they are numbers that rise or fall.
    pub(crate) fn is_ordered(&self) -> bool {
        let Domain::List { values } = self else { return true };
        let numbers = values.iter().map(|value| value.as_number().unwrap_or(f64::NAN));
        numbers.clone().is_sorted() || numbers.rev().is_sorted()
    }

    /// How many values there are, unless the range is continuous or has more than can be counted.
    pub fn count(&self) -> Option<u32> {
        match *self {
            Domain::Continuous { .. } => None,
            Domain::LogInteger { min, max } => u32::try_from((max - min) as u64 + 1).ok(),
            _ => Some(self.levels()),
        }
    }

    /// Every value, if they can be counted.
    pub fn values(&self) -> Option<impl Iterator<Item = Value>> {
        let value = move |index: u32| match self {
            Domain::LogInteger { min, .. } => (min + f64::from(index)).into(),
            _ => self.level(index),
        };
        self.count().map(|count| (0..count).map(value))
    }

    /// The value that lies `share` of the way along a continuous or logarithmic range. Other domains have only levels.
    #[inline]
    pub(crate) fn at_share(&self, share: f64) -> Option<f64> {
        match *self {
            Domain::Continuous { min, max, scale } => Some(scale.between(min, max, share)),
            // Each whole number takes the stretch that rounds to it.
            Domain::LogInteger { min, max } => {
                Some(Scale::Log.between(min - 0.5, max + 0.5, share).round().clamp(min, max))
            }
            _ => None,
        }
    }

    /// The other way round.
    pub(crate) fn share_of(&self, value: &Value) -> Option<f64> {
        match *self {
            Domain::Continuous { min, max, scale } => Some(scale.share(min, max, value.as_number()?)),
            Domain::LogInteger { min, max } => Some(Scale::Log.share(min - 0.5, max + 0.5, value.as_number()?)),
            _ => None,
        }
    }

    /// Each level is as likely as any other.
    pub(crate) fn random_value(&self, stream: &mut Stream) -> Value {
        self.level(stream.below(self.levels()))
    }

    pub(crate) fn contains(&self, value: &Value) -> bool {
        match (self, value.as_number()) {
            (Domain::Continuous { min, max, .. }, Some(number)) => (*min..=*max).contains(&number),
            (Domain::LogInteger { min, max }, Some(number)) => (*min..=*max).contains(&number) && number.fract() == 0.0,
            _ => self.level(self.nearest_level(value)) == *value,
        }
    }

    /// The level that has this value, or else the nearest one.
    pub(crate) fn nearest_level(&self, value: &Value) -> u32 {
        if let Domain::List { values } = self {
            let distance = |own: &Value| match (own.as_number(), value.as_number()) {
                _ if own == value => 0.0,
                (Some(own), Some(wanted)) => (own - wanted).abs(),
                _ => f64::INFINITY,
            };
            let nearest = values.iter().map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            return nearest.map_or(0, |(level, _)| level as u32);
        }
        let last = f64::from(self.levels() - 1);
        let level = match (self, value.as_number()) {
            (Domain::Grid(grid), Some(number)) => (number - grid.min()) / grid.step(),
            _ => self.share_of(value).map_or(0.0, |share| share * last),
        };
        level.round().clamp(0.0, last) as u32
    }

    /// How many values a chromosome tells apart.
    pub(crate) fn levels(&self) -> u32 {
        match self {
            Domain::Fixed(_) => 1,
            Domain::List { values } => values.len() as u32,
            Domain::Grid(grid) => grid.count(),
            Domain::Continuous { .. } | Domain::LogInteger { .. } => Self::CONTINUOUS_LEVELS,
        }
    }

    pub(crate) fn level(&self, level: u32) -> Value {
        match *self {
            Domain::Fixed(ref value) => value.clone(),
            Domain::List { ref values } => values[level as usize].clone(),
            Domain::Grid(ref grid) => grid.at(level).into(),
            Domain::Continuous { .. } | Domain::LogInteger { .. } => {
                let share = f64::from(level) / f64::from(Self::CONTINUOUS_LEVELS - 1);
                self.at_share(share).expect("the domain is a range").into()
            }
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |min: f64, max: f64| format!("{} to {}", Value::from(min), Value::from(max));
        f.pad(&match self {
            Domain::Fixed(value) => value.to_string(),
            Domain::List { values } => values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "),
            Domain::Grid(grid) => format!("{} by {}", range(grid.min(), grid.max()), Value::from(grid.step())),
            Domain::Continuous { min, max, scale: Scale::Linear } => range(*min, *max),
            Domain::Continuous { min, max, scale: Scale::Log } => range(*min, *max) + ", logarithmic",
            Domain::LogInteger { min, max } => range(*min, *max) + ", whole, logarithmic",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_continuous_range_reaches_both_ends_and_its_middle() {
        let number = |domain: &Domain, level| domain.level(level).as_number().unwrap();
        let log = Domain::continuous(1e-7, 1e-3, Scale::Log).unwrap();
        assert_eq!((number(&log, 0), number(&log, log.levels() - 1)), (1e-7, 1e-3));
        assert!((number(&log, log.levels() / 2) / 1e-5 - 1.0).abs() < 1e-4);
        let widest = Domain::continuous(f64::MIN, f64::MAX, Scale::Linear).unwrap();
        assert!(number(&widest, 12_345).is_finite());
    }

    #[test]
    fn logarithmic_integers_are_whole_and_as_common_in_each_doubling() {
        let (domain, mut stream) = (Domain::log_integer(1.0, 4096.0).unwrap(), Stream::new(1, "log"));
        let drawn: Vec<f64> = (0..40_000).filter_map(|_| domain.random_value(&mut stream).as_number()).collect();
        assert!(drawn.iter().all(|value| domain.contains(&(*value).into())) && domain.count() == Some(4096));
        assert_eq!([0, domain.levels() - 1].map(|level| domain.level(level)), [1.into(), 4096.into()]);
        for first in [1.0, 8.0, 2048.0] {
            let share = drawn.iter().filter(|value| (first..2.0 * first).contains(*value)).count() as f64 / 40_000.0;
            let expected = libm::log((2.0 * first - 0.5) / (first - 0.5)) / libm::log(4096.5 / 0.5);
            assert!((share - expected).abs() < 0.006, "{first}: {share}");
        }
        assert!((1..=4096).map(Value::from).all(|value| domain.level(domain.nearest_level(&value)) == value));
    }

    #[test]
    fn one_value_is_a_fixed_parameter() {
        let fixed = Ok(Domain::Fixed(3.0.into()));
        assert_eq!(Domain::list(vec![3.0.into()]), fixed);
        assert_eq!(Domain::grid(3.0, 3.5, 1.0), fixed);
        assert_eq!(Domain::continuous(3.0, 3.0, Scale::Linear), fixed);
    }

    #[test]
    fn bad_lists_and_logarithms_are_refused() {
        assert_eq!(Domain::list(vec![]), Err(DomainError::EmptyList));
        let twice = vec!["a".into(), 1.0.into(), "a".into()];
        assert_eq!(Domain::list(twice), Err(DomainError::Repeated("a".into())));
        assert_eq!(Domain::continuous(0.0, 1.0, Scale::Log), Err(DomainError::LogNotPositive(0.0.into())));
    }
}
