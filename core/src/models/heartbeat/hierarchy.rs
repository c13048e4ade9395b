//! Hierarchical: a tree of providers. Each gathers from its members and asks its parent for the rest,
//! so news climbs to the lowest provider that two nodes share, and comes down again.

use super::centre::{Door, Exchange, Traffic};
use super::failures::Change;
use super::graph::{Graph, Subscribers};
use super::parameters::{Parameters, ticks};
use std::ops::Range;

const MAX_LEVELS: usize = 8;

/// A provider's place in the tree. Level 0 is next to the nodes.
#[derive(Debug, Clone)]
pub(super) struct Place {
    pub(super) level: usize,
    pub(super) nodes: Range<u32>,
    pub(super) children: Range<usize>,
    pub(super) parent: Option<usize>,
}

/// The providers, level by level. The root takes whatever the level below it has.
pub(super) fn places(p: &Parameters) -> Vec<Place> {
    let balanced =
        (2..).find(|fan_out: &u32| u64::from(*fan_out).saturating_pow(p.levels) >= p.nodes.into()).unwrap_or(2);
    let fan_out = if p.fan_out == 0 { balanced } else { p.fan_out };
    let size_at = |level: usize| if level + 1 == p.levels as usize { p.nodes } else { fan_out };
    let leaf =
        |first: u32| Place { level: 0, nodes: first..p.nodes.min(first + size_at(0)), children: 0..0, parent: None };
    let mut places: Vec<Place> = (0..p.nodes).step_by(size_at(0) as usize).map(leaf).collect();
    let mut below = 0..places.len();
    for level in 1..p.levels as usize {
        for first in below.clone().step_by(size_at(level) as usize) {
            let (children, parent) = (first..below.end.min(first + size_at(level) as usize), Some(places.len()));
            children.clone().for_each(|child| places[child].parent = parent);
            places.push(Place {
                level,
                nodes: places[first].nodes.start..places[children.end - 1].nodes.end,
                children,
                parent: None,
            });
        }
        below = below.end..places.len();
    }
    places
}

#[derive(Clone, Default)]
struct Provider {
    /// The oldest observation among its own nodes, and among the others.
    own_observed: u32,
    others_observed: u32,
    /// For each level above it, the stamp at which its news left that ancestor.
    heard: [u32; MAX_LEVELS],
    /// Changes among its own nodes that it has yet to gather, if it is a leaf, and those that its parent has yet to.
    ungathered: Vec<u32>,
    for_parent: Vec<u32>,
    gatherings: u64,
    /// Its requests to its parent, and those of them that were answered.
    asked: u64,
    answered: u64,
    door: Door,
}

pub(super) struct Hierarchy {
    subscribers: Subscribers,
    degree: f64,
    max_age: u32,
    limit: u32,
    levels: usize,
    leaf_size: u32,
    nodes: u32,
    places: Vec<Place>,
    providers: Vec<Provider>,
    /// Rises whenever a change reaches a provider, which orders that against any request.
    stamp: u32,
    /// For each change and level, the stamp at which it reached its node's provider there.
    arrivals: Vec<u32>,
    /// For each node and level, the stamp at which its news left its provider there.
    heard: Vec<u32>,
}

impl Hierarchy {
    pub(super) fn new(graph: Graph, p: &Parameters) -> Hierarchy {
        let places = places(p);
        Hierarchy {
            subscribers: graph.reversed(|node, _| node),
            degree: graph.degree.into(),
            max_age: ticks(p.max_age),
            limit: p.request_limit,
            levels: p.levels as usize,
            leaf_size: places[0].nodes.end,
            nodes: p.nodes,
            providers: vec![Provider::default(); places.len()],
            places,
            stamp: 0,
            arrivals: Vec::new(),
            heard: vec![0; p.nodes as usize * p.levels as usize],
        }
    }

    /// A member whose news is too old gathers anew before it answers.
    fn gather(&mut self, index: usize, tick: u32) {
        let (mut news, mut observed) = (std::mem::take(&mut self.providers[index].ungathered), tick);
        for child in self.places[index].children.clone() {
            if tick - self.providers[child].own_observed > self.max_age {
                self.gather(child, tick);
            }
            observed = observed.min(self.providers[child].own_observed);
            news.append(&mut self.providers[child].for_parent);
        }
        self.stamp += u32::from(!news.is_empty());
        let (place, provider) = (&self.places[index], &mut self.providers[index]);
        news.iter().for_each(|number| self.arrivals[*number as usize * self.levels + place.level] = self.stamp);
        provider.for_parent.extend(news.iter().filter(|_| place.parent.is_some()));
        (provider.own_observed, provider.gatherings) = (observed, provider.gatherings + 1);
    }

