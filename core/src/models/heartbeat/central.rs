//! Central: each provider asks every node, and each node asks its one provider.

use super::centre::{Door, Exchange, Traffic};
use super::failures::Change;
use super::graph::{Graph, Subscribers};
use super::parameters::{Parameters, ticks};

#[derive(Clone, Default)]
struct Provider {
    /// When it last asked every node, and how many changes there had been.
    gathered_at: u32,
    heard: u32,
    gatherings: u64,
    door: Door,
}

pub(super) struct Central {
    subscribers: Subscribers,
    degree: f64,
    max_age: u32,
    limit: u32,
    changes: u32,
    /// How many changes each node's provider had heard of when it last answered it.
    heard: Vec<u32>,
    providers: Vec<Provider>,
}

impl Central {
    pub(super) fn new(graph: Graph, p: &Parameters) -> Central {
        Central {
            subscribers: graph.reversed(|node, _| node),
            degree: graph.degree.into(),
            max_age: ticks(p.max_age),
            limit: p.request_limit,
            changes: 0,
            heard: vec![0; p.nodes as usize],
            providers: vec![Provider::default(); p.providers as usize],
        }
    }
}

impl Exchange for Central {
    fn actors(&self) -> u32 {
        (self.heard.len() + self.providers.len()) as u32
    }

    fn subscribers(&self) -> &Subscribers {
        &self.subscribers
    }

    fn change(&mut self, number: u32, _: Change) {
        self.changes = number + 1;
    }

    #[inline(always)]
    fn poll(&mut self, actor: u32, tick: u32) {
        let (own_turn, count) = (actor.checked_sub(self.heard.len() as u32), self.providers.len() as u32);
        let provider = &mut self.providers[own_turn.unwrap_or(if count == 1 { 0 } else { actor % count }) as usize];
        if own_turn.is_none() && !provider.door.admits(self.limit, tick) {
            return;
        }
        if own_turn.is_some() || tick - provider.gathered_at > self.max_age {
            (provider.gathered_at, provider.heard, provider.gatherings) = (tick, self.changes, provider.gatherings + 1);
        }
        if own_turn.is_none() {
            self.heard[actor as usize] = provider.heard;
        }
    }

    fn has_heard(&self, number: u32, _: Change, _: u32) -> impl Fn(u32) -> bool {
        move |node| self.heard[node as usize] > number
    }

    fn traffic(&self, polls: &[u32]) -> Traffic {
        let total = |count: fn(&Provider) -> u64| self.providers.iter().map(count).sum::<u64>() as f64;
        let (nodes, gatherings) = (self.heard.len() as f64, total(|provider| provider.gatherings));
        let of_nodes = polls[..self.heard.len()].iter().map(|own| f64::from(*own) + gatherings);
        let of_providers = self
            .providers
            .iter()
            .map(|own| own.gatherings as f64 * nodes + (own.door.accepted + own.door.refused) as f64);
        Traffic {
            links: of_nodes.chain(of_providers).map(|exchanges| 2.0 * exchanges).collect(),
            states: gatherings * nodes + total(|provider| provider.door.accepted) * self.degree,
            refused: total(|provider| provider.door.refused),
        }
    }
}
