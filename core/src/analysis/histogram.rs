//! How often each level of the objective came up (Figure 5 of Mills et al. 2013).

use crate::text::round_edges;
use serde::{Deserialize, Serialize};

/// Counts in bins of equal width. A bin includes its lower edge, and the last its upper one too.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Histogram {
    /// The bins' edges: one more than there are counts.
    pub edges: Vec<f64>,
    /// The rows in each bin.
    pub counts: Vec<usize>,
}

impl Histogram {
    /// `sorted` holds the values in rising order.
    pub(super) fn of(sorted: &[f64]) -> Histogram {
        let (Some(min), Some(max)) = (sorted.first(), sorted.last()) else { return Histogram::default() };
        let edges = edges(*min, *max);
        let mut starts: Vec<usize> = edges.iter().map(|edge| sorted.partition_point(|value| value < edge)).collect();
        starts[edges.len() - 1] = sorted.len();
        Histogram { counts: starts.windows(2).map(|pair| pair[1] - pair[0]).collect(), edges }
    }
}

/// A share gets the paper's twenty bins from 0 to 1, unless it would fill only the first two.
/// Anything else gets about twenty with round edges.
fn edges(min: f64, max: f64) -> Vec<f64> {
    const BINS: u32 = 20;
    if min >= 0.0 && (0.1..=1.0).contains(&max) || (min, max) == (0.0, 0.0) {
        return (0..=BINS).map(|edge| f64::from(edge) / f64::from(BINS)).collect();
    }
    round_edges(min, max, BINS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_fall_in_twentieths() {
        let histogram = Histogram::of(&[0.0, 0.049, 0.05, 0.15, 0.7, 1.0]);
        let filled: Vec<(usize, usize)> =
            histogram.counts.iter().copied().enumerate().filter(|bin| bin.1 > 0).collect();
        assert_eq!(filled, [(0, 2), (1, 1), (3, 1), (14, 1), (19, 1)]);
    }

    #[test]
    fn other_ranges_get_round_edges_and_lose_no_value() {
        assert_eq!(Histogram::of(&[143.0, 334.0]).edges, (14..=34).map(|ten| f64::from(ten * 10)).collect::<Vec<_>>());
        for values in
            [[-5.0, -5.0], [f64::MIN, f64::MAX], [1e-320, 3e-320], [1e15, 1e15 + 0.125], [0.001, 0.03], [f64::MAX; 2]]
        {
            let Histogram { edges, counts } = Histogram::of(&values);
            assert_eq!(counts.iter().sum::<usize>(), 2, "{values:?}");
            assert!(edges.is_sorted() && edges.iter().all(|edge| edge.is_finite()), "{edges:?}");
            assert!(edges[0] <= values[0] && edges[edges.len() - 1] >= values[1], "{edges:?}");
        }
    }
}
