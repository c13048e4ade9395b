//! Categories that are probably one, typed in two ways. Only the user can tell, so they stay apart.

use crate::space::Value;
use crate::text::names::lookalikes;
use crate::tuples::{Cells, Column, Role};

pub(super) fn note(column: &Column) -> Option<String> {
    let (Role::Parameter, Cells::Few { levels, .. }) = (column.role, &column.cells) else { return None };
    let texts =
        levels.iter().flatten().filter_map(|value| if let Value::Text(text) = value { Some(&**text) } else { None });
    let [one, other] = lookalikes(texts)?;
    Some(format!("{} has both `{one}` and `{other}`, which count as different values", column.name))
}
