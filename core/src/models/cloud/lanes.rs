//! Eight small counts in one word, so that a node's room for every VM type is worked out at once.
//! Placing and freeing VMs is the simulation's inner loop, and compilers do not vectorise it.

/// Eight counts, each under 128.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Lanes(u64);

const ONES: u64 = 0x0101_0101_0101_0101;
const TOPS: u64 = ONES << 7;

impl Lanes {
    pub(super) const KEEP: u8 = 0x7f;

    pub(super) fn from_fn(count: impl FnMut(usize) -> u8) -> Lanes {
        Lanes(u64::from_le_bytes(std::array::from_fn(count)))
    }

    pub(super) fn get(self, lane: usize) -> u8 {
        (self.0 >> (8 * lane)) as u8
    }

    /// Keeps the lanes in which `mask` is [`Lanes::KEEP`], and clears those in which it is zero.
    pub(super) fn masked(self, mask: Lanes) -> Lanes {
        Lanes(self.0 & mask.0)
    }

    pub(super) fn min(self, other: Lanes) -> Lanes {
        // A lane's top bit survives the subtraction where `other` is no greater.
        let other_is_less = ((((self.0 | TOPS) - other.0) & TOPS) >> 7) * 0xff;
        Lanes(self.0 ^ ((self.0 ^ other.0) & other_is_less))
    }
}

/// The sum of many [`Lanes`], two lanes to a word.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LaneSums([u64; 4]);

impl LaneSums {
    pub(super) fn get(&self, lane: usize) -> u32 {
        (self.0[lane % 4] >> (32 * (lane / 4))) as u32
    }

    /// Replaces one of the terms.
    pub(super) fn replace(&mut self, old: Lanes, new: Lanes) {
        const PAIR: u64 = 0x0000_00ff_0000_00ff;
        for (index, sum) in self.0.iter_mut().enumerate() {
            *sum = *sum + (new.0 >> (8 * index) & PAIR) - (old.0 >> (8 * index) & PAIR);
        }
    }
}

/// For each of 64 [`Lanes`], which of its counts are not zero.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NonZero([u64; 8]);

impl NonZero {
    pub(super) fn set(&mut self, member: usize, lanes: Lanes) {
        // A word serves eight members: a byte for each lane, and in it a bit for each member.
        let (word, bit) = (&mut self.0[member / 8 % 8], member % 8);
        let non_zero = ((lanes.0 + (TOPS - ONES)) & TOPS) >> 7;
        *word = *word & !(ONES << bit) | non_zero << bit;
    }

    /// A bit for each member whose count in this lane is not zero.
    pub(super) fn members(&self, lane: usize) -> u64 {
        (0..8).fold(0, |members, word| members | (self.0[word] >> (8 * lane) & 0xff) << (8 * word))
    }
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
            let least = Lanes::from_fn(|lane| a[lane]).min(Lanes::from_fn(|lane| b[lane]));
            sums.replace(Lanes::from_fn(|lane| plain[member][lane]), least);
            non_zero.set(member, least);
            plain[member] = std::array::from_fn(|lane| a[lane].min(b[lane]));
            for lane in 0..8 {
                assert_eq!(least.get(lane), plain[member][lane]);
                assert_eq!(sums.get(lane), plain.iter().map(|counts| u32::from(counts[lane])).sum::<u32>());
                assert_eq!(non_zero.members(lane), (0..64).map(|m| u64::from(plain[m][lane] > 0) << m).sum::<u64>());
            }
        }
    }
}
