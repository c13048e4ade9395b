//! How ε, the chance of a random action, is set from day to day.

use super::parameters::{EpsilonPolicy, Parameters};

/// One day's rewards.
#[derive(Default)]
struct Day {
    rewards: f64,
    count: u32,
    /// Tasks that were placed by what had been learnt, and those of them that finished.
    trusted: u32,
    hits: u32,
}

pub(super) struct Exploration {
    /// What the policy has chosen.
    chosen: f64,
    boost: f64,
    today: Day,
    best_mean: Option<f64>,
    /// Of the last day that had a reward: its mean, that over the best mean, and its hit rate on the same scale.
    mean: Option<f64>,
    ratio: Option<f64>,
    hit: Option<f64>,
}

impl Exploration {
    pub(super) fn new(p: &Parameters) -> Exploration {
        Exploration {
            chosen: p.epsilon1,
            boost: 0.0,
            today: Day::default(),
            best_mean: None,
            mean: None,
            ratio: None,
            hit: None,
        }
    }

    /// It may be above 1.
    pub(super) fn epsilon(&self) -> f64 {
        self.chosen + self.boost
    }

    pub(super) fn note(&mut self, reward: f64, finished: bool, explored: bool) {
        let today = &mut self.today;
        (today.rewards, today.count) = (today.rewards + reward, today.count + 1);
        today.trusted += u32::from(!explored);
        today.hits += u32::from(!explored && finished);
    }

    /// `day` counts from 0.
    pub(super) fn begin_day(&mut self, p: &Parameters, day: u32) {
        let Day { rewards, count, trusted, hits } = std::mem::take(&mut self.today);
        if count > 0 {
            let mean = rewards / f64::from(count);
            let best = self.best_mean.map_or(mean, |best| best.max(mean));
            (self.mean, self.best_mean) = (Some(mean), Some(best));
            self.ratio = Some(if best > 0.0 { (mean / best).max(-1.0) } else { -1.0 });
            // A day of nothing but exploration tells nothing of what was learnt, so that gets a new trial.
            self.hit = (trusted > 0).then(|| 2.0 * f64::from(hits) / f64::from(trusted) - 1.0);
        }
        self.boost = if day < p.delta_days { p.delta } else { 0.0 };
        if self.ratio.is_some_and(|ratio| ratio.max(0.0) < p.threshold) {
            return;
        }
        let in_reward = [p.reward_boundary1, p.reward_boundary2, p.reward_boundary3];
        let (measure, boundaries) = match p.epsilon_policy {
            EpsilonPolicy::Days => (Some(f64::from(day) * 24.0 * 60.0), [p.range1, p.range2, p.range3]),
            EpsilonPolicy::Previous => (self.mean, in_reward),
            EpsilonPolicy::Ratio => (self.ratio, in_reward),
            EpsilonPolicy::Hit => (self.hit, in_reward),
        };
        let passed = measure.map_or(1, |measure| boundaries.iter().filter(|boundary| measure >= **boundary).count());
        self.chosen = [1.0, p.epsilon1, p.epsilon2, p.epsilon3][passed];
    }
}
