//! Direct peer-to-peer: a node asks each of its subscriptions itself.

use super::centre::{Exchange, Traffic};
use super::failures::Change;
use super::graph::{Graph, Subscribers};

pub(super) struct Direct {
    subscribers: Subscribers,
    degree: f64,
    changes: u32,
    /// How many changes there had been at each node's last poll.
    heard: Vec<u32>,
}

impl Direct {
    pub(super) fn new(graph: Graph, nodes: u32) -> Direct {
        Direct {
            subscribers: graph.reversed(|node, _| node),
            degree: graph.degree.into(),
            changes: 0,
            heard: vec![0; nodes as usize],
        }
    }
}

impl Exchange for Direct {
    fn actors(&self) -> u32 {
        self.heard.len() as u32
    }

    fn subscribers(&self) -> &Subscribers {
        &self.subscribers
    }

    fn change(&mut self, number: u32, _: Change) {
        self.changes = number + 1;
    }

    fn poll(&mut self, node: u32, _: u32) {
        self.heard[node as usize] = self.changes;
    }

    fn has_heard(&self, number: u32, _: Change, _: u32) -> impl Fn(u32) -> bool {
        move |node| self.heard[node as usize] > number
    }

    fn traffic(&self, polls: &[u32]) -> Traffic {
        let asked = |node: u32| {
            self.subscribers.of(node).iter().map(|other| u64::from(polls[*other as usize])).sum::<u64>() as f64
        };
        let links = (0..).zip(polls).map(|(node, own)| 2.0 * (f64::from(*own) * self.degree + asked(node))).collect();
        Traffic { links, states: polls.iter().map(|own| f64::from(*own) * self.degree).sum(), refused: 0.0 }
    }
}