    /// Takes a request from below, and says whether it is answered. If its own parent refuses it, it passes on what it has.
    #[inline(always)]
    fn serve(&mut self, index: usize, tick: u32) -> bool {
        if !self.providers[index].door.admits(self.limit, tick) {
            return false;
        }
        if tick - self.providers[index].own_observed > self.max_age {
            self.gather(index, tick);
        }
        if tick - self.providers[index].others_observed > self.max_age {
            self.ask_parent(index, tick);
        }
        true
    }

    fn ask_parent(&mut self, index: usize, tick: u32) {
        let Some(parent) = self.places[index].parent else { return self.providers[index].others_observed = tick };
        self.providers[index].asked += 1;
        if self.serve(parent, tick) {
            let Provider { own_observed, others_observed, mut heard, .. } = self.providers[parent];
            heard[self.places[parent].level] = self.stamp;
            let others_observed =
                if self.places[parent].parent.is_some() { own_observed.min(others_observed) } else { own_observed };
            let provider = &mut self.providers[index];
            (provider.heard, provider.others_observed, provider.answered) =
                (heard, others_observed, provider.answered + 1);
        }
    }
}

impl Exchange for Hierarchy {
    fn actors(&self) -> u32 {
        self.nodes + self.providers.len() as u32
    }

    fn subscribers(&self) -> &Subscribers {
        &self.subscribers
    }

    fn change(&mut self, number: u32, change: Change) {
        self.arrivals.extend(std::iter::repeat_n(u32::MAX, self.levels));
        self.providers[(change.node / self.leaf_size) as usize].ungathered.push(number);
    }

    #[inline(always)]
    fn poll(&mut self, actor: u32, tick: u32) {
        if let Some(provider) = actor.checked_sub(self.nodes) {
            self.gather(provider as usize, tick);
            return self.ask_parent(provider as usize, tick);
        }
        let leaf = (actor / self.leaf_size) as usize;
        if self.serve(leaf, tick) {
            let heard = &mut self.heard[actor as usize * self.levels..][..self.levels];
            heard.iter_mut().zip(self.providers[leaf].heard).for_each(|(own, passed)| *own = passed);
            heard[0] = self.stamp;
        }
    }

    fn has_heard(&self, number: u32, change: Change, _: u32) -> impl Fn(u32) -> bool {
        let ancestors =
            std::iter::successors(Some((change.node / self.leaf_size) as usize), |index| self.places[*index].parent);
        let spans: Vec<Range<u32>> = ancestors.map(|index| self.places[index].nodes.clone()).collect();
        move |node| {
            let shared = spans.iter().filter(|span| !span.contains(&node)).count();
            self.heard[node as usize * self.levels + shared] >= self.arrivals[number as usize * self.levels + shared]
        }
    }

    fn traffic(&self, polls: &[u32]) -> Traffic {
        let gatherings = |index: usize| self.providers[index].gatherings as f64;
        let mut exchanges: Vec<f64> = (0..self.nodes)
            .map(|node| f64::from(polls[node as usize]) + gatherings((node / self.leaf_size) as usize))
            .collect();
        let (mut states, mut refused) = (0.0, 0.0);
        for (place, own) in self.places.iter().zip(&self.providers) {
            let (members, size) = (
                if place.level == 0 { place.nodes.len() } else { place.children.len() } as f64,
                place.nodes.len() as f64,
            );
            let requests = (own.asked + own.door.accepted + own.door.refused) as f64;
            exchanges.push(own.gatherings as f64 * members + place.parent.map_or(0.0, gatherings) + requests);
            let to_nodes = if place.level == 0 { own.door.accepted as f64 * self.degree } else { 0.0 };
            states += own.gatherings as f64 * size + own.answered as f64 * (f64::from(self.nodes) - size) + to_nodes;
            refused += own.door.refused as f64;
        }
        Traffic { links: exchanges.into_iter().map(|count| 2.0 * count).collect(), states, refused }
    }
}
