//! The values of one parameter at which a mode still fails.

use crate::space::Value;

/// One cause of a mode, with the other values that were tried in its place.
#[derive(Debug, Clone)]
pub(super) struct Condition {
    pub(super) parameter: usize,
    pub(super) is_ordered: bool,
    /// Each value tried, in order, and whether it failed. The nominal one is among them, and did not.
    pub(super) probes: Vec<(Value, bool)>,
}

impl Condition {
    pub(super) fn place(&self, value: &Value) -> Result<usize, usize> {
        self.probes.binary_search_by(|(probe, _)| probe.order(value))
    }

    fn fails_at(&self, place: Option<usize>) -> bool {
        place.and_then(|place| self.probes.get(place)).is_some_and(|(_, fails)| *fails)
    }

    /// An untried value next to a failing one counts, or the sliver between them would be found as a new mode.
    pub(super) fn contains(&self, value: &Value) -> bool {
        match self.place(value) {
            Ok(place) => self.probes[place].1,
            Err(next) => self.is_ordered && (self.fails_at(Some(next)) || self.fails_at(next.checked_sub(1))),
        }
    }

    /// Whether the two are of one parameter, and their failing values overlap or adjoin.
    pub(super) fn touches(&self, other: &Condition) -> bool {
        let adjoins = |place: usize| self.fails_at(Some(place + 1)) || self.fails_at(place.checked_sub(1));
        let is_near = |value| self.contains(value) || (self.is_ordered && self.place(value).is_ok_and(adjoins));
        self.parameter == other.parameter && other.probes.iter().any(|(value, fails)| *fails && is_near(value))
    }

    /// The first and last value of each unbroken stretch that fails.
    pub(super) fn spans(&self) -> Vec<[Value; 2]> {
        let stretches = self.probes.chunk_by(|a, b| self.is_ordered && a.1 == b.1).filter(|stretch| stretch[0].1);
        stretches.map(|stretch| [stretch[0].0.clone(), stretch[stretch.len() - 1].0.clone()]).collect()
    }

    /// Going from `value` toward `nominal`, the last value that fails and the first that holds.
    pub(super) fn tip(&self, value: &Value, nominal: &Value) -> Option<[Value; 2]> {
        let (from, to) = (self.place(value).ok()?, self.place(nominal).ok().filter(|_| self.is_ordered)?);
        let path: Vec<usize> = if from < to { (from..=to).collect() } else { (to..=from).rev().collect() };
        let step = path.windows(2).find(|step| !self.probes[step[1]].1)?;
        Some([self.probes[step[0]].0.clone(), self.probes[step[1]].0.clone()])
    }

    /// The values that none of these conditions, all of one parameter, contains.
    pub(super) fn outside(conditions: &[&Condition]) -> Condition {
        let is_outside = |value: &Value| !conditions.iter().any(|condition| condition.contains(value));
        let tried = conditions.iter().flat_map(|condition| &condition.probes);
        let mut probes: Vec<(Value, bool)> = tried.map(|(value, _)| (value.clone(), is_outside(value))).collect();
        probes.sort_by(|a, b| a.0.order(&b.0));
        probes.dedup();
        Condition { probes, ..*conditions[0] }
    }
}

/// Whether a scenario's values meet every condition of a mode.
pub(super) fn is_within(region: &[Condition], values: &[Value]) -> bool {
    region.iter().all(|condition| condition.contains(&values[condition.parameter]))
}
