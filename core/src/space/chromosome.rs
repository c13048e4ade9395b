//! Bit strings, and the map from their bits to parameter values (Table II of Mills et al. 2013).

use super::{Domain, Scenario, Space};
use crate::sim::Stream;

/// A string of bits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Chromosome {
    words: Vec<u64>,
}

impl Chromosome {
    pub(crate) fn zeros(bits: u32) -> Chromosome {
        // One spare word lets a field be read from two words without a bounds case.
        Chromosome { words: vec![0; bits as usize / 64 + 2] }
    }

    pub(crate) fn flip(&mut self, bit: u32) {
        self.words[bit as usize / 64] ^= 1 << (bit % 64);
    }

    /// Exchanges every bit from `from` onwards.
    pub(crate) fn swap_tails(&mut self, other: &mut Chromosome, from: u32) {
        let word = from as usize / 64;
        let differing = (self.words[word] ^ other.words[word]) & (u64::MAX << (from % 64));
        self.words[word] ^= differing;
        other.words[word] ^= differing;
        self.words[word + 1..].swap_with_slice(&mut other.words[word + 1..]);
    }

    pub(crate) fn field(&self, low_bit: u32, bits: u32) -> u64 {
        let word = low_bit as usize / 64;
        let pair = u128::from(self.words[word]) | u128::from(self.words[word + 1]) << 64;
        (pair >> (low_bit % 64)) as u64 & ((1 << bits) - 1)
    }
}

/// Where one parameter lies in the chromosome. A fixed parameter has no bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gene {
    /// The first bit, counting from 0.
    pub low_bit: u32,
    /// How many bits it takes: the fewest that can count its values.
    pub bits: u32,
}

/// Places each searched parameter in the chromosome, in an order drawn from the study's seed.
#[derive(Debug, Clone)]
pub struct ChromosomeMap {
    space: Space,
    genes: Vec<Gene>,
    bits: u32,
}

impl ChromosomeMap {
    pub(crate) fn new(space: &Space, seed: u64) -> ChromosomeMap {
        let bits_for = |levels: u32| levels.next_power_of_two().trailing_zeros();
        let mut genes: Vec<Gene> =
            space.parameters().iter().map(|p| Gene { low_bit: 0, bits: bits_for(p.domain.levels()) }).collect();
        let mut order: Vec<usize> = (0..genes.len()).filter(|index| genes[*index].bits > 0).collect();
        Stream::new(seed, "chromosome map").shuffle(&mut order);
        let mut bits = 0;
        for index in order {
            genes[index].low_bit = bits;
            bits += genes[index].bits;
        }
        ChromosomeMap { space: space.clone(), genes, bits }
    }

    /// The chromosome's length.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// One gene for each of the space's parameters, in their order.
    pub fn genes(&self) -> &[Gene] {
        &self.genes
    }

    /// Spare codes are spread evenly over the values, in order, so that every bit pattern is legal
    /// and a low bit makes a small change.
    pub(crate) fn decode(&self, chromosome: &Chromosome) -> Scenario {
        self.space.scenario(self.space.parameters().iter().zip(&self.genes).map(|(parameter, gene)| {
            let domain = &parameter.domain;
            let mut code = chromosome.field(gene.low_bit, gene.bits);
            if matches!(domain, Domain::Continuous { .. }) {
                code = from_gray(code);
            }
            domain.level(((code * u64::from(domain.levels())) >> gene.bits) as u32)
        }))
    }

    /// Uniform over values. Random bits would favour the values that have two codes.
    pub(crate) fn random(&self, stream: &mut Stream) -> Chromosome {
        let mut chromosome = Chromosome::zeros(self.bits);
        for (parameter, gene) in self.space.parameters().iter().zip(&self.genes) {
            if gene.bits == 0 {
                continue;
            }
            let levels = parameter.domain.levels();
            let first_code = |level: u32| (u64::from(level) << gene.bits).div_ceil(u64::from(levels)) as u32;
            let level = stream.below(levels);
            let code = stream.between(first_code(level), first_code(level + 1) - 1);
            (0..gene.bits).filter(|bit| code >> bit & 1 == 1).for_each(|bit| chromosome.flip(gene.low_bit + bit));
        }
        chromosome
    }
}

