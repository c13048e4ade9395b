//! One module for each command.

pub mod analyze;
pub mod params;
pub mod search;
pub mod simulate;
