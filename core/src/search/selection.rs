//! Picking parents. A failed run has no score, and ranks below every run that has one.

use crate::sim::Stream;

/// Stochastic uniform sampling (Baker 1987): equally spaced pointers on one spin of a roulette
/// wheel, so that each individual is picked its expected number of times, rounded up or down.
pub(super) fn stochastic_uniform(scores: &[Option<f64>], count: usize, stream: &mut Stream) -> Vec<usize> {
    let weights = weights(scores);
    let last = weights.iter().rposition(|weight| *weight > 0.0).unwrap_or(0);
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let offset = stream.unit();
    let (mut index, mut reach) = (0, weights[0]);
    let mut pool: Vec<usize> = (0..count)
        .map(|pointer| {
            while reach <= (pointer as f64 + offset) * spacing && index < last {
                index += 1;
                reach += weights[index];
            }
            index
        })
        .collect();
    // Neighbours in the pool mate, and the wheel has put copies side by side.
    stream.shuffle(&mut pool);
    pool
}

/// Measuring from the lowest score makes the wheel the same for negative, tiny and huge scores.
fn weights(scores: &[Option<f64>]) -> Vec<f64> {
    // Halving keeps the difference of any two finite scores finite.
    let halves = || scores.iter().flatten().map(|score| score / 2.0);
    let low = halves().fold(f64::INFINITY, f64::min);
    let range = halves().fold(f64::NEG_INFINITY, f64::max) - low;
    let all_failed = halves().next().is_none();
    let weight = |score: &Option<f64>| match score {
        Some(score) if range > 0.0 => (score / 2.0 - low) / range,
        Some(_) => 1.0,
        None => f64::from(all_failed),
    };
    scores.iter().map(weight).collect()
}

/// Each parent is the best of `size` individuals drawn with replacement.
pub(super) fn tournament(scores: &[Option<f64>], count: usize, size: u32, stream: &mut Stream) -> Vec<usize> {
    let mut winner = || {
        let first = stream.index(scores.len());
        (1..size).fold(first, |best, _| {
            let rival = stream.index(scores.len());
            if scores[rival] > scores[best] { rival } else { best }
        })
    };
    (0..count).map(|_| winner()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally<const N: usize>(pool: Vec<usize>) -> [usize; N] {
        std::array::from_fn(|index| pool.iter().filter(|picked| **picked == index).count())
    }

    fn sampled<const N: usize>(scores: [Option<f64>; N], count: usize, seed: u64) -> [usize; N] {
        tally(stochastic_uniform(&scores, count, &mut Stream::new(seed, "sus")))
    }

    #[test]
    fn sampling_gives_each_its_exact_share_on_every_spin() {
        for seed in 0..50 {
            assert_eq!(sampled([0.0, 1.0, 3.0, 4.0].map(Some), 16, seed), [0, 2, 6, 8]);
            assert_eq!(sampled([-9.0, -8.0, -6.0, -5.0].map(Some), 16, seed), [0, 2, 6, 8]);
            assert_eq!(sampled([f64::MIN, 0.0, f64::MAX].map(Some), 9, seed), [0, 3, 6]);
        }
    }

    #[test]
    fn equal_scores_share_equally_and_failed_runs_get_nothing_unless_all_failed() {
        assert_eq!(sampled([None, Some(0.0), Some(0.0), None], 10, 1), [0, 5, 5, 0]);
        assert_eq!(sampled([None, None], 10, 1), [5, 5]);
    }

    #[test]
    fn a_binary_tournament_picks_rank_r_of_n_with_probability_2r_minus_1_over_n_squared() {
        let scores = [Some(-5.0), None, Some(7.0), Some(0.0)];
        let picks: [usize; 4] = tally(tournament(&scores, 160_000, 2, &mut Stream::new(1, "tournament")));
        for (found, expected) in picks.into_iter().zip([30_000, 10_000, 70_000, 50_000]) {
            assert!(found.abs_diff(expected) < 900, "{picks:?}");
        }
    }
}
