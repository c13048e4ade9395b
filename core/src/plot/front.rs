//! Figure 3 of Kell et al.: the rows in the plane of the first two objectives, coloured by
//! generation, with the front and its chosen points on top. Also the front's hypervolume over time.

use super::axes::{self, Axis, Spacing};
use super::labels::Labels;
use super::{Drawn, Mark, Style};
use crate::analysis::{Front, Point};
use crate::text::significant;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

/// More of a front than this would only be drawn over itself.
const MOST_MARKED: usize = 1500;

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, front: &Front, style: &Style) -> Drawn<B> {
    let generations = || front.sample.iter().map(|point| point.row.generation);
    let (first, last) = (generations().min().unwrap_or(1), generations().max().unwrap_or(1));
    let colour = |generation: u32| {
        style.ramp(if last > first { f64::from(generation - first) / f64::from(last - first) } else { 0.0 })
    };
    let mut keyed = vec![first, first.midpoint(last), last];
    keyed.dedup();
    let mut entries: Vec<(String, RGBColor)> =
        keyed.into_iter().map(|generation| (format!("generation {generation}"), colour(generation))).collect();
    entries.push(("front".into(), style.high()));
    let [(x, kept_x), (y, kept_y)] = [0, 1].map(|objective| axis(front, objective));
    let is_in_view = |point: &&Point| kept_x.contains(&point.values[0]) && kept_y.contains(&point.values[1]);
    let sample: Vec<&Point> = front.sample.iter().filter(is_in_view).collect();
    if sample.len() < front.sample.len() {
        let share = (100.0 * (1.0 - sample.len() as f64 / front.sample.len() as f64)).ceil();
        entries.push((format!("{share}% of rows lie beyond the axes"), style.paper()));
    }
    let area = axes::legend(area, &entries, style)?;

    let mut plot = axes::frame(&area, &x, &y, style)?;
    axes::brushable(&plot, [Some((&front.objectives[0].metric, &x)), Some((&front.objectives[1].metric, &y))], style);
    let place = |point: &Point| (point.values[0], point.values[1]);
    let dot = |point: &Point| Circle::new(place(point), style.px(2.0), colour(point.row.generation).mix(0.65).filled());
    plot.draw_series(sample.iter().copied().map(dot))?;
    let marked = front.points.iter().step_by(front.points.len().div_ceil(MOST_MARKED));
    plot.draw_series(marked.clone().map(|point| Circle::new(place(point), style.px(2.0), style.high().filled())))?;

    let mark = |point: &Point, on_front: &str| {
        let mark = Mark::at(plot.backend_coord(&place(point))).of_row(point.file, point.row).fact("row", point.row);
        (front.objectives.iter().zip(&point.values))
            .fold(mark, |mark, (objective, value)| mark.fact(&objective.metric, significant(*value, 5)))
            .fact("on the front", on_front)
    };
    let on_front: BTreeSet<_> = front.points.iter().map(|point| (point.file, point.row)).collect();
    let behind = sample.iter().filter(|point| !on_front.contains(&(point.file, point.row)));
    style.mark(marked.map(|point| mark(point, "yes")).chain(behind.map(|point| mark(point, "no"))));

    let (mut labels, width) = (Labels::over(&plot), plot.plotting_area().dim_in_pixel().0 as i32);
    let rings: Vec<_> = front.choices.iter().map(|choice| plot.backend_coord(&place(&choice.point))).collect();
    rings.iter().for_each(|ring| labels.avoid(*ring, style.px(7.0)));
    for (choice, (x, y)) in front.choices.iter().zip(rings) {
        labels.draw(&area, (x, y), &style.fit(&choice.label, width * 3 / 4), style.muted(), style)?;
        // Pixels are counted from the whole chart's corner, and this area begins below the legend.
        let centre = (x, y - area.get_base_pixel().1);
        area.draw(&Circle::new(centre, style.px(6.0), style.line(style.ink(), 1.5)))?;
    }
    Ok(())
}

/// An objective's axis, and the values that it shows. A few rows far out would flatten a small front, so they are left off.
fn axis(front: &Front, objective: usize) -> (Axis, RangeInclusive<f64>) {
    let along = |points: &[Point]| points.iter().map(|point| point.values[objective]).collect::<Vec<_>>();
    let (name, best) = (&front.objectives[objective].metric, along(&front.points));
    let mut values = [along(&front.sample), best.clone()].concat();
    values.sort_by(f64::total_cmp);
    let whole = Axis::fitted(name, &values);
    let width = |range: &Range<f64>| range.end - range.start;
    let tenths = [values.len() / 10, values.len() * 9 / 10].into_iter().filter_map(|place| values.get(place));
    let bulk = axes::around(best.iter().chain(tenths).copied(), 0.5);
    let is_flattened = 10.0 * width(&axes::around(best.into_iter(), 0.0)) < width(&whole.range);
    if whole.spacing == Spacing::Logarithmic || !is_flattened || 2.0 * width(&bulk) > width(&whole.range) {
        return (whole, f64::MIN..=f64::MAX);
    }
    let kept = bulk.start..=bulk.end;
    values.retain(|value| kept.contains(value));
    (Axis::spanning(name, &values, false), kept)
}

pub(super) fn draw_hypervolume<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    front: &Front,
    step: &str,
    style: &Style,
) -> Drawn<B> {
    let points = front.hypervolume_by_generation.iter().map(|(generation, volume)| (f64::from(*generation), *volume));
    super::dynamics::lines(area, &[(String::new(), points.collect())], [step, "hypervolume"], None, style)
}
