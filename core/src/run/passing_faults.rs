//! Decides when a scenario whose run failed is run again, in case the fault has passed.

use rustc_hash::FxHashMap;

/// For each scenario's key, the last generation that had it as a failure, and how many have.
#[derive(Default)]
pub(super) struct PassingFaults(FxHashMap<u128, (u32, u32)>);

impl PassingFaults {
    /// Counts a failed row, and says whether to run its scenario when it next comes up. The gaps double, so
    /// that no failure is kept for good, and yet a scenario that always times out costs few runs.
    pub(super) fn is_due(&mut self, key: u128, generation: u32) -> bool {
        let (last, count) = self.0.entry(key).or_default();
        *count += u32::from(std::mem::replace(last, generation) != generation);
        count.is_power_of_two()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_failure_is_tried_ever_less_often_however_many_rows_it_has() {
        let mut faults = PassingFaults::default();
        let mut is_due = |generation| [(); 3].map(|()| faults.is_due(7, generation)).contains(&true);
        assert_eq!((1..=20).filter(|generation| is_due(*generation)).collect::<Vec<_>>(), [1, 2, 4, 8, 16]);
    }
}
