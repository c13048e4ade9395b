//! The plain way: every node and provider keeps a table, every poll copies states one by one and
//! counts its messages, and every probe reads every subscription.

use crate::models::heartbeat::centre::{Measures, Traffic};
use crate::models::heartbeat::failures::Failures;
use crate::models::heartbeat::graph::Graph;
use crate::models::heartbeat::hierarchy::{Place, places};
use crate::models::heartbeat::parameters::{Parameters, Protocol, ticks};
use crate::models::heartbeat::polls::Polls;
use crate::models::heartbeat::transitive::{FIRST_HAND, plan};

#[derive(Clone, Copy, Default)]
struct Belief {
    is_dead: bool,
    observed: u32,
}

struct Plain<'a> {
    p: &'a Parameters,
    tick: u32,
    is_dead: Vec<bool>,
    graph: Graph,
    /// One for each subscription.
    beliefs: Vec<Belief>,
    places: Vec<Place>,
    /// Each provider's belief about every node, when its parent last answered it, and its requests this second.
    tables: Vec<Vec<Belief>>,
    parents_oldest: Vec<u32>,
    requests: Vec<u32>,
    traffic: Traffic,
}

impl Plain<'_> {
    fn exchange(&mut self, a: usize, b: usize, states: usize) {
        [a, b].into_iter().for_each(|end| self.traffic.links[end] += 2.0);
        self.traffic.states += states as f64;
    }

    fn observe(&mut self, asker: usize, node: usize) -> Belief {
        self.exchange(asker, node, 1);
        Belief { is_dead: self.is_dead[node], observed: self.tick }
    }

    fn actor(&self, provider: usize) -> usize {
        self.is_dead.len() + provider
    }

    fn is_too_old(&self, observed: u32) -> bool {
        self.tick - observed > ticks(self.p.max_age)
    }

    fn oldest_own(&self, provider: usize) -> u32 {
        self.places[provider].nodes.clone().map(|node| self.tables[provider][node as usize].observed).min().unwrap()
    }

    fn gather(&mut self, provider: usize) {
        let Place { level, nodes, children, .. } = self.places[provider].clone();
        for node in nodes.filter(|_| level == 0) {
            self.tables[provider][node as usize] = self.observe(self.actor(provider), node as usize);
        }
        for child in children {
            if self.is_too_old(self.oldest_own(child)) {
                self.gather(child);
            }
            self.places[child]
                .nodes
                .clone()
                .for_each(|node| self.tables[provider][node as usize] = self.tables[child][node as usize]);
            self.exchange(self.actor(provider), self.actor(child), self.places[child].nodes.len());
        }
    }

    fn ask(&mut self, asker: usize, provider: usize, states: usize) -> bool {
        self.requests[provider] += 1;
        let is_refused = self.p.request_limit > 0 && self.requests[provider] > self.p.request_limit;
        self.exchange(asker, self.actor(provider), if is_refused { 0 } else { states });
        self.traffic.refused += f64::from(is_refused);
        if !is_refused && self.is_too_old(self.oldest_own(provider)) {
            self.gather(provider);
        }
        if !is_refused && self.is_too_old(self.parents_oldest[provider]) {
            self.ask_parent(provider);
        }
        !is_refused
    }

    fn ask_parent(&mut self, provider: usize) {
        let Place { nodes, parent: Some(parent), .. } = self.places[provider].clone() else { return };
        if self.ask(self.actor(provider), parent, self.is_dead.len() - nodes.len()) {
            (0..self.p.nodes)
                .filter(|node| !nodes.contains(node))
                .for_each(|node| self.tables[provider][node as usize] = self.tables[parent][node as usize]);
            // A reply counts as old as anything that its sender's own sources rest on.
            let from_above = self.places[parent].parent.map_or(self.tick, |_| self.parents_oldest[parent]);
            self.parents_oldest[provider] = self.oldest_own(parent).min(from_above);
        }
    }

    /// `earlier` holds the beliefs as they were before this tick.
    fn poll(&mut self, node: usize, sources: &[u32], earlier: &[Belief]) {
        let degree = self.graph.degree as usize;
        let provider = match self.p.protocol {
            Protocol::Central => Some(node % self.places.len()),
            _ => self.places.iter().position(|place| place.nodes.contains(&(node as u32))),
        };
        if provider.is_some_and(|provider| !self.ask(node, provider, degree)) {
            return;
        }
        for edge in node * degree..(node + 1) * degree {
            let target = self.graph.targets[edge] as usize;
            let passed =
                sources.get(edge).filter(|source| **source != FIRST_HAND).map(|source| earlier[*source as usize]);
            self.beliefs[edge] = match (provider, passed.filter(|belief| !self.is_too_old(belief.observed))) {
                (Some(provider), _) => self.tables[provider][target],
                (None, Some(belief)) => {
                    self.traffic.states += 1.0;
                    belief
                }
                (None, None) => self.observe(node, target),
            };
        }
    }
}

