//! Runs a protocol, and probes the centre each second.
//!
//! No node's table of beliefs is kept. A protocol only says whether a subscriber has heard of a
//! change, and a probe asks that of the few changes that some subscriber has yet to hear of.

use super::failures::{Change, Failures};
use super::film::Camera;
use super::graph::Subscribers;
use super::parameters::{Parameters, SECOND};
use super::polls::Polls;
use std::collections::BTreeMap;

const FIRST_PROBE: u32 = 2 * SECOND;

/// What has crossed the network. A request and its reply are two messages, and each crosses the links of both ends.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Traffic {
    /// Messages on each node's link, and then on each provider's.
    pub(super) links: Vec<f64>,
    /// Aliveness states in the replies.
    pub(super) states: f64,
    pub(super) refused: f64,
}

/// A way of passing heartbeats. Changes go by their number, and subscriptions by their entry in [`Exchange::subscribers`].
pub(super) trait Exchange {
    /// The nodes, and after them any providers.
    fn actors(&self) -> u32;
    fn subscribers(&self) -> &Subscribers;
    fn change(&mut self, number: u32, change: Change);
    fn poll(&mut self, actor: u32, tick: u32);
    /// For each subscription to the changed node, whether its holder has heard of the change.
    fn has_heard(&self, number: u32, change: Change, tick: u32) -> impl Fn(u32) -> bool;
    fn traffic(&self, polls: &[u32]) -> Traffic;

    fn holder(&self, entry: u32) -> u32 {
        entry
    }

    /// For how many ticks after a change a subscriber may yet be told older news.
    fn unsettled_for(&self) -> u32 {
        0
    }

    fn probed(&mut self, _tick: u32) {}
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Measures {
    /// At each probe: the inconsistent nodes, and the dead ones.
    pub(super) series: Vec<(u32, u32)>,
    pub(super) ticks_to_consistency: u32,
    pub(super) changes: usize,
    pub(super) traffic: Traffic,
}

/// Within a tick, nodes change, then poll, and then are probed.
pub(super) fn run(
    p: &Parameters,
    mut exchange: impl Exchange,
    failures: &Failures,
    seed: u64,
    mut camera: Option<&mut Camera>,
) -> Measures {
    let mut polls = Polls::new(p, exchange.actors(), seed);
    let mut prober = Prober::new(p.nodes);
    let (mut changes, mut series, mut dead) = ((0..).zip(&failures.changes).peekable(), Vec::new(), 0);
    let mut recovery = Recovery { change: failures.mass.start, subscriber: 0, ticks: 0 };
    for tick in 1..=p.end() {
        while let Some((number, change)) = changes.next_if(|(_, change)| change.tick == tick) {
            exchange.change(number, *change);
            prober.note(number, change.node);
            dead = if change.is_death { dead + 1 } else { dead - 1 };
        }
        polls.at(tick, |actor| exchange.poll(actor, tick));
        if recovery.change < failures.mass.end {
            recovery.advance(&exchange, failures, tick);
        }
        if tick.is_multiple_of(SECOND) && tick >= FIRST_PROBE {
            series.push((prober.inconsistent(&exchange, &failures.changes, tick), dead));
            exchange.probed(tick);
        }
        if let Some(camera) = &mut camera {
            camera.look(&exchange, &failures.changes, tick);
        }
    }
    Measures {
        series,
        ticks_to_consistency: recovery.ticks,
        changes: failures.changes.len(),
        traffic: exchange.traffic(&polls.counts),
    }
}

pub(super) struct Prober {
    /// For each node, its changes that some subscriber may not have heard of, oldest first.
    pending: BTreeMap<u32, Vec<u32>>,
    /// Keeps a node with several wrong beliefs from being counted twice.
    last_wrong_at: Vec<u32>,
    /// For each subscriber of one node, whether it has missed an odd number of its changes.
    unheard: Vec<bool>,
}

impl Prober {
    pub(super) fn new(nodes: u32) -> Prober {
        Prober { pending: BTreeMap::new(), last_wrong_at: vec![0; nodes as usize], unheard: Vec::new() }
    }

    /// Takes in the change with this number.
    pub(super) fn note(&mut self, number: u32, node: u32) {
        self.pending.entry(node).or_default().push(number);
    }

    /// Whether the latest probe, which was at `tick`, counted this node.
    pub(super) fn found_wrong(&self, node: usize, tick: u32) -> bool {
        self.last_wrong_at[node] == tick
    }

    pub(super) fn inconsistent(&mut self, exchange: &impl Exchange, changes: &[Change], tick: u32) -> u32 {
        let mut count = 0;
        self.pending.retain(|node, numbers| {
            let entries = exchange.subscribers().of(*node);
            self.unheard.clear();
            self.unheard.resize(entries.len(), false);
            numbers.retain(|number| {
                let (change, mut any) = (changes[*number as usize], false);
                let has_heard = exchange.has_heard(*number, change, tick);
                for (entry, odd) in entries.iter().zip(&mut self.unheard) {
                    let missed = !has_heard(*entry);
                    (*odd, any) = (*odd ^ missed, any | missed);
                }
                any || tick - change.tick < exchange.unsettled_for()
            });
            // One who missed both a death and its repair is right by luck.
            for (entry, odd) in entries.iter().zip(&self.unheard).filter(|_| !numbers.is_empty()) {
                let last = &mut self.last_wrong_at[exchange.holder(*entry) as usize];
                count += u32::from(*odd & (*last != tick));
                *last = if *odd { tick } else { *last };
            }
            !numbers.is_empty()
        });
        count
    }
}

/// Times the mass failure's spread by waiting for each of its subscribers in turn.
struct Recovery {
    change: usize,
    subscriber: usize,
    ticks: u32,
}

impl Recovery {
    fn advance(&mut self, exchange: &impl Exchange, failures: &Failures, tick: u32) {
        let Some(elapsed) = tick.checked_sub(failures.changes[self.change].tick) else { return };
        self.ticks = elapsed;
        while self.change < failures.mass.end {
            let change = failures.changes[self.change];
            let (has_heard, entries) =
                (exchange.has_heard(self.change as u32, change, tick), exchange.subscribers().of(change.node));
            self.subscriber += entries[self.subscriber..].iter().take_while(|entry| has_heard(**entry)).count();
            if self.subscriber < entries.len() {
                return;
            }
            (self.change, self.subscriber) = (self.change + 1, 0);
        }
    }
}

/// A provider's limit on requests in each second of the clock.
#[derive(Debug, Clone, Default)]
pub(super) struct Door {
    second_ends: u32,
    asked_this_second: u32,
    pub(super) accepted: u64,
    pub(super) refused: u64,
}

impl Door {
    #[inline(always)]
    pub(super) fn admits(&mut self, limit: u32, tick: u32) -> bool {
        if tick >= self.second_ends {
            (self.second_ends, self.asked_this_second) = ((tick / SECOND + 1) * SECOND, 0);
        }
        let is_admitted = limit == 0 || self.asked_this_second < limit;
        self.asked_this_second += 1;
        *if is_admitted { &mut self.accepted } else { &mut self.refused } += 1;
        is_admitted
    }
}
