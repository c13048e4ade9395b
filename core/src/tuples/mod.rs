//! The tuple file and its one writer, the one reader of any table of results, and the table in memory.

mod build;
mod cells;
mod choose;
mod ema;
mod escape;
mod fill;
mod growing;
mod layout;
mod merge;
mod order;
mod plain;
mod read;
mod replay;
mod sample;
mod screen;
mod select;
mod spellings;
mod subset;
mod table;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tool_tests;
mod tools;
mod write;
mod written;

pub(crate) use cells::Cells;
pub use choose::Reading;
pub(crate) use growing::{GrowingTable, Row};
pub use replay::RecordedRow;
pub use select::{Allowed, Condition};
pub(crate) use table::{Column, Role};
pub use table::{RowId, Table};
pub(crate) use write::{write_header, write_row, write_table};
pub(crate) use written::{WrittenRow, WrittenRows};

/// Why a tuple file cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{place}: {problem}")]
#[non_exhaustive]
pub struct TupleError {
    /// The file, and the line if one is at fault.
    pub place: String,
    /// What is wrong there.
    pub problem: Problem,
}

/// What is wrong with a tuple file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Problem {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("not a tuple file or other table of results: {0}")]
    NotTuples(String),
    #[error("it has a header, but no rows")]
    NoRows,
    /// Reading again with one of the `candidates`, which come likeliest first, settles it.
    #[error("it is {table} that does not say which column is the objective; it could be {}", layout::listed(.candidates))]
    #[non_exhaustive]
    UnclearObjective { candidates: Vec<String>, table: &'static str },
    #[error(transparent)]
    UnknownName(#[from] crate::UnknownName),
    #[error("the column `{0}` appears twice, with different values")]
    RepeatedColumn(String),
    #[error("the row has {found} cells, but the header has {expected}")]
    RowLength { found: usize, expected: usize },
    #[error("`{column}` must be {expected}, not `{found}`")]
    BadCell { column: String, expected: String, found: String },
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    Mismatch(String),
    #[error("the file is not as this study wrote it: {0}")]
    Edited(String),
    #[error("there is no row {wanted}; {range}")]
    NoSuchRow { wanted: RowId, range: String },
}
