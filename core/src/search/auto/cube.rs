//! The searched parameters as a point in the unit cube, whatever their kinds.

use crate::sim::Stream;
use crate::space::{Domain, Parameter, Scenario, Space, Value};

/// One coordinate for each searched parameter, from 0 to 1. An inactive parameter's is NaN.
pub(super) type Point = Vec<f64>;

/// How a parameter's values lie along its coordinate. Where they are few, each has an equal cell and stands at its middle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Continuous,
    Stepped(u32),
    /// No value is nearer to another than the rest are. A switch is one of these.
    Categorical(u32),
}

impl Kind {
    fn of(Parameter { domain, ordered, .. }: &Parameter) -> Kind {
        match (domain, domain.count()) {
            (_, None) => Kind::Continuous,
            (Domain::LogInteger { .. }, Some(count)) => Kind::Stepped(count),
            (_, Some(count)) if count == 2 || !ordered || !domain.is_ordered() => Kind::Categorical(count),
            (_, Some(count)) => Kind::Stepped(count),
        }
    }
}

pub(super) fn cell_of(share: f64, count: u32) -> u32 {
    ((share * f64::from(count)) as u32).min(count - 1)
}

pub(super) fn middle_of(cell: u32, count: u32) -> f64 {
    (f64::from(cell) + 0.5) / f64::from(count)
}

/// A space, seen as a cube.
pub(super) struct Cube {
    space: Space,
    /// Each coordinate's parameter.
    positions: Vec<usize>,
    kinds: Vec<Kind>,
    /// Each coordinate's nominal value, if it has one, or the nearest that is searched.
    nominal: Vec<Option<f64>>,
}

impl Cube {
    pub(super) fn of(space: &Space) -> Cube {
        let parameters = space.parameters();
        let positions: Vec<usize> = (0..parameters.len()).filter(|at| parameters[*at].domain.is_searched()).collect();
        let searched = || positions.iter().map(|at| &parameters[*at]);
        let kinds = searched().map(Kind::of).collect();
        let nominal = searched().map(|own| own.nominal.as_ref().map(|value| share_of(&own.domain, value))).collect();
        Cube { space: space.clone(), positions, kinds, nominal }
    }

    pub(super) fn space(&self) -> &Space {
        &self.space
    }

    pub(super) fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    pub(super) fn dimension(&self) -> usize {
        self.kinds.len()
    }

    fn parameter(&self, axis: usize) -> &Parameter {
        &self.space.parameters()[self.positions[axis]]
    }

    pub(super) fn nominal(&self, axis: usize) -> Option<f64> {
        self.nominal[axis]
    }

    /// The healthy system, with the middle of the range for a parameter that has no nominal value.
    pub(super) fn nominal_point(&self) -> Point {
        self.snapped(self.nominal.iter().map(|share| share.unwrap_or(0.5)).collect())
    }

    /// The nearest point that stands for values.
    pub(super) fn snapped(&self, mut point: Point) -> Point {
        for (axis, share) in point.iter_mut().enumerate() {
            let inside = share.clamp(0.0, 1.0);
            *share = match (self.kinds[axis], &self.parameter(axis).domain) {
                (Kind::Continuous, _) => inside,
                (_, domain @ Domain::LogInteger { .. }) => share_of(domain, &value_at(domain, inside)),
                (Kind::Stepped(count) | Kind::Categorical(count), _) => middle_of(cell_of(inside, count), count),
            };
        }
        point
    }

    /// The distance to the next value of a stepped parameter, near this share.
    pub(super) fn step_at(&self, axis: usize, share: f64) -> Option<f64> {
        match (self.kinds[axis], &self.parameter(axis).domain) {
            (Kind::Stepped(_), domain @ Domain::LogInteger { max, .. }) => {
                let lower = domain.at_share(share.clamp(0.0, 1.0))?.min(max - 1.0);
                Some(share_of(domain, &(lower + 1.0).into()) - share_of(domain, &lower.into()))
            }
            (Kind::Stepped(count), _) => Some(1.0 / f64::from(count)),
            _ => None,
        }
    }

