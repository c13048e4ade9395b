//! A piece of a report, which the terminal, the HTML page and the site each lay out in their own way.

use serde::{Deserialize, Serialize};

/// A heading, some sentences, and perhaps a table. All of it is plain text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Section {
    /// What the section is about, in a word that does not change with the data, such as `boxes`.
    pub topic: String,
    /// The heading.
    pub heading: String,
    /// The sentences before the table, a paragraph each.
    pub lines: Vec<String>,
    /// Rows of equal length under a heading row, or nothing.
    pub table: Vec<Vec<String>>,
}

impl Section {
    /// A heading over a table.
    pub fn of_table(heading: &str, table: Vec<Vec<String>>) -> Section {
        Section { heading: heading.into(), table, ..Section::default() }
    }
}
