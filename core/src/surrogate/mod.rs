//! Cheap fits to the runs so far, which say where the next run is worth its cost.

mod kernel;
mod kriging;
mod likelihood;
#[cfg(test)]
mod tests;
mod warp;

pub(crate) use kernel::Kernel;
pub(crate) use kriging::Kriging;
