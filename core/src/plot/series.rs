//! Simulations over time: a panel for each column of their series, and a line in it for each simulation.

use super::axes::{self, Axis};
use super::dynamics::thinned;
use super::{Drawn, Mark, Style};
use crate::models::Breakdown;
use crate::text::significant;
use plotters::coord::Shift;
use plotters::prelude::*;

/// More moments than this are too close together to point at.
const MOST_MARKED: usize = 200;

/// Fills `area` with each column against the first, or with the reason that it cannot. The series
/// must have the same columns. Their names are shown if there are several.
pub fn draw_series<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    named: &[(&str, &Breakdown)],
    style: &Style,
) -> Drawn<B> {
    area.fill(&style.paper())?;
    let Some(names) = named.iter().all(|(_, series)| series.is_series()).then(|| named.first()).flatten() else {
        return axes::message(area, "This table is no series.", style);
    };
    let names: Vec<String> = names.1.rows[0].iter().map(ToString::to_string).collect();
    let colour = |index: usize| [style.high(), style.low()][index % 2];
    let entries: Vec<(String, RGBColor)> = (0..)
        .zip(named)
        .filter(|_| named.len() > 1)
        .map(|(index, (name, _))| ((*name).into(), colour(index)))
        .collect();
    let area = axes::legend(area, &entries, style)?;

    let column = |series: &Breakdown, index: usize| -> Vec<f64> {
        series.rows[1..].iter().filter_map(|row| row.get(index)?.as_number()).collect()
    };
    let axis = |index: usize| {
        let values: Vec<f64> = named.iter().flat_map(|(_, series)| column(series, index)).collect();
        Axis::spanning(&names[index], &values, false)
    };
    let (panels, x) = (names.len() - 1, axis(0));
    let across = if panels > 2 && area.dim_in_pixel().0 as i32 > style.px(640.0) { 2 } else { 1 };
    for (index, panel) in (1..=panels).zip(area.split_evenly((panels.div_ceil(across), across))) {
        let mut plot = axes::frame(&panel, &x, &axis(index), style)?;
        for (place, (name, series)) in named.iter().enumerate().rev() {
            let points: Vec<(f64, f64)> = column(series, 0).into_iter().zip(column(series, index)).collect();
            style.mark(points.iter().step_by(points.len().div_ceil(MOST_MARKED).max(1)).map(|point| {
                Mark::at(plot.backend_coord(point))
                    .fact("simulation", name)
                    .fact(&names[0], significant(point.0, 5))
                    .fact(&names[index], significant(point.1, 4))
            }));
            // A line underneath is wider, so that it shows where they coincide.
            plot.draw_series([PathElement::new(thinned(points), style.line(colour(place), 1.5 + 1.5 * place as f64))])?;
        }
    }
    area.present()
}
