//! Decides whether the task at the head of the queue starts, and where. It knows nothing of the
//! task itself, or of logins to come.

use super::exploration::Exploration;
use super::free::Free;
use super::memory::Memory;
use super::parameters::{EntityLevel, Parameters, Policy};
use super::workload::{DAY, Workload};
use crate::sim::Stream;

/// What the paper adds to ε when every action has done badly.
const PRIOR_BOOST: f64 = 0.1;

/// A decision to start a task, kept until its reward is known.
#[derive(Debug, Clone, Copy)]
pub(super) struct Start {
    pub(super) computer: u32,
    /// Its state and action, as a place in the memory.
    cell: u32,
    explored: bool,
}

pub(super) struct Scheduler<'a> {
    p: &'a Parameters,
    /// Each computer's active power, scaled from 0 to 1 over the pool.
    power: Vec<f64>,
    /// A baseline's fixed liking for each computer.
    liking: Vec<f32>,
    actions: usize,
    /// Where this hour's state begins in the memory.
    state: usize,
    memory: Memory,
    exploration: Exploration,
    /// Each queued task gets one toss an hour of whether to explore. These have had theirs: some
    /// drew the queue, and stay there for the hour; others wait for a place that is worth more than queueing.
    held: usize,
    waiting: usize,
    stream: Stream,
}

impl<'a> Scheduler<'a> {
    pub(super) fn new(p: &'a Parameters, workload: &Workload, seed: u64) -> Scheduler<'a> {
        let watts = || workload.computers.iter().map(|computer| computer.watts[0]);
        let (least, most) = (watts().fold(f64::MAX, f64::min), watts().fold(0.0, f64::max));
        let power: Vec<f64> =
            watts().map(|watts| if most > least { (watts - least) / (most - least) } else { 0.0 }).collect();
        let liking = |(index, power): (usize, &f64)| {
            if p.scheduler == Policy::FirstFree { -(index as f32) } else { -*power as f32 }
        };
        let actions = match p.entity_level {
            EntityLevel::Computer => workload.computers.len(),
            EntityLevel::Cluster => workload.clusters.len(),
            EntityLevel::Whole => 1,
        };
        Scheduler {
            p,
            liking: power.iter().enumerate().map(liking).collect(),
            power,
            actions,
            state: 0,
            memory: Memory::new(p, actions * if p.week { 7 * 24 } else { 24 }),
            exploration: Exploration::new(p),
            held: 0,
            waiting: 0,
            stream: Stream::new(seed, "scheduler"),
        }
    }

    pub(super) fn begin_hour(&mut self, now: u32, week_hour: usize, free: &mut Free) {
        if now.is_multiple_of(DAY) {
            self.exploration.begin_day(self.p, now / DAY);
        }
        self.state = self.actions * if self.p.week { week_hour } else { week_hour % 24 };
        (self.held, self.waiting) = (0, 0);
        free.forget_every_best();
    }

    fn action_for(&self, computer: u32, free: &Free) -> usize {
        match self.p.entity_level {
            EntityLevel::Computer => computer as usize,
            EntityLevel::Cluster => free.cluster_of(computer) as usize,
            EntityLevel::Whole => 0,
        }
    }

    /// Whether this computer's coming free could change a decision. Most do not, and asking is much cheaper than deciding.
    pub(super) fn could_use(&self, computer: u32, queued: usize, free: &Free) -> bool {
        let is_worth_it =
            || f64::from(self.memory.means()[self.state + self.action_for(computer, free)]) >= self.p.queue_reward;
        queued > self.held + self.waiting || (self.waiting > 0 && is_worth_it())
    }

    /// Where the first of `queued` tasks starts, unless none is to start for now.
    pub(super) fn next_start(&mut self, queued: usize, free: &mut Free) -> Option<Start> {
        if queued <= self.held || free.available() == 0 {
            return None;
        }
        if self.p.scheduler != Policy::Learning {
            let liking = &self.liking;
            let best =
                free.best_of_each(liking).reduce(|a, b| if liking[b as usize] > liking[a as usize] { b } else { a });
            return best.map(|computer| Start { computer, cell: 0, explored: false });
        }
        let (best, mean) = self.best_action(free)?;
        let is_worth_it = mean >= self.p.queue_reward;
        if is_worth_it && self.waiting > 0 {
            self.waiting -= 1;
            return self.start(best, false, free);
        }
        let epsilon = self.exploration.epsilon() + if self.p.prior && mean < 0.0 { PRIOR_BOOST } else { 0.0 };
        while let untossed @ 1.. = queued - self.held - self.waiting {
            if is_worth_it && !self.stream.chance(epsilon) {
                return self.start(best, false, free);
            }
            if !is_worth_it {
                // One draw stands for all of the tosses before the next that explores.
                let passed_over = self.stream.geometric(epsilon).min(untossed as u64) as usize;
                self.waiting += passed_over;
                if passed_over == untossed {
                    break;
                }
            }
            match self.random_action(free) {
                Some(action) => return self.start(action, true, free),
                None => self.held += 1,
            }
        }
        None
    }

    /// The available action with the highest mean reward, and that mean. Ties between clusters go by lot.
    fn best_action(&mut self, free: &mut Free) -> Option<(u32, f64)> {
        let (means, stream) = (&self.memory.means()[self.state..][..self.actions], &mut self.stream);
        let (mut best, mut best_mean, mut ties) = (None, f32::NEG_INFINITY, 0);
        let mut consider = |action: u32| {
            let mean = means[action as usize];
            if mean >= best_mean {
                ties = if mean == best_mean { ties + 1 } else { 1 };
                if ties == 1 || stream.below(ties) == 0 {
                    (best, best_mean) = (Some(action), mean);
                }
            }
        };
        match self.p.entity_level {
            EntityLevel::Computer => free.best_of_each(means).for_each(consider),
            EntityLevel::Cluster => free.clusters().for_each(consider),
            EntityLevel::Whole => consider(0),
        }
        Some((best?, best_mean.into()))
    }

    /// Each available action with equal chance, queueing among them, which gives nothing.
    fn random_action(&mut self, free: &Free) -> Option<u32> {
        match self.p.entity_level {
            EntityLevel::Computer => free.nth(self.stream.below(free.available() + 1)),
            EntityLevel::Cluster => free.clusters().nth(self.stream.index(free.clusters().count() + 1)),
            EntityLevel::Whole => self.stream.chance(0.5).then_some(0),
        }
    }

    /// Where the action leaves a choice of computers, any will do.
    fn start(&mut self, action: u32, explored: bool, free: &Free) -> Option<Start> {
        let computer = match self.p.entity_level {
            EntityLevel::Computer => action,
            EntityLevel::Cluster => free.any_in(action, &mut self.stream),
            EntityLevel::Whole => free.nth(self.stream.below(free.available()))?,
        };
        Some(Start { computer, cell: self.state as u32 + action, explored })
    }

    /// The reward is +1 for a task that finished and -1 for one that was evicted, less σ times the computer's scaled power.
    pub(super) fn learn(&mut self, start: Start, finished: bool, free: &mut Free) {
        if self.p.scheduler != Policy::Learning {
            return;
        }
        let reward = if finished { 1.0 } else { -1.0 } - self.p.sigma * self.power[start.computer as usize];
        self.exploration.note(reward, finished, start.explored);
        let others_changed = self.memory.add(start.cell, reward as f32);
        match self.p.entity_level {
            EntityLevel::Computer if others_changed => free.forget_every_best(),
            EntityLevel::Computer => free.forget_best(free.cluster_of(start.computer)),
            _ => {}
        }
    }
}
