//! The direction nearest to a point. There are as many directions as members, so trying each would be quadratic.

use crate::sorting::SharedSort;
use crate::stats::{dot, squared_distance};
use std::ops::Range;

/// Up to this many directions are quickest to try one by one.
const LEAF: usize = 8;

/// Where a point belongs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Niche {
    pub(super) direction: usize,
    /// The square of its distance from that direction's line.
    pub(super) distance: f64,
}

/// Unit vectors as a k-d tree. The nearest of them to another unit vector is also the nearest in angle.
pub(super) struct Directions {
    objectives: usize,
    /// One after another. Each node of the tree is a range of them.
    units: Vec<f64>,
    root: Node,
}

enum Node {
    Leaf(Range<usize>),
    /// On `axis`, the first half reaches up to the first edge, and the second down to the second.
    Split {
        axis: usize,
        edges: [f64; 2],
        halves: Box<[Node; 2]>,
    },
}

impl Node {
    /// Rearranges `units`, the first of which is the direction numbered `start`.
    fn of(units: &mut [Vec<f64>], start: usize) -> Node {
        if units.len() <= LEAF {
            return Node::Leaf(start..start + units.len());
        }
        let spread = |axis: usize| {
            let mean = units.iter().map(|unit| unit[axis]).sum::<f64>() / units.len() as f64;
            units.iter().map(|unit| (unit[axis] - mean).abs()).sum::<f64>()
        };
        let widest = (0..units[0].len()).map(|axis| (axis, spread(axis))).max_by(|a, b| a.1.total_cmp(&b.1));
        let axis = widest.map_or(0, |(axis, _)| axis);
        units.shared_sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        // A lattice has many equal coordinates, and a cut among them would rule nothing out.
        let (middle, gap) = (units.len() / 2, |cut: usize| units[cut][axis] - units[cut - 1][axis]);
        let cuts = (units.len() / 4..=units.len() * 3 / 4).rev();
        let cut = cuts.max_by(|a, b| gap(*a).total_cmp(&gap(*b))).unwrap_or(middle);
        let edges = [units[cut - 1][axis], units[cut][axis]];
        let (low, high) = units.split_at_mut(cut);
        Node::Split { axis, edges, halves: Box::new([Node::of(low, start), Node::of(high, start + cut)]) }
    }
}

/// A search under way.
struct Query {
    unit: Vec<f64>,
    /// On each axis, the squared distance to the node that is being searched.
    gaps: Vec<f64>,
    direction: usize,
    /// The squared distance to that direction's unit vector.
    chord: f64,
}

impl Directions {
    pub(super) fn new(mut directions: Vec<Vec<f64>>) -> Directions {
        directions.iter_mut().for_each(|direction| *direction = unit(direction));
        let root = Node::of(&mut directions, 0);
        Directions { objectives: directions[0].len(), units: directions.concat(), root }
    }

    pub(super) fn count(&self) -> usize {
        self.units.len() / self.objectives
    }

    fn unit(&self, direction: usize) -> &[f64] {
        &self.units[direction * self.objectives..][..self.objectives]
    }

    pub(super) fn nearest(&self, point: &[f64]) -> Niche {
        let squared_length = dot(point, point);
        if squared_length == 0.0 {
            return Niche { direction: 0, distance: 0.0 };
        }
        let mut query = Query { unit: unit(point), gaps: vec![0.0; point.len()], direction: 0, chord: f64::MAX };
        self.search(&self.root, 0.0, &mut query);
        let squared_sine = query.chord * (1.0 - query.chord / 4.0);
        Niche { direction: query.direction, distance: squared_length * squared_sine }
    }

    /// `least` is the sum of the query's gaps, which no direction in the node can beat.
    fn search(&self, node: &Node, least: f64, query: &mut Query) {
        match node {
            Node::Leaf(directions) => {
                for direction in directions.clone() {
                    let chord = squared_distance(self.unit(direction), &query.unit);
                    if chord < query.chord {
                        (query.direction, query.chord) = (direction, chord);
                    }
                }
            }
            Node::Split { axis, edges, halves } => {
                let (own, before) = (query.unit[*axis], query.gaps[*axis]);
                let gaps = [own - edges[0], edges[1] - own].map(|gap| before.max(gap * gap.abs()));
                let nearer = usize::from(own > edges[0].midpoint(edges[1]));
                for half in [nearer, 1 - nearer] {
                    let least = least - before + gaps[half];
                    if least < query.chord {
                        query.gaps[*axis] = gaps[half];
                        self.search(&halves[half], least, query);
                    }
                }
                query.gaps[*axis] = before;
            }
        }
    }
}

fn unit(vector: &[f64]) -> Vec<f64> {
    let length = dot(vector, vector).sqrt();
    vector.iter().map(|own| own / length).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::nsga3::directions::for_population;
    use crate::sim::Stream;

    #[test]
    fn it_is_the_line_that_trying_each_finds() {
        let mut stream = Stream::new(1, "nearest");
        for (objectives, population) in [(1, 5), (2, 300), (3, 92), (3, 2000), (5, 1000), (10, 276), (10, 3000)] {
            let all = Directions::new(for_population(objectives, population));
            for _ in 0..300 {
                let point: Vec<f64> = (0..objectives).map(|_| stream.uniform(-1.0, 3.0).max(0.0)).collect();
                let distance = |direction: usize| {
                    let along = dot(&point, all.unit(direction));
                    dot(&point, &point) - along * along
                };
                let (found, least) = (all.nearest(&point), (0..all.count()).map(distance).fold(f64::MAX, f64::min));
                assert!((distance(found.direction) - least).abs() < 1e-12 && (found.distance - least).abs() < 1e-12);
            }
        }
    }
}
