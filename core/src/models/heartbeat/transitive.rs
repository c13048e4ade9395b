//! Transitive peer-to-peer: a node that is asked also tells what it knows of the asker's other
//! subscriptions, which the asker then need not ask.

use super::centre::{Exchange, Traffic};
use super::failures::Change;
use super::graph::{Graph, Subscribers};
use super::parameters::{Parameters, ticks};

/// Polls remembered for each node. A chain of nine nodes reaches back at most 9 × 1.2 ÷ 0.8 of them.
const HISTORY: usize = 16;
/// Relayed subscriptions that each probe looks at, to estimate how often their news is too old.
const SAMPLED: usize = 256;
pub(super) const FIRST_HAND: u32 = u32::MAX;

/// For each subscription, the one that it is passed on from, or [`FIRST_HAND`].
///
/// Nodes settle this in turn at the start. Each goes through its list, and asks every node that no
/// earlier one has covered. Only nodes that have settled already can pass things on, so no state goes round in a circle.
pub(super) fn plan(graph: &Graph, p: &Parameters) -> Vec<u32> {
    let (degree, targets) = (graph.degree as usize, &graph.targets);
    let (mut sources, mut hops) = (vec![FIRST_HAND; targets.len()], vec![0u8; targets.len()]);
    // A node asks once in a poll interval, so a limit on requests is a limit on askers.
    let most_askers =
        if p.request_limit == 0 { u32::MAX } else { (f64::from(p.request_limit) * p.poll_interval) as u32 };
    let (mut askers, mut uncovered) = (vec![0; p.nodes as usize], vec![FIRST_HAND; p.nodes as usize]);
    for node in 0..p.nodes as usize {
        let own = node * degree..(node + 1) * degree;
        own.clone().for_each(|edge| uncovered[targets[edge] as usize] = edge as u32);
        for contact in own.map(|edge| targets[edge] as usize) {
            if std::mem::replace(&mut uncovered[contact], FIRST_HAND) == FIRST_HAND
                || contact > node
                || askers[contact] == most_askers
            {
                continue;
            }
            let mut passes_any = false;
            for (theirs, target) in (contact * degree..).zip(&targets[contact * degree..][..degree]) {
                if uncovered[*target as usize] != FIRST_HAND && u32::from(hops[theirs]) < p.max_hops {
                    let edge = std::mem::replace(&mut uncovered[*target as usize], FIRST_HAND) as usize;
                    (sources[edge], hops[edge], passes_any) = (theirs as u32, hops[theirs] + 1, true);
                }
            }
            askers[contact] += u32::from(passes_any);
        }
    }
    sources
}

pub(super) struct Transitive {
    graph: Graph,
    subscribers: Subscribers,
    sources: Vec<u32>,
    max_age: u32,
    unsettled_for: u32,
    /// Each node's latest polls, newest first.
    polls: Vec<[u32; HISTORY]>,
    /// Where the sampling has got to, how many it has seen, and how many of those were too old.
    cursor: usize,
    sampled: u64,
    too_old: u64,
}

impl Transitive {
    pub(super) fn new(graph: Graph, p: &Parameters) -> Transitive {
        let (sources, subscribers, longest) = (plan(&graph, p), graph.reversed(|_, edge| edge), p.gaps().1);
        let (max_age, polls) = (ticks(p.max_age), vec![[0; HISTORY]; p.nodes as usize]);
        let unsettled_for = longest + max_age.min(p.max_hops * (longest + 1));
        Transitive { graph, subscribers, sources, max_age, unsettled_for, polls, cursor: 0, sampled: 0, too_old: 0 }
    }

    /// When the state that this subscription held at `tick` was observed, and whether its holder
    /// had to ask for it because the news on offer was too old.
    fn observed(&self, edge: u32, tick: u32) -> (u32, bool) {
        let polled = self.polls[self.holder(edge) as usize].into_iter().find(|polled| *polled <= tick).unwrap_or(0);
        match self.sources[edge as usize] {
            source if source == FIRST_HAND || polled == 0 => (polled, false),
            // Two polls in one millisecond cross, so neither sees the other's result.
            source => Some(self.observed(source, polled - 1).0)
                .filter(|seen| polled - seen <= self.max_age)
                .map_or((polled, true), |seen| (seen, false)),
        }
    }
}

impl Exchange for Transitive {
    fn actors(&self) -> u32 {
        self.polls.len() as u32
    }

    fn subscribers(&self) -> &Subscribers {
        &self.subscribers
    }

    fn holder(&self, edge: u32) -> u32 {
        edge / self.graph.degree
    }

    fn unsettled_for(&self) -> u32 {
        self.unsettled_for
    }

    fn change(&mut self, _: u32, _: Change) {}

    fn poll(&mut self, node: u32, tick: u32) {
        let polls = &mut self.polls[node as usize];
        polls.copy_within(..HISTORY - 1, 1);
        polls[0] = tick;
    }

    fn has_heard(&self, _: u32, change: Change, tick: u32) -> impl Fn(u32) -> bool {
        move |edge| self.observed(edge, tick).0 >= change.tick
    }

    /// Counting every such request would be the very work that this model avoids. The stride is a prime, so the sample goes everywhere.
    fn probed(&mut self, tick: u32) {
        const STRIDE: u64 = 2_147_483_647;
        for _ in 0..SAMPLED {
            self.cursor = ((self.cursor as u64 + STRIDE) % self.sources.len() as u64) as usize;
            if self.sources[self.cursor] != FIRST_HAND {
                self.sampled += 1;
                self.too_old += u64::from(self.observed(self.cursor as u32, tick).1);
            }
        }
    }

    fn traffic(&self, polls: &[u32]) -> Traffic {
        let (too_old, mut links) = (self.too_old as f64 / self.sampled.max(1) as f64, vec![0.0; polls.len()]);
        for ((edge, target), source) in (0..).zip(&self.graph.targets).zip(&self.sources) {
            let node = self.holder(edge) as usize;
            let messages = 2.0 * f64::from(polls[node]) * if *source == FIRST_HAND { 1.0 } else { too_old };
            [node, *target as usize].into_iter().for_each(|end| links[end] += messages);
        }
        Traffic {
            links,
            states: polls.iter().map(|own| f64::from(*own) * f64::from(self.graph.degree)).sum(),
            refused: 0.0,
        }
    }
}
