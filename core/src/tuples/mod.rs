//! The tuple file: its one writer, its one reader, and the table that holds it in memory.

mod cells;
mod escape;
mod merge;
mod read;
mod replay;
mod select;
mod table;
#[cfg(test)]
mod tests;
mod write;
mod written;

pub(crate) use cells::Cells;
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
    #[error("not a tuple file: {0}")]
    NotTuples(String),
    #[error("the column `{0}` appears twice")]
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
