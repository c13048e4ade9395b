//! Text as people save it, and numbers as people read them.

mod decode;
mod marks;
mod numbers;
mod records;
mod section;

pub use decode::read_text;
pub(crate) use decode::{GUESSED_ENCODING, decoded, to_text};
pub(crate) use marks::Marks;
pub use numbers::{counted, grouped, rounded};
pub(crate) use numbers::{round_edges, significant};
pub(crate) use records::{MAX_ROW_BYTES, Records, RecordsError};
pub use section::Section;
