//! Shadow allocations: cores that a cluster has offered in a poll, and must not offer again until
//! the cloud takes or cancels the offer. If that word never comes, the shadow stays until a purge.

use crate::sim::greater;
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Shadows {
    /// Shadows that a message will end: when it arrives, and their cores. They need no event of their own.
    passing: Vec<(f64, u32)>,
    /// When the last of those ends.
    all_passed_at: f64,
    /// Shadows that no message will end: when each was made, and its cores.
    forgotten: VecDeque<(f64, u32)>,
    forgotten_cores: u32,
}

impl Shadows {
    pub(super) fn forgotten_cores(&self) -> u32 {
        self.forgotten_cores
    }

    #[inline(always)]
    pub(super) fn cores_at(&mut self, now: f64) -> u32 {
        if now >= self.all_passed_at {
            self.passing.clear();
        }
        self.forgotten_cores + self.passing.iter().map(|(end, cores)| if *end > now { *cores } else { 0 }).sum::<u32>()
    }

    /// Reserves cores until the cloud's word arrives, `word` seconds from now, or for good if it never does.
    #[inline(always)]
    pub(super) fn reserve(&mut self, cores: u32, now: f64, word: Option<f64>) {
        let Some(end) = word.map(|delay| now + delay) else {
            self.forgotten_cores += cores;
            return self.forgotten.push_back((now, cores));
        };
        // Dropping the ended ones only when the list is full keeps this off the usual path.
        if self.passing.len() == self.passing.capacity() {
            self.passing.retain(|(end, _)| *end > now);
        }
        self.passing.push((end, cores));
        self.all_passed_at = greater(self.all_passed_at, end);
    }

    /// Removes up to `limit` forgotten shadows that were made by `made_by`, and gives their number.
    pub(super) fn purge(&mut self, made_by: f64, limit: u32) -> u32 {
        let stale = self.forgotten.iter().take(limit as usize).take_while(|(made, _)| *made <= made_by).count();
        self.forgotten_cores -= self.forgotten.drain(..stale).map(|(_, cores)| cores).sum::<u32>();
        stale as u32
    }
}
