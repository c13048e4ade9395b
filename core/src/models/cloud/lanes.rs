//! Eight small counts side by side, so that a node's room for every VM type is worked out at once.
//! Placing and freeing VMs is the simulation's inner loop, and compilers do not vectorise it unasked.

use wide::bytemuck::{cast, cast_mut};
use wide::{i32x8, u8x16};

/// Eight counts, as they are stored.
pub(super) type Counts = [u8; 8];

/// The same in a vector register.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lanes(u8x16);

impl Lanes {
    pub(super) fn of(counts: Counts) -> Lanes {
        Lanes(cast([u64::from_ne_bytes(counts), 0]))
    }

    pub(super) fn counts(self) -> Counts {
        cast::<u8x16, [u64; 2]>(self.0)[0].to_ne_bytes()
    }

    pub(super) fn min(self, other: Counts) -> Lanes {
        Lanes(self.0.min(Lanes::of(other).0))
    }
}

/// The sum of many [`Lanes`].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LaneSums(i32x8);

impl LaneSums {
    pub(super) fn get(&self, lane: usize) -> u32 {
        self.0.as_array()[lane] as u32
    }

    /// Replaces one of the terms. Counts must be under 128.
    pub(super) fn replace(&mut self, old: Lanes, new: Lanes) {
        // Each change is copied to four bytes and shifted down. In WebAssembly, `wide` would widen a lane at a time.
        let change = new.0 - old.0;
        let twice = u8x16::unpack_low(change, change);
        self.0 += cast::<_, i32x8>([u8x16::unpack_low(twice, twice), u8x16::unpack_high(twice, twice)]) >> 24;
    }
}

/// For each of 64 [`Lanes`], a byte that says which of its counts are not zero.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NonZero([u8x16; 4]);

impl NonZero {
    pub(super) fn set(&mut self, member: usize, lanes: Lanes) {
        cast_mut::<_, [u8; 64]>(&mut self.0)[member] = !zeros(lanes.0) as u8;
    }

    /// A bit for each member whose count in this lane is not zero.
    pub(super) fn members(&self, lane: usize) -> u64 {
        !self.0.iter().rev().fold(0, |without, bytes| without << 16 | zeros(*bytes & u8x16::splat(1 << lane)))
    }
}

/// A bit for each byte that is zero.
fn zeros(bytes: u8x16) -> u64 {
    bytes.simd_eq(u8x16::splat(0)).to_bitmask().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;

    #[test]
    fn packed_arithmetic_agrees_with_arrays() {
        let mut stream = Stream::new(1, "lanes");
        let (mut plain, mut sums, mut non_zero) = ([[0u8; 8]; 64], LaneSums::default(), NonZero::default());
        for _ in 0..3000 {
            let member = stream.index(64);
            let [a, b] = [128, 3].map(|top| std::array::from_fn::<u8, 8, _>(|_| stream.below(top) as u8));
            let least = Lanes::of(a).min(b);
            sums.replace(Lanes::of(plain[member]), least);
            non_zero.set(member, least);
            plain[member] = std::array::from_fn(|lane| a[lane].min(b[lane]));
            for lane in 0..8 {
                assert_eq!(least.counts()[lane], plain[member][lane]);
                assert_eq!(sums.get(lane), plain.iter().map(|counts| u32::from(counts[lane])).sum::<u32>());
                assert_eq!(non_zero.members(lane), (0..64).map(|m| u64::from(plain[m][lane] > 0) << m).sum::<u64>());
            }
        }
    }
}
