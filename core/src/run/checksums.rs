//! Running checksums of the rows, kept in the saved study. Replay shows an edited scenario, but an
//! edited result only if it happens to turn the search.

use std::collections::BTreeMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Up to this many generations each has its own checksum. Beyond that they are thinned.
const MOST_KEPT: u32 = 64;

/// The checksum of everything up to the end of some generations, the latest among them.
#[derive(Debug, Clone, Default)]
pub(super) struct Checksums(BTreeMap<u32, u32>);

impl Checksums {
    pub(super) fn add(&mut self, generation: u32, rows: &[u8]) {
        let earlier = self.0.last_key_value().map_or(0, |(_, sum)| *sum);
        let stride = generation.div_ceil(MOST_KEPT).next_power_of_two();
        self.0.retain(|kept, _| kept.is_multiple_of(stride));
        self.0.insert(generation, xxh3_64_with_seed(rows, earlier.into()) as u32);
    }

    /// If the latest checksum is not the saved one, the first generation that may be at fault.
    pub(super) fn first_suspect(&self, saved: &Checksums) -> Option<u32> {
        let (generation, sum) = self.0.last_key_value()?;
        (saved.0.get(generation)? != sum)
            .then(|| saved.0.range(..generation).next_back().map_or(1, |(sound, _)| sound + 1))
    }

    pub(super) fn parse(text: &str) -> Checksums {
        let entry = |entry: &str| {
            entry.split_once(':').and_then(|(at, sum)| Some((at.parse().ok()?, u32::from_str_radix(sum, 16).ok()?)))
        };
        Checksums(text.split_whitespace().filter_map(entry).collect())
    }

    pub(super) fn to_text(&self) -> String {
        self.0.iter().map(|(generation, sum)| format!("{generation}:{sum:08x}")).collect::<Vec<_>>().join(" ")
    }
}
