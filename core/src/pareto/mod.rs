//! Dominance among points whose every coordinate is to be made large. The search and the analysis both use it.

mod crowding;
mod hypervolume;
mod sort;
mod staircase;

pub(crate) use crowding::crowding_distances;
pub(crate) use hypervolume::hypervolume_of_front;
pub(crate) use sort::{first_front, fronts};

#[cfg(test)]
pub(crate) mod plain {
    use crate::sim::Stream;

    pub(crate) fn dominates(a: &[f64], b: &[f64]) -> bool {
        a != b && a.iter().zip(b).all(|(a, b)| a >= b)
    }

    /// Whole coordinates from a small range, so that ties and twins are common.
    pub(crate) fn points(stream: &mut Stream, dimensions: usize, range: u32) -> Vec<Vec<f64>> {
        (0..stream.below(40)).map(|_| (0..dimensions).map(|_| stream.below(range).into()).collect()).collect()
    }
}
