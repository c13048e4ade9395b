//! Simulations over time: a panel for each column of their series, and a line in it for each simulation.

use super::axes::{self, Axis, Plot};
use super::dynamics::thinned;
use super::{Drawn, Mark, Style};
use crate::answers::Limit;
use crate::models::Breakdown;
use crate::text::{names, significant};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// More moments than this are too close together to point at.
const MOST_MARKED: usize = 200;

/// Fills `area` with each column against the first, or with the reason that it cannot. The series
/// must have the same columns. Their names are shown if there are several.
pub fn draw_series<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    named: &[(&str, &Breakdown)],
    style: &Style,
) -> Drawn<B> {
    draw_series_against(area, named, &[], style)
}

/// The same with the lines that they must keep to. The series that have one come first.
pub fn draw_series_against<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    named: &[(&str, &Breakdown)],
    limits: &[Limit],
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
    let limits_of = |index: usize| -> Vec<&Limit> {
        limits.iter().filter(|limit| index > 0 && names::same(&limit.series, &names[index])).collect()
    };
    let axis = |index: usize| {
        let mut values: Vec<f64> = named.iter().flat_map(|(_, series)| column(series, index)).collect();
        values.extend(limits_of(index).iter().map(|limit| limit.level));
        Axis::spanning(&names[index], &values, false)
    };
    let (panels, x) = (names.len() - 1, axis(0));
    let across = if panels > 2 && area.dim_in_pixel().0 as i32 > style.px(640.0) { 2 } else { 1 };
    let (limited, others): (Vec<usize>, Vec<usize>) = (1..=panels).partition(|index| !limits_of(*index).is_empty());
    let start = column(named[0].1, 0).first().copied().unwrap_or_default();
    for (index, panel) in limited.into_iter().chain(others).zip(area.split_evenly((panels.div_ceil(across), across))) {
        let mut plot = axes::frame(&panel, &x, &axis(index), style)?;
        // A page draws its time cursor along this.
        axes::brushable(&plot, [Some((&names[0], &x)), None], style);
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
        limits_of(index).into_iter().try_for_each(|limit| draw_limit(&mut plot, limit, start, style))?;
    }
    area.present()
}

/// A dashed line over the times at which it applies, which count from `start`.
fn draw_limit<B: DrawingBackend>(plot: &mut Plot<'_, B>, limit: &Limit, start: f64, style: &Style) -> Drawn<B> {
    let (times, levels) = (plot.x_range(), plot.y_range());
    let [from, to] = [start + limit.from, limit.to.map_or(times.end, |to| start + to)];
    let ends = [from, to].map(|time| (time.clamp(times.start, times.end), limit.level));
    plot.draw_series([DashedPathElement::new(ends, style.px(6.0), style.px(4.0), style.line(style.ink(), 1.5))])?;

    let is_late = ends[0].0 > f64::midpoint(times.start, times.end);
    let is_high = limit.level > 0.12 * levels.start + 0.88 * levels.end;
    let (place, side, across) = if is_late { (ends[1], HPos::Right, -1) } else { (ends[0], HPos::Left, 1) };
    let offset = (across * style.px(4.0), if is_high { style.px(10.0) } else { -style.px(10.0) });
    let text = style.fit(&limit.label, plot.plotting_area().dim_in_pixel().0 as i32);
    let label = Text::new(text, offset, axes::anchored(style, style.ink(), side));
    plot.draw_series([EmptyElement::at(place) + label]).map(drop)
}
