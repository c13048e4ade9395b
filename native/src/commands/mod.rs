//! One module for each command.

pub mod analyze;
pub mod explain;
pub mod hunt;
pub mod init;
pub mod params;
pub mod search;
pub mod simulate;
mod summary;
