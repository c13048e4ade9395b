//! Simulation seeds. They follow from the study's seed and the scenario or trial, never from scheduling.

use crate::search::{Algorithm, Controls};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The largest seed that a simulation gets: NumPy, R and JavaScript can all take it.
pub const MAX_SIMULATION_SEED: u32 = (1 << 31) - 1;

pub(super) fn of_row(controls: &Controls, fingerprint: u128) -> u32 {
    let deciding = if controls.algorithm == Algorithm::Hunt { fingerprint >> 64 } else { fingerprint };
    xxh3_64_with_seed(&deciding.to_le_bytes(), controls.seed) as u32 & MAX_SIMULATION_SEED
}

/// The fingerprint of the row at this place in an inquiry's batch. Its trial alone decides its seed,
/// so that scenarios can be compared under the same chance.
pub(super) fn in_trial(trial: u64, place: u64) -> u128 {
    u128::from(trial) << 64 | u128::from(place)
}

/// The first replicate takes the row's own seed, so that the seed column replays a plain row.
pub(super) fn of_replicate(row_seed: u32, replicate: u32) -> u32 {
    match replicate {
        0 => row_seed,
        _ => xxh3_64_with_seed(&replicate.to_le_bytes(), row_seed.into()) as u32 & MAX_SIMULATION_SEED,
    }
}
