//! What a chart has drawn where. From these a page makes its tooltips, its selections and the chart's table.

use crate::tuples::{Condition, RowId};
use serde::Serialize;

/// One point, bar or cell of a chart.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mark {
    /// Its left, top, right and bottom, in pixels from the chart's top left corner.
    pub area: [i32; 4],
    /// Labels, each with its figure.
    pub facts: Vec<(String, String)>,
    /// The rows that it stands for, if conditions describe them.
    pub selects: Vec<Condition>,
    /// The one row that it stands for, after its file's position.
    pub row: Option<(usize, RowId)>,
}

impl Mark {
    /// A mark at one of plotters' back-end coordinates.
    pub(super) fn at(point: (i32, i32)) -> Mark {
        Mark::over(point, point)
    }

    /// A mark between two opposite corners.
    pub(super) fn over((x0, y0): (i32, i32), (x1, y1): (i32, i32)) -> Mark {
        let area = [x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)];
        Mark { area, facts: Vec::new(), selects: Vec::new(), row: None }
    }

    pub(super) fn fact(mut self, label: &str, figure: impl ToString) -> Mark {
        self.facts.push((label.into(), figure.to_string()));
        self
    }

    pub(super) fn selecting(self, conditions: impl IntoIterator<Item = Condition>) -> Mark {
        Mark { selects: conditions.into_iter().collect(), ..self }
    }

    pub(super) fn of_row(self, file: usize, row: RowId) -> Mark {
        Mark { row: Some((file, row)), ..self }
    }
}
