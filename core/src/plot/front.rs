//! Figure 3 of Kell et al.: the front in the plane of the first two objectives, with its chosen points
//! and the other rows behind it. Also the front's hypervolume over time.

use super::axes::{self, Axis, Plot, Spacing};
use super::brush::Grain;
use super::key::{self, Shape};
use super::labels::Labels;
use super::{Drawn, Mark, Style};
use crate::analysis::{Front, Point};
use crate::study::Direction;
use crate::text::{counted, significant};
use plotters::coord::Shift;
use plotters::prelude::*;
use std::collections::BTreeSet;

/// An axis goes so much of the front's own width beyond its worse end, to show the rows just behind it.
const BEHIND: f64 = 0.35;

fn place(point: &Point) -> (f64, f64) {
    (point.values[0], point.values[1])
}

/// In CSS pixels: as large as so many marks on a front can be without running together.
pub(super) fn radius(points: usize) -> f64 {
    match points {
        ..40 => 5.5,
        40..150 => 4.0,
        _ => 3.0,
    }
}

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, front: &Front, style: &Style) -> Drawn<B> {
    let [x, y] = [0, 1].map(|objective| axis(front, objective));
    let on_front: BTreeSet<_> = front.points.iter().map(|point| (point.file, point.row)).collect();
    let is_in_view = |point: &&Point| {
        [&x, &y].iter().zip(&point.values).all(|(axis, value)| (axis.range.start..=axis.range.end).contains(value))
    };
    let others = front.sample.iter().filter(|point| !on_front.contains(&(point.file, point.row)));
    let (behind, beyond): (Vec<&Point>, Vec<&Point>) = others.partition(is_in_view);
    let share = (100 * beyond.len()).div_ceil(front.sample.len().max(1));
    let others = if share > 0 { format!("others ({share}% lie off the chart)") } else { "others".into() };
    let entries = [
        (format!("front: {}", counted(front.points.len() as u64, "run")), style.high(), Shape::Dot),
        (others, style.muted(), Shape::Dot),
    ];
    let area = key::draw(area, &entries, style)?;

    let mut plot = axes::frame(&area, &x, &y, style)?;
    let side = |objective: usize, axis: &Axis| {
        let drawn = front.points.iter().chain(behind.iter().copied()).map(|point| point.values[objective]);
        Some(axis.side(&front.objectives[objective].metric, Grain::among(drawn)))
    };
    axes::brushable_by(&plot, [side(0, &x), side(1, &y)], style);
    let (quiet, opacity) = if behind.len() < 300 { (2.5, 0.55) } else { (2.0, 0.3) };
    let dot = |point: &&Point| Circle::new(place(point), style.px(quiet), style.muted().mix(opacity).filled());
    plot.draw_series(behind.iter().map(dot))?;
    draw_staircase(&mut plot, front, style.high(), style)?;
    // Of the points on one pixel, one is enough.
    let mut pixels = BTreeSet::new();
    let marked: Vec<&Point> =
        front.points.iter().filter(|own| pixels.insert(plot.backend_coord(&place(own)))).collect();
    let radius = style.px(radius(marked.len()));
    for (radius, colour) in [(radius + style.px(1.0), style.paper()), (radius, style.high())] {
        plot.draw_series(marked.iter().map(|point| Circle::new(place(point), radius, colour.filled())))?;
    }

    let mark = |point: &Point, on_front: &str| {
        let mark = Mark::at(plot.backend_coord(&place(point))).of_row(point.file, point.row).fact("row", point.row);
        (front.objectives.iter().zip(&point.values))
            .fold(mark, |mark, (objective, value)| mark.fact(&objective.metric, significant(*value, 5)))
            .fact("on the front", on_front)
    };
    style.mark(marked.iter().map(|point| mark(point, "yes")).chain(behind.iter().map(|point| mark(point, "no"))));

    let (mut labels, width) = (Labels::over(&plot), plot.plotting_area().dim_in_pixel().0 as i32);
    let rings: Vec<_> = front.choices.iter().map(|choice| plot.backend_coord(&place(&choice.point))).collect();
    let ring = radius + style.px(3.0);
    rings.iter().for_each(|centre| labels.avoid(*centre, ring));
    labels.spare(pixels.into_iter());
    for (choice, (x, y)) in front.choices.iter().zip(rings) {
        labels.draw(&area, (x, y), &style.fit(&choice.label, width * 3 / 4), style.muted(), style)?;
        // Pixels are counted from the whole chart's corner, and this area begins below the legend.
        let centre = (x, y - area.get_base_pixel().1);
        area.draw(&Circle::new(centre, ring, style.line(style.ink(), 1.5)))?;
    }
    Ok(())
}

/// Joins the front's points by steps, and shades what they beat in both of the first two objectives.
pub(super) fn draw_staircase<B: DrawingBackend>(
    plot: &mut Plot<'_, B>,
    front: &Front,
    colour: RGBColor,
    style: &Style,
) -> Drawn<B> {
    let [across, up] = [0, 1].map(|objective| front.objectives[objective].direction);
    let worst = |range: std::ops::Range<f64>, way| if way == Direction::Max { range.start } else { range.end };
    let corner = (worst(plot.x_range(), across), worst(plot.y_range(), up));
    let (mut steps, mut level) = (Vec::new(), corner.1);
    for (x, y) in front.points.iter().map(place) {
        // With more objectives, a point on the front may be beaten in these two.
        if up.score(y) > up.score(level) {
            steps.extend([(x, level), (x, y)]);
            level = y;
        }
    }
    steps.push((corner.0, level));
    steps.dedup_by_key(|step| plot.backend_coord(step));
    plot.draw_series([Polygon::new([&steps[..], &[corner]].concat(), colour.mix(0.07).filled())])?;
    plot.draw_series([PathElement::new(steps, style.line(colour, 2.0))]).map(drop)
}

/// An objective's axis. The front takes most of it, however far off the other rows lie.
fn axis(front: &Front, objective: usize) -> Axis {
    let along = |points: &[Point]| points.iter().map(|point| point.values[objective]).collect::<Vec<_>>();
    let (name, mut shown) = (&front.objectives[objective].metric, along(&front.points));
    let (direction, mut all) = (front.objectives[objective].direction, along(&front.sample));
    all.sort_by(f64::total_cmp);
    // A front of one point has no width, so the better half of the rows gives the scale.
    if shown.iter().all(|value| *value == shown[0]) {
        shown.extend(all.get(all.len() / 2));
    }
    let is_log = Axis::fitted(name, &shown).spacing == Spacing::Logarithmic;
    let ends = axes::around(shown.iter().copied(), 0.0);
    let (best, worst) = if direction == Direction::Max { (ends.end, ends.start) } else { (ends.start, ends.end) };
    let beyond = |end: f64, other: f64, share: f64| match is_log {
        true => end * libm::pow(end / other, share),
        false => (end + (end * share - other * share)).clamp(f64::MIN, f64::MAX),
    };
    let rows = axes::around(all.iter().chain(&shown).copied(), 0.0);
    shown.push(beyond(worst, best, BEHIND).clamp(rows.start, rows.end));
    let mut axis = Axis::spanning(name, &shown, is_log);
    // Room for the marks at the better end, even where that is zero.
    let spare = beyond(best, worst, 0.06);
    axis.range = axis.range.start.min(spare)..axis.range.end.max(spare);
    axis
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
