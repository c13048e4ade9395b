//! The searches. Each asks for a generation of scenarios and is told how they scored.

pub(crate) mod auto;
pub(crate) mod ga;
mod generations;
mod moved;
mod mutation_rate;
pub(crate) mod nsga2;
pub(crate) mod nsga3;
pub(crate) mod random;
pub(crate) mod sweep;

pub use ga::Selection;
pub use generations::FailedRank;
pub(crate) use generations::GenerationControls;
pub use moved::*;
pub(crate) use mutation_rate::MutationControls;

#[doc(hidden)]
pub use ga::Demonstration;
pub(crate) use ga::{Individual, Origin};

use crate::procedure::Control;

/// A saved study of any of the three oldest searches lists the controls of them all, so that it can be run again under another.
const FORMAT_1_CONTROLS: &[&[Control]] = &[
    GenerationControls::DECLARED,
    ga::GaControls::DECLARED,
    MutationControls::DECLARED,
    nsga2::Nsga2Controls::DECLARED,
];
