//! Who subscribes to whom. Every node has the same number of subscriptions, so subscription
//! number `edge` belongs to node `edge / degree`.

use super::parameters::{Parameters, Shape};
use crate::sim::Stream;

pub(super) struct Graph {
    pub(super) degree: u32,
    /// Each node's subscriptions in turn. They are distinct, and none is to itself.
    pub(super) targets: Vec<u32>,
}

impl Graph {
    pub(super) fn new(p: &Parameters, seed: u64) -> Graph {
        let (nodes, degree, mut stream) = (p.nodes, p.degree(), Stream::new(seed, "subscriptions"));
        let mut targets = Vec::with_capacity(nodes as usize * degree as usize);
        let nearest = nearest_offsets(nodes, degree, p.graph == Shape::Lattice);
        // The last node to have taken each one.
        let mut taken_by = vec![u32::MAX; nodes as usize];
        for node in 0..nodes {
            taken_by[node as usize] = node;
            for offset in &nearest {
                let neighbour = (node + offset) % nodes;
                let mut target = match p.graph {
                    Shape::SmallWorld if stream.chance(p.rewiring) => stream.below(nodes),
                    Shape::Ring | Shape::Lattice | Shape::SmallWorld => neighbour,
                    // Following an earlier subscription picks a node in proportion to its subscribers (Price's model).
                    Shape::ScaleFree if node > 0 && stream.chance(0.5) => targets[stream.index(targets.len())],
                    Shape::Random | Shape::ScaleFree => stream.below(nodes),
                };
                while taken_by[target as usize] == node {
                    target = stream.below(nodes);
                }
                taken_by[target as usize] = node;
                targets.push(target);
            }
        }
        Graph { degree, targets }
    }

    /// For each node, what `entry` makes of each subscription to it.
    pub(super) fn reversed(&self, entry: impl Fn(u32, u32) -> u32) -> Subscribers {
        let nodes = self.targets.len() / self.degree as usize;
        let mut ends = vec![0; nodes + 1];
        self.targets.iter().for_each(|target| ends[*target as usize + 1] += 1);
        (1..=nodes).for_each(|node| ends[node] += ends[node - 1]);
        let mut entries = vec![0; self.targets.len()];
        for (node, targets) in (0..).zip(self.targets.chunks(self.degree as usize)) {
            for (edge, target) in (node * self.degree..).zip(targets) {
                entries[ends[*target as usize] as usize] = entry(node, edge);
                ends[*target as usize] += 1;
            }
        }
        ends.rotate_right(1);
        ends[0] = 0;
        Subscribers { starts: ends, entries }
    }
}

/// Distinct steps around the ring of nodes to the nearest ones. On a lattice the ring is wound
/// into a torus, which works for any number of nodes.
fn nearest_offsets(nodes: u32, count: u32, is_lattice: bool) -> Vec<u32> {
    let (width, reach) = (i64::from(nodes.isqrt()), if is_lattice { i64::from(count.isqrt()) + 1 } else { 0 });
    let mut steps: Vec<(i64, i64)> =
        (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| (x * x + y * y, x + y * width))).collect();
    steps.sort_unstable();
    let along_the_ring = (1..).flat_map(|step| [step, -step]);
    let mut seen = std::collections::BTreeSet::from([0]);
    let offsets =
        steps.into_iter().map(|(_, step)| step).chain(along_the_ring).map(|step| step.rem_euclid(nodes.into()) as u32);
    offsets.filter(|offset| seen.insert(*offset)).take(count as usize).collect()
}

pub(super) struct Subscribers {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Subscribers {
    pub(super) fn of(&self, node: u32) -> &[u32] {
        &self.entries[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
