//! The forgiving reader of results: tuple files, other tools' tables and plain ones, however they were saved.

mod empty_cells;
mod first_rows;
mod generations;
mod last_steps;
mod layout;
mod lookalikes;
mod objectives;
mod read;
mod reading;
mod row_filter;
mod run_states;
mod sampling;
mod table_builder;
#[cfg(test)]
mod tests;
mod tools;

pub use read::is_table_of_a_known_tool;
pub use reading::Reading;
