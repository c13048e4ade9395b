//! When each node dies and comes back. It is the same under every protocol.

use super::parameters::{Parameters, Repair, SECOND, ticks};
use crate::sim::Stream;
use std::collections::VecDeque;
use std::ops::Range;

/// A node's death or repair.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub(super) tick: u32,
    pub(super) node: u32,
    pub(super) is_death: bool,
}

#[derive(Default)]
pub(super) struct Failures {
    /// In order of time.
    pub(super) changes: Vec<Change>,
    /// Those among them that are the mass failure.
    pub(super) mass: Range<usize>,
}

struct Centre<'a> {
    p: &'a Parameters,
    is_dead: Vec<bool>,
    /// For each container, its dead nodes and whether its replacement is on its way.
    containers: Vec<(u32, bool)>,
    replacements: VecDeque<(u32, u32)>,
    failures: Failures,
}

impl Failures {
    pub(super) fn new(p: &Parameters, seed: u64) -> Failures {
        let containers = vec![(0, false); p.nodes.div_ceil(p.container_size) as usize];
        let mut centre = Centre {
            p,
            is_dead: vec![false; p.nodes as usize],
            containers,
            replacements: VecDeque::new(),
            failures: Failures::default(),
        };
        let [mut gaps, mut victims] = ["failure gaps", "victims"].map(|name| Stream::new(seed, name));
        let mean_gap = f64::from(60 * SECOND) * 100.0 / (p.failure_percent_per_minute * f64::from(p.nodes));
        let (mut time, mut mass) = (0.0, Some(ticks(p.mass_failure_time).max(1)));
        loop {
            time += mean_gap * (gaps.gamma(p.gap_shape) / p.gap_shape).max(f64::MIN_POSITIVE);
            let tick = (time.ceil() as u32).clamp(1, p.end() + 1);
            if let Some(moment) = mass.take_if(|moment| *moment <= tick.min(p.end())) {
                centre.replace_until(moment);
                centre.fail_together(moment, Stream::new(seed, "mass failure").below(p.nodes));
            }
            centre.replace_until(tick.min(p.end()));
            if tick > p.end() {
                return centre.failures;
            }
            let (victim, takes_rack) = (victims.below(p.nodes), victims.chance(p.rack_failure_share));
            let dies = p.repair == Repair::Container || !centre.is_dead[victim as usize];
            let group = if takes_rack { p.rack_size } else { 1 };
            centre.group(victim / group, group).for_each(|node| centre.set(node, dies, tick));
        }
    }
}

impl Centre<'_> {
    fn group(&self, index: u32, size: u32) -> Range<u32> {
        index * size..self.p.nodes.min((index + 1) * size)
    }

    fn set(&mut self, node: u32, is_death: bool, tick: u32) {
        if std::mem::replace(&mut self.is_dead[node as usize], is_death) == is_death {
            return;
        }
        self.failures.changes.push(Change { tick, node, is_death });
        let container = node / self.p.container_size;
        let size = self.group(container, self.p.container_size).len() as f64;
        let (dead, is_ordered) = &mut self.containers[container as usize];
        *dead = if is_death { *dead + 1 } else { *dead - 1 };
        let is_spent =
            self.p.repair == Repair::Container && is_death && f64::from(*dead) >= self.p.replace_at_dead_share * size;
        if is_spent && !std::mem::replace(is_ordered, true) {
            self.replacements.push_back((tick + ticks(self.p.replacement_delay), container));
        }
    }

    fn replace_until(&mut self, tick: u32) {
        while let Some(&(due, container)) = self.replacements.front().filter(|(due, _)| *due <= tick) {
            self.replacements.pop_front();
            self.containers[container as usize].1 = false;
            self.group(container, self.p.container_size).for_each(|node| self.set(node, false, due));
        }
    }

    fn fail_together(&mut self, tick: u32, first: u32) {
        let (start, nodes) = (self.failures.changes.len(), self.p.nodes);
        (0..(self.p.mass_failure_share * f64::from(nodes)).round() as u32)
            .for_each(|step| self.set((first + step) % nodes, true, tick));
        self.failures.mass = start..self.failures.changes.len();
    }
}
