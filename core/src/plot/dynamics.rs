//! Figure 4: a line for each file over the generations.

use super::axes::{self, Axis, Spacing};
use super::{Drawn, Mark, Style, threshold};
use crate::analysis::{Analysis, Dynamics, Moments};
use crate::study::Direction;
use crate::text::significant;
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;

/// More points than this are thinned, and fewer than `DOTTED` are marked one by one.
const MAX_POINTS: usize = 4000;
const DOTTED: usize = 40;

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    analysis: &Analysis,
    label: &str,
    statistic: fn(&Moments, Direction) -> f64,
    threshold: Option<f64>,
    style: &Style,
) -> Drawn<B> {
    let line = |file: &Dynamics| {
        let points =
            file.generations.iter().map(|g| (f64::from(g.generation), statistic(&g.objective, file.direction)));
        (file.file.clone(), thinned(points.collect()))
    };
    let series: Vec<Line> = analysis.dynamics.iter().map(line).collect();
    lines(area, &series, ["generation", &format!("{label} {}", analysis.objective.metric)], threshold, style)
}

/// A name, and points.
type Line = (String, Vec<(f64, f64)>);

/// Some measure by generation, which the axis calls `step`. The lines' names are shown if there are several.
pub(super) fn lines<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    lines: &[Line],
    [step, label]: [&str; 2],
    threshold: Option<f64>,
    style: &Style,
) -> Drawn<B> {
    let named = lines.iter().enumerate().filter(|_| lines.len() > 1);
    let entries: Vec<(String, RGBColor)> = named.map(|(index, line)| (line.0.clone(), style.series(index))).collect();
    let area = axes::legend(area, &entries, style)?;
    let all = || lines.iter().flat_map(|line| &line.1);
    let generations = all().map(|point| point.0).chain([1.0, 2.0]);
    let x = Axis { label: step.into(), range: axes::around(generations, 0.02), spacing: Spacing::Whole };
    let values = || all().map(|point| point.1);
    let threshold = threshold::if_near(threshold, values());
    let y =
        Axis { label: label.into(), range: axes::around(values().chain(threshold), 0.06), spacing: Spacing::Linear };
    let mut plot = axes::frame(&area, &x, &y, style)?;
    axes::brushable(&plot, [Some(("generation", &x)), None], style);
    threshold.into_iter().try_for_each(|threshold| threshold::draw_level(&area, &plot, threshold, style))?;
    for (index, (name, points)) in lines.iter().enumerate() {
        let colour = style.series(index);
        plot.draw_series([PathElement::new(points.clone(), style.line(colour, 2.0))])?;
        let dots = points.iter().filter(|_| points.len() < DOTTED);
        plot.draw_series(dots.map(|point| Circle::new(*point, style.px(3.0), colour.filled())))?;
        style.mark(points.iter().map(|point| {
            let mark =
                Mark::at(plot.backend_coord(point)).selecting([Condition::values("generation", vec![point.0.into()])]);
            let mark = if lines.len() > 1 { mark.fact("line", name) } else { mark };
            mark.fact(&x.label, point.0).fact(label, significant(point.1, 4))
        }));
    }
    Ok(())
}

/// Keeps the lowest and highest point of each stretch, so that no spike is lost.
pub(super) fn thinned(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    if points.len() <= MAX_POINTS {
        return points;
    }
    let extremes = |stretch: &[(f64, f64)]| {
        let low = stretch.iter().fold(stretch[0], |low, point| if point.1 < low.1 { *point } else { low });
        let high = stretch.iter().fold(stretch[0], |high, point| if point.1 > high.1 { *point } else { high });
        if low.0 <= high.0 { [low, high] } else { [high, low] }
    };
    points.chunks(points.len().div_ceil(MAX_POINTS / 2)).flat_map(extremes).collect()
}
