//! Exchanging stretches of bits between two parents.

use crate::sim::Stream;
use crate::space::Chromosome;
use smallvec::SmallVec;
use std::sync::Arc;

/// Cuts both chromosomes at the same `points` distinct places, or at every place if they have
/// fewer, and exchanges every second stretch. Gives the places, in rising order.
pub(super) fn cross(a: &mut Chromosome, b: &mut Chromosome, bits: u32, points: u32, stream: &mut Stream) -> Arc<[u32]> {
    let places = bits.saturating_sub(1);
    // Floyd's sampling: one draw for each distinct cut.
    let mut cuts: SmallVec<[u32; 8]> = SmallVec::new();
    for top in places - points.min(places) + 1..=places {
        let cut = stream.between(1, top);
        match cuts.binary_search(&cut) {
            Ok(_) => cuts.push(top),
            Err(place) => cuts.insert(place, cut),
        }
    }
    cuts.iter().for_each(|cut| a.swap_tails(b, *cut));
    cuts[..].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn children_of_opposite_parents_switch_exactly_at_the_points_and_stay_opposite() {
        let mut stream = Stream::new(1, "crossover");
        for (bits, points, switches) in [(334, 3, 3), (334, 0, 0), (130, 40, 40), (4, 9, 3), (1, 3, 0), (0, 3, 0)] {
            for _ in 0..50 {
                let (mut a, mut b) = (Chromosome::zeros(bits), Chromosome::zeros(bits));
                (0..bits).for_each(|bit| b.flip(bit));
                cross(&mut a, &mut b, bits, points, &mut stream);
                assert!((0..bits).all(|bit| a.field(bit, 1) != b.field(bit, 1)));
                assert_eq!((1..bits).filter(|bit| a.field(*bit, 1) != a.field(bit - 1, 1)).count(), switches);
            }
        }
    }
}
