//! Text as people save it, and numbers as people read them.

mod aligned;
mod batch;
mod csv_cells;
mod decode;
mod encodings;
mod exact_numbers;
mod formats;
mod header;
mod json_numbers;
mod marks;
pub(crate) mod names;
mod numbers;
mod printed_numbers;
mod records;
mod rows;
mod section;
mod split;

pub(crate) use batch::{Batch, Cell, Row};
pub(crate) use csv_cells::{Content, number_cell, text_cell, unescape};
pub use decode::first_lines;
pub(crate) use decode::{GUESSED_ENCODING, decoded, to_text};
pub use decode::{read_text, read_text_up_to};
pub(crate) use exact_numbers::{is_inexact_integer, parse_number, write_number};
pub(crate) use formats::python_to_json;
pub use json_numbers::quote_unusual_numbers;
pub(crate) use marks::Marks;
pub use numbers::{counted, duration, grouped, rounded};
pub(crate) use numbers::{
    digits_apart, first_few, in_a_sentence, plus_or_minus, round_edges, shortest_between, significant, to_digits,
};
pub use printed_numbers::in_plain_notation;
pub(crate) use records::{Opened, Records, RecordsError};
pub use rows::Rows;
pub use section::Section;
pub(crate) use split::{Ending, MAX_ROW_BYTES};
