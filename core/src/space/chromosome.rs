//! Bit strings, and the map from their bits to parameter values (Table II of Mills et al. 2013).

use super::value::number_key;
use super::{Domain, Scenario, Space, Value};
use crate::sim::Stream;

/// A string of bits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Chromosome {
    bytes: Vec<u8>,
}

impl Chromosome {
    pub(crate) fn zeros(bits: u32) -> Chromosome {
        // The spare bytes let any field be read as one word.
        Chromosome { bytes: vec![0; bits as usize / 8 + 8] }
    }

    pub(crate) fn flip(&mut self, bit: u32) {
        self.bytes[bit as usize / 8] ^= 1 << (bit % 8);
    }

    /// Exchanges every bit from `from` onwards.
    pub(crate) fn swap_tails(&mut self, other: &mut Chromosome, from: u32) {
        let byte = from as usize / 8;
        let differing = (self.bytes[byte] ^ other.bytes[byte]) & (u8::MAX << (from % 8));
        self.bytes[byte] ^= differing;
        other.bytes[byte] ^= differing;
        self.bytes[byte + 1..].swap_with_slice(&mut other.bytes[byte + 1..]);
    }

    /// A byte for each bit, in order.
    fn unpacked(&self) -> Vec<u8> {
        // The product has a copy of the byte at every ninth bit, which brings each of its bits to the top of one byte.
        let spread = |byte: &u8| u64::from(*byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
        self.bytes.iter().map(|byte| spread(byte).to_be_bytes()).collect::<Vec<_>>().into_flattened()
    }

    /// Up to 56 bits.
    pub(crate) fn field(&self, low_bit: u32, bits: u32) -> u64 {
        let word = self.bytes[low_bit as usize / 8..][..8].try_into().expect("eight bytes make a word");
        u64::from_le_bytes(word) >> (low_bit % 8) & ((1 << bits) - 1)
    }
}

/// Where one parameter lies in the chromosome. A fixed parameter has no bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Gene {
    /// The first bit, counting from 0.
    pub low_bit: u32,
    /// How many bits it takes: the fewest that can count its values.
    pub bits: u32,
}

/// Places each searched parameter in the chromosome, in an order drawn from the study's seed.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct ChromosomeMap {
    space: Space,
    genes: Vec<Gene>,
    bits: u32,
    short_genes: Option<ShortGenes>,
}

/// The number for each code of each gene, for the usual space whose every parameter has a few numbers.
#[derive(Debug, Clone, Default)]
struct ShortGenes {
    places: Vec<Place>,
    numbers: Vec<[u8; 8]>,
    /// If no gene has more than one bit, that bit and its two numbers.
    switches: Option<Vec<(usize, [[u8; 8]; 2])>>,
}

#[derive(Debug, Clone)]
struct Place {
    byte: u32,
    shift: u32,
    mask: u32,
    /// Where its numbers start.
    first: u32,
}

impl ShortGenes {
    /// So that a gene lies within two bytes.
    const MOST_BITS: u32 = 8;

    fn of(space: &Space, genes: &[Gene]) -> Option<ShortGenes> {
        if space.has_conditions() {
            return None;
        }
        let mut all = ShortGenes::default();
        for (parameter, gene) in space.parameters().iter().zip(genes) {
            let mask = (gene.bits <= Self::MOST_BITS).then(|| (1 << gene.bits) - 1)?;
            all.places.push(Place {
                byte: gene.low_bit / 8,
                shift: gene.low_bit % 8,
                mask,
                first: all.numbers.len() as u32,
            });
            for code in 0..=mask {
                all.numbers.push(number_key(value_of(&parameter.domain, *gene, code.into()).as_number()?));
            }
        }
        let switch = |(gene, place): (&Gene, &Place)| {
            let numbers = [0, place.mask].map(|code| all.numbers[(place.first + code) as usize]);
            (gene.bits <= 1).then_some((gene.low_bit as usize, numbers))
        };
        all.switches = genes.iter().zip(&all.places).map(switch).collect();
        Some(all)
    }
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
        ChromosomeMap { space: space.clone(), short_genes: ShortGenes::of(space, &genes), genes, bits }
    }

    /// The chromosome's length.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// One gene for each of the space's parameters, in their order.
    pub fn genes(&self) -> &[Gene] {
        &self.genes
    }

    pub(crate) fn decode(&self, chromosome: &Chromosome) -> Scenario {
        if let Some(ShortGenes { switches: Some(switches), .. }) = &self.short_genes {
            let bits = &chromosome.unpacked()[..];
            let keys = switches.iter().map(move |(bit, numbers)| numbers[usize::from(bits[*bit] & 1)]);
            return Scenario::of_keys(&self.space, keys.collect());
        }
        if let Some(ShortGenes { places, numbers, .. }) = &self.short_genes {
            let (bytes, numbers) = (&chromosome.bytes[..], &numbers[..]);
            let keys = places.iter().map(move |&Place { byte, shift, mask, first }| {
                let pair = &bytes[byte as usize..byte as usize + 2];
                let code = u32::from(u16::from_le_bytes([pair[0], pair[1]])) >> shift & mask;
                numbers[(first + code) as usize]
            });
            return Scenario::of_keys(&self.space, keys.collect());
        }
        self.space.scenario((0..self.genes.len()).map(|position| self.value(chromosome, position)))
    }

    pub(crate) fn space(&self) -> &Space {
        &self.space
    }

    /// The bits of the parameter at this position.
    pub(crate) fn code(&self, chromosome: &Chromosome, position: usize) -> u64 {
        chromosome.field(self.genes[position].low_bit, self.genes[position].bits)
    }

    pub(crate) fn value(&self, chromosome: &Chromosome, position: usize) -> Value {
        value_of(&self.space.parameters()[position].domain, self.genes[position], self.code(chromosome, position))
    }

    /// Rewrites each gene that does not give its parameter's value, to the code that comes nearest.
    pub(crate) fn encode(&self, values: &[Value], chromosome: &mut Chromosome) {
        for (position, (parameter, gene)) in self.space.parameters().iter().zip(&self.genes).enumerate() {
            if self.value(chromosome, position) == values[position] {
                continue;
            }
            let domain = &parameter.domain;
            let code =
                (u64::from(domain.nearest_level(&values[position])) << gene.bits).div_ceil(domain.levels().into());
            let code = if is_gray(domain) { code ^ code >> 1 } else { code };
            let differing = code ^ self.code(chromosome, position);
            (0..gene.bits).filter(|bit| differing >> bit & 1 == 1).for_each(|bit| chromosome.flip(gene.low_bit + bit));
        }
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

/// Spare codes are spread evenly over the values, in order, so that every bit pattern is legal
/// and a low bit makes a small change.
fn value_of(domain: &Domain, gene: Gene, code: u64) -> Value {
    let code = if is_gray(domain) { from_gray(code) } else { code };
    domain.level(((code * u64::from(domain.levels())) >> gene.bits) as u32)
}

fn is_gray(domain: &Domain) -> bool {
    matches!(domain, Domain::Continuous { .. } | Domain::LogInteger { .. })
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
    fn switches_decode_together_as_they_do_singly() {
        let map = ChromosomeMap::new(&space(&[2, 2, 1, 2].repeat(30)), 4);
        let mut stream = Stream::new(4, "switches");
        for _ in 0..50 {
            let chromosome = map.random(&mut stream);
            let singly: Vec<Value> = (0..120).map(|position| map.value(&chromosome, position)).collect();
            assert_eq!(map.decode(&chromosome).values(), singly);
        }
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
