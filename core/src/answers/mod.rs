//! What a result comes to: its one sentence, its causes as cards, and the settings and limits of a run to watch.

mod cautions;
mod dials;
mod headline;
mod limits;
mod risk_modes;
#[cfg(test)]
mod tests;
mod verdict;

pub use crate::causes::{Card, Cards, Example};
pub use cautions::{Cautions, cautions};
pub use dials::{Dial, dials};
pub use headline::Headline;
pub use limits::{Limit, limits};
pub use risk_modes::risk_cards;
pub use verdict::{Criterion, Verdict};