/// In Gray code neighbours are one flip apart. In plain binary a search creeping up a continuous
/// range would stick at 0111…1.
fn from_gray(code: u64) -> u64 {
    [1, 2, 4, 8, 16].iter().fold(code, |code, shift| code ^ code >> shift)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::{Parameter, Scale};

    fn space(counts: &[u32]) -> Space {
        let grid = |count: u32| Domain::grid(0.0, f64::from(count - 1), 1.0).unwrap();
        Space::new(counts.iter().enumerate().map(|(i, count)| Parameter::new(format!("p{i}"), grid(*count))).collect())
    }

    #[test]
    fn genes_tile_the_chromosome_in_an_order_that_follows_the_seed() {
        let space = space(&[2, 6, 1, 3, 4, 5, 8, 10, 7]);
        let map = ChromosomeMap::new(&space, 1);
        assert_eq!(map.genes().iter().map(|gene| gene.bits).collect::<Vec<_>>(), [1, 3, 0, 2, 2, 3, 3, 4, 3]);
        let mut used: Vec<u32> = map.genes().iter().flat_map(|g| g.low_bit..g.low_bit + g.bits).collect();
        used.sort();
        assert_eq!(used, (0..21).collect::<Vec<_>>());
        assert_eq!(map.genes(), ChromosomeMap::new(&space, 1).genes());
        assert_ne!(map.genes(), ChromosomeMap::new(&space, 2).genes());
    }

    #[test]
    fn every_bit_pattern_is_legal_and_every_scenario_has_one() {
        let map = ChromosomeMap::new(&space(&[3, 5, 6, 10]), 9);
        let mut seen = std::collections::BTreeSet::new();
        for pattern in 0..1u32 << map.bits() {
            let mut chromosome = Chromosome::zeros(map.bits());
            (0..map.bits()).filter(|bit| pattern >> bit & 1 == 1).for_each(|bit| chromosome.flip(bit));
            let values: Vec<i64> = map.decode(&chromosome).values().iter().map(|v| v.as_integer().unwrap()).collect();
            assert!(values.iter().zip([3, 5, 6, 10]).all(|(value, count)| (0..count).contains(value)));
            seen.insert(values);
        }
        assert_eq!(seen.len(), 3 * 5 * 6 * 10);
    }

    #[test]
    fn random_chromosomes_are_uniform_over_values() {
        // Enough parameters that some genes straddle two words.
        let counts: Vec<u32> = [3, 5, 6, 10, 7].repeat(10);
        let map = ChromosomeMap::new(&space(&counts), 3);
        let mut stream = Stream::new(3, "test");
        let draws = 20_000.0;
        let mut tallies = vec![[0.0; 10]; counts.len()];
        for _ in 0..draws as u32 {
            for (tally, value) in tallies.iter_mut().zip(map.decode(&map.random(&mut stream)).values()) {
                tally[value.as_integer().unwrap() as usize] += 1.0;
            }
        }
        for (tally, count) in tallies.iter().zip(counts) {
            let expected = draws / f64::from(count);
            assert!(tally[..count as usize].iter().all(|n: &f64| (n - expected).abs() < 4.5 * expected.sqrt()));
        }
    }

    #[test]
    fn neighbours_in_a_continuous_range_are_one_flip_apart() {
        let domain = Domain::continuous(0.0, 1.0, Scale::Linear).unwrap();
        let map = ChromosomeMap::new(&Space::new(vec![Parameter::new("x", domain)]), 1);
        let mut chromosome = Chromosome::zeros(20);
        let mut after_flipping = |bit| {
            chromosome.flip(bit);
            map.decode(&chromosome).values()[0].as_number().unwrap()
        };
        let (below, above) = (after_flipping(18), after_flipping(19));
        assert!(below < 0.5 && above > 0.5 && above - below < 1e-6);
    }
}
