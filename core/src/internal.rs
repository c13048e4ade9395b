//! What Antifit's own command line and site need of the private folders. It can change in any release.

pub use crate::algorithms::{algorithm_names, all_controls};
pub use crate::import::is_table_of_a_known_tool;
pub use crate::procedure::Control;
pub use crate::run::inquiry::worst_row;
pub use crate::sorting::SharedSort;