pub fn measure(p: &Parameters, seed: u64) -> Measures {
    let (graph, failures, nodes) = (Graph::new(p, seed), Failures::new(p, seed), p.nodes as usize);
    let places = match p.protocol {
        Protocol::Central => {
            vec![Place { level: 0, nodes: 0..p.nodes, children: 0..0, parent: None }; p.providers as usize]
        }
        Protocol::Hierarchical => places(p),
        _ => Vec::new(),
    };
    let (sources, count) =
        (if p.protocol == Protocol::Transitive { plan(&graph, p) } else { Vec::new() }, places.len());
    let (beliefs, tables) = (vec![Belief::default(); graph.targets.len()], vec![vec![Belief::default(); nodes]; count]);
    let traffic = Traffic { links: vec![0.0; nodes + count], states: 0.0, refused: 0.0 };
    let (is_dead, parents_oldest, requests) = (vec![false; nodes], vec![0; count], vec![0; count]);
    let mut plain = Plain { p, tick: 0, is_dead, graph, beliefs, places, tables, parents_oldest, requests, traffic };

    let (mut polls, mut series, mut ticks_to_consistency) =
        (Polls::new(p, (nodes + count) as u32, seed), Vec::new(), 0);
    let (mut changes, mut mass) = (failures.changes.iter().peekable(), &failures.changes[failures.mass.clone()]);
    for tick in 1..=p.end() {
        plain.tick = tick;
        if tick % 1000 == 0 {
            plain.requests.fill(0);
        }
        std::iter::from_fn(|| changes.next_if(|change| change.tick == tick))
            .for_each(|change| plain.is_dead[change.node as usize] = change.is_death);
        let mut earlier = None;
        polls.at(tick, |actor| match (actor as usize).checked_sub(nodes) {
            Some(provider) => {
                plain.gather(provider);
                plain.ask_parent(provider);
            }
            None => {
                let earlier = earlier.get_or_insert_with(|| plain.beliefs.clone());
                plain.poll(actor as usize, &sources, earlier);
            }
        });
        let subscriptions = || plain.graph.targets.iter().zip(&plain.beliefs);
        if let Some(moment) = mass.first().map(|change| change.tick).filter(|moment| *moment <= tick) {
            ticks_to_consistency = tick - moment;
            if subscriptions()
                .all(|(target, belief)| belief.observed >= moment || mass.iter().all(|change| change.node != *target))
            {
                mass = &[];
            }
        }
        if tick % 1000 == 0 && tick >= 2000 {
            let wrong: Vec<bool> =
                subscriptions().map(|(target, belief)| belief.is_dead != plain.is_dead[*target as usize]).collect();
            let inconsistent = wrong.chunks(plain.graph.degree as usize).filter(|own| own.contains(&true)).count();
            series.push((inconsistent as u32, plain.is_dead.iter().filter(|is_dead| **is_dead).count() as u32));
        }
    }
    Measures { series, ticks_to_consistency, changes: failures.changes.len(), traffic: plain.traffic }
}
