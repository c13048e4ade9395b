//! What the scheduler has learnt: the mean reward of each action in each state, over its history.

use super::parameters::Parameters;

/// Under Gaussian decay the weights are worked out afresh this often in the length of the history.
const REFRESHES: usize = 8;
/// Rewards of about one age share a weight.
const AGE_GROUPS: usize = 64;

pub(super) struct Memory {
    /// One for each state and action. Untried ones are 0.
    means: Vec<f32>,
    /// The weighted sum of the rewards, and the sum of the weights.
    sums: Vec<(f64, f64)>,
    /// Every reward with its place in those two, oldest first.
    log: Vec<(u32, f32)>,
    /// The first entry of the log that is in the sums.
    oldest: usize,
    history: usize,
    /// Under Gaussian decay, the log's length at the next refresh.
    refresh_at: Option<usize>,
}

impl Memory {
    pub(super) fn new(p: &Parameters, cells: usize) -> Memory {
        let history = if p.history < 0.0 { u32::MAX as usize } else { p.history as usize };
        Memory {
            means: vec![0.0; cells],
            sums: vec![(0.0, 0.0); cells],
            log: Vec::new(),
            oldest: 0,
            history,
            refresh_at: p.gaussian.then_some(0),
        }
    }

    pub(super) fn means(&self) -> &[f32] {
        &self.means
    }

    /// Says whether a mean other than this cell's may have changed too.
    pub(super) fn add(&mut self, cell: u32, reward: f32) -> bool {
        self.log.push((cell, reward));
        self.weigh(self.log.len() - 1, 1.0);
        let first_remembered = self.log.len().saturating_sub(self.history);
        match self.refresh_at {
            Some(length) if self.log.len() >= length => self.refresh(first_remembered),
            None if self.oldest < first_remembered => {
                self.weigh(self.oldest, -1.0);
                self.oldest += 1;
            }
            _ => return false,
        }
        true
    }

    fn weigh(&mut self, entry: usize, weight: f64) {
        let (cell, reward) = self.log[entry];
        let (sum, weights) = &mut self.sums[cell as usize];
        (*sum, *weights) = (*sum + weight * f64::from(reward), *weights + weight);
        self.means[cell as usize] = if *weights > 0.0 { (*sum / *weights) as f32 } else { 0.0 };
    }

    /// The curve's standard deviation is half of what is remembered. Rewards that come between
    /// refreshes have full weight, which keeps the work for each reward constant.
    fn refresh(&mut self, first_remembered: usize) {
        for (cell, _) in &self.log[self.oldest..] {
            (self.sums[*cell as usize], self.means[*cell as usize]) = ((0.0, 0.0), 0.0);
        }
        let (end, remembered) = (self.log.len(), self.log.len() - first_remembered);
        let group = remembered.div_ceil(AGE_GROUPS).max(1);
        for youngest in (0..remembered).step_by(group) {
            let deviations = 2.0 * (youngest + group / 2) as f64 / remembered as f64;
            let weight = libm::exp(-deviations * deviations / 2.0);
            (youngest..remembered.min(youngest + group)).for_each(|age| self.weigh(end - 1 - age, weight));
        }
        (self.oldest, self.refresh_at) = (first_remembered, Some(end + remembered / REFRESHES));
    }
}
