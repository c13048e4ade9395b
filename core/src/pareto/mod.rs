//! Dominance among points whose every coordinate is to be made large. The search and the analysis both use it.

mod crowding;
mod hypervolume;
mod levels;
mod order;
mod sort;
mod staircase;

pub(crate) use crowding::crowding_distances;
pub(crate) use hypervolume::{hypervolume_by_stage, hypervolume_of_front};
pub(crate) use levels::greatest_label_over;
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

    /// Many such points. Flat ones lie near a plane, so that their fronts are few and large.
    pub(crate) fn cloud(stream: &mut Stream, count: usize, dimensions: usize, range: u32, flat: bool) -> Vec<Vec<f64>> {
        let point = |_| {
            let mut point: Vec<f64> = (0..dimensions).map(|_| stream.below(range).into()).collect();
            if flat {
                let shortfall: f64 = point[1..].iter().map(|own| f64::from(range) - own).sum();
                point[0] = shortfall + f64::from(stream.below(2 + range / 10));
            }
            point
        };
        (0..count).map(point).collect()
    }
}
