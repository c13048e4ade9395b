//! One module for each command.

pub mod analyze;
pub mod init;
pub mod params;
pub mod search;
pub mod simulate;
mod summary;
