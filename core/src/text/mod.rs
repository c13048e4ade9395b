//! Text as people save it, and numbers as people read them.

mod decode;
mod numbers;
mod records;

pub(crate) use decode::{decoded, to_text};
pub(crate) use numbers::round_edges;
pub use numbers::{counted, grouped, rounded};
pub(crate) use records::{Records, RecordsError, read_number};