    fn values(&self, point: &[f64]) -> Vec<Value> {
        let mut values: Vec<Value> = self.space.parameters().iter().map(|own| own.domain.level(0)).collect();
        for (axis, share) in point.iter().enumerate().filter(|(_, share)| !share.is_nan()) {
            let parameter = self.parameter(axis);
            // The way back from a share may miss the nominal value by a bit, which would count as a change.
            let is_nominal = |value: &Value| self.nominal[axis] == Some(*share) && parameter.domain.contains(value);
            let nominal = parameter.nominal.clone().filter(is_nominal);
            values[self.positions[axis]] = nominal.unwrap_or_else(|| value_at(&parameter.domain, *share));
        }
        values
    }

    pub(super) fn scenario(&self, point: &[f64]) -> Scenario {
        self.space.scenario(self.values(point))
    }

    pub(super) fn point_of(&self, scenario: &Scenario) -> Point {
        let share = |(axis, position): (usize, &usize)| {
            scenario.active_value(*position).map_or(f64::NAN, |value| share_of(&self.parameter(axis).domain, value))
        };
        self.positions.iter().enumerate().map(share).collect()
    }

    /// The snapped point with its inactive coordinates marked, unless a constraint rules it out.
    pub(super) fn allowed(&self, point: &[f64]) -> Option<Point> {
        let mut point = self.snapped(point.to_vec());
        if !self.space.has_conditions() && !self.space.has_constraints() {
            return Some(point);
        }
        let scenario = self.scenario(&point);
        for (share, position) in point.iter_mut().zip(&self.positions) {
            if !scenario.is_active(*position) {
                *share = f64::NAN;
            }
        }
        self.space.allows(&scenario).then_some(point)
    }

    /// An allowed point near this one, found on the way to `anchor`, which is allowed itself.
    pub(super) fn allowed_toward(&self, point: &[f64], anchor: &[f64]) -> Option<Point> {
        const SHARES_KEPT: [f64; 4] = [0.8, 0.6, 0.35, 0.15];
        let blend = |kept: &dyn Fn(usize) -> f64| {
            let share = |axis: usize| match (self.kinds[axis], kept(axis)) {
                _ if anchor[axis].is_nan() => point[axis],
                (_, 1.0) => point[axis],
                (Kind::Categorical(_), kept) => [anchor[axis], point[axis]][usize::from(kept > 0.5)],
                (_, kept) => anchor[axis] + kept * (point[axis] - anchor[axis]),
            };
            self.allowed(&(0..point.len()).map(share).collect::<Point>())
        };
        // Where changes are counted, no small step away from nominal is any more allowed than a long one.
        let is_changed = |axis: usize| Some(anchor[axis]) != self.nominal[axis];
        self.allowed(point)
            .or_else(|| SHARES_KEPT.iter().find_map(|kept| blend(&|_| *kept)))
            .or_else(|| blend(&|axis| f64::from(is_changed(axis))))
    }

    /// An allowed point that keeps as many of this one's values as it can.
    pub(super) fn repaired(&self, point: &[f64], stream: &mut Stream) -> Point {
        self.allowed(point).unwrap_or_else(|| {
            let mut values = self.values(&self.snapped(point.to_vec()));
            self.space.repair(&mut values, stream);
            self.point_of(&self.space.scenario(values))
        })
    }
}

fn value_at(domain: &Domain, share: f64) -> Value {
    domain.at_share(share).map_or_else(|| domain.level(cell_of(share, domain.levels())), Value::from)
}

fn share_of(domain: &Domain, value: &Value) -> f64 {
    domain.share_of(value).unwrap_or_else(|| middle_of(domain.nearest_level(value), domain.levels()))
}
