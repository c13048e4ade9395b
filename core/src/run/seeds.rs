//! Simulation seeds. They follow from the study's seed and the scenario, never from scheduling.

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The largest seed that a simulation gets: NumPy, R and JavaScript can all take it.
pub const MAX_SIMULATION_SEED: u32 = (1 << 31) - 1;

pub(super) fn of_row(study_seed: u64, scenario_fingerprint: u128) -> u32 {
    xxh3_64_with_seed(&scenario_fingerprint.to_le_bytes(), study_seed) as u32 & MAX_SIMULATION_SEED
}

/// The first replicate takes the row's own seed, so that the seed column replays a plain row.
pub(super) fn of_replicate(row_seed: u32, replicate: u32) -> u32 {
    match replicate {
        0 => row_seed,
        _ => xxh3_64_with_seed(&replicate.to_le_bytes(), row_seed.into()) as u32 & MAX_SIMULATION_SEED,
    }
}
