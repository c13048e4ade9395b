//! How many rows repeat an earlier row's scenario.

use crate::space::Value;
use crate::tuples::{Cells, Column};
use std::collections::HashMap;
use std::ops::Range;
use xxhash_rust::xxh3::xxh3_64;

/// Few enough to stay in the processor's cache.
const BLOCK_ROWS: usize = 4096;

pub(super) fn count(scenarios: &[u64]) -> usize {
    let mut distinct = scenarios.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    scenarios.len() - distinct.len()
}

/// The rows of each scenario, in the order in which the scenarios first appear.
pub(super) fn groups(scenarios: &[u64]) -> Vec<Vec<usize>> {
    let (mut groups, mut places): (Vec<Vec<usize>>, _) = (Vec::new(), HashMap::new());
    for (row, scenario) in scenarios.iter().enumerate() {
        let place = *places.entry(scenario).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(row);
    }
    groups
}

/// A number for each row, the same for rows with the same scenario.
pub(super) fn hashes(parameters: &[&Column], rows: usize) -> Vec<u64> {
    // Each row is folded into 64 bits, a column at a time, as the table is stored. Among a million
    // rows, two different ones share a hash about once in forty million tables.
    let mut hashes = vec![0u64; rows];
    let fold = |hash: &mut u64, cell: u64| {
        let mixed = (*hash ^ cell).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        *hash = mixed ^ mixed >> 29;
    };
    let (mut coded, mut switches): (Vec<&[u8]>, Vec<&[u8]>) = (Vec::new(), Vec::new());
    for column in parameters {
        if let Cells::Few { levels, codes } = &column.cells {
            if levels.len() <= 2 { &mut switches } else { &mut coded }.push(&codes[..rows]);
        } else if let Cells::Numbers(numbers) = &column.cells {
            // Equal cells must have equal bits: one NaN, and one zero.
            let bits = |number: f64| if number.is_nan() { u64::MAX } else { (number + 0.0).to_bits() };
            hashes.iter_mut().zip(numbers).for_each(|(hash, number)| fold(hash, xxh3_64(&bits(*number).to_le_bytes())));
        } else {
            hashes.iter_mut().enumerate().for_each(|(row, hash)| fold(hash, hash_of(column.cells.get(row).as_ref())));
        }
    }
    // A value has one code. Eight switches make one byte, and eight bytes one word.
    for start in (0..rows).step_by(BLOCK_ROWS) {
        let block = start..rows.min(start + BLOCK_ROWS);
        let packed: Vec<Vec<u8>> = switches.chunks(8).map(|group| packed(group, block.clone())).collect();
        let bytes: Vec<&[u8]> =
            coded.iter().map(|codes| &codes[block.clone()]).chain(packed.iter().map(Vec::as_slice)).collect();
        for group in bytes.chunks(8) {
            let eight: [&[u8]; 8] = std::array::from_fn(|place| &group[place % group.len()][..block.len()]);
            for (row, hash) in hashes[block.clone()].iter_mut().enumerate() {
                fold(hash, xxh3_64(&eight.map(|codes| codes[row])));
            }
        }
    }
    hashes
}

/// A byte for each of these rows, with a bit for each switch.
fn packed(switches: &[&[u8]], rows: Range<usize>) -> Vec<u8> {
    let mut bytes = vec![0; rows.len()];
    for codes in switches {
        bytes.iter_mut().zip(&codes[rows.clone()]).for_each(|(byte, code)| *byte = *byte << 1 | code);
    }
    bytes
}

fn hash_of(value: Option<&Value>) -> u64 {
    let mut key = Vec::new();
    value.inspect(|value| value.write_key(&mut key));
    xxh3_64(&key)
}
