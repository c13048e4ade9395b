//! One simulation over time: a panel for each column of its series.

use super::axes::{self, Axis};
use super::{Drawn, Style};
use crate::models::Breakdown;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Fills `area` with each column against the first, or with the reason that it cannot.
pub fn draw_series<B: DrawingBackend>(area: &DrawingArea<B, Shift>, series: &Breakdown, style: &Style) -> Drawn<B> {
    area.fill(&style.paper())?;
    if !series.is_series() {
        return axes::message(area, "This table is no series.", style);
    }
    let (names, rows) = (&series.rows[0], &series.rows[1..]);
    let column = |index: usize| {
        let values: Vec<f64> = rows.iter().filter_map(|row| row.get(index)?.as_number()).collect();
        (Axis::spanning(&names[index].to_string(), &values, false), values)
    };
    let (x, times) = column(0);
    for (index, panel) in area.split_evenly((names.len() - 1, 1)).iter().enumerate() {
        let (y, values) = column(index + 1);
        let points: Vec<(f64, f64)> = times.iter().copied().zip(values).collect();
        axes::frame(panel, &x, &y, style)?
            .draw_series([PathElement::new(points, style.line(style.series(index), 1.0))])?;
    }
    area.present()
}
