//! Crowding distance (Deb et al. 2002): how much room a point has on its front.

use super::order::{descending, falling};

/// The sum, over the objectives that vary, of the gap between each point's two neighbours as a
/// share of that objective's range. The ends have infinite room. Of equal points the first has
/// the room and the others none, so that twins neither shield nor crowd each other out.
pub(crate) fn crowding_distances(front: &[&[f64]]) -> Vec<f64> {
    let mut distinct = descending(front);
    distinct.dedup_by_key(|index| front[*index]);
    let mut distances = vec![0.0; front.len()];
    if let [only] = distinct[..] {
        distances[only] = f64::INFINITY;
    }
    for (objective, _) in front.first().copied().unwrap_or_default().iter().enumerate() {
        // Halves cannot overflow. Ties keep the descending order, which depends on the points alone.
        let halves: Vec<f64> = distinct.iter().map(|index| front[*index][objective] / 2.0 + 0.0).collect();
        let order = falling(halves.iter().copied());
        let (first, last) = (order[0].1, order[order.len() - 1].1);
        if halves[first] > halves[last] {
            for three in order.windows(3) {
                let gap = halves[three[0].1] - halves[three[2].1];
                distances[distinct[three[1].1]] += gap / (halves[first] - halves[last]);
            }
            (distances[distinct[first]], distances[distinct[last]]) = (f64::INFINITY, f64::INFINITY);
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use super::*;
    const END: f64 = f64::INFINITY;

    #[test]
    fn cases_worked_out_here() {
        assert_eq!(
            crowding_distances(&[&[1.0, 6.0], &[0.0, 8.0], &[4.0, 0.0], &[2.0, 2.0]]),
            [0.5 + 0.75, END, END, 0.75 + 0.75]
        );
        assert_eq!(
            crowding_distances(&[&[0.0, 2.0, 7.0], &[1.0, 1.0, 7.0], &[1.0, 1.0, 7.0], &[2.0, 0.0, 7.0]]),
            [END, 2.0, 0.0, END]
        );
        assert_eq!(crowding_distances(&[&[f64::MIN, f64::MAX], &[0.0, 0.0], &[f64::MAX, f64::MIN]]), [END, 2.0, END]);
        assert_eq!(crowding_distances(&[&[3.0, 3.0], &[3.0, 3.0]]), [END, 0.0]);
        assert_eq!(crowding_distances(&[&[1.0, 3.0], &[3.0, 1.0]]), [END, END]);
        assert_eq!(crowding_distances(&[]), [0.0; 0]);
    }
}
