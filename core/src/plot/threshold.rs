//! The line of the user's threshold, on a chart that has the objective along an axis.

use super::axes::{self, Plot};
use super::key::Shape;
use super::{Drawn, Style};
use crate::text::significant;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The threshold, unless it is so far from the values that making room for it would flatten them.
pub(super) fn if_near(threshold: Option<f64>, values: impl Iterator<Item = f64>) -> Option<f64> {
    let range = axes::around(values, 1.0);
    threshold.filter(|threshold| (range.start..=range.end).contains(threshold))
}

/// For the objective along the horizontal axis.
pub(super) fn draw_upright<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    plot: &Plot<'_, B>,
    threshold: f64,
    style: &Style,
) -> Drawn<B> {
    let (xs, ys) = plot.plotting_area().get_pixel_range();
    let (x, gap) = (plot.backend_coord(&(threshold, plot.y_range().start)).0, style.px(4.0));
    let (beside, side) = if x - xs.start < xs.end - x { (x + gap, HPos::Left) } else { (x - gap, HPos::Right) };
    draw(area, [(x, ys.start), (x, ys.end - 1)], ((beside, ys.start + style.px(6.0)), side), threshold, style)
}

/// For the objective along the vertical axis.
pub(super) fn draw_level<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    plot: &Plot<'_, B>,
    threshold: f64,
    style: &Style,
) -> Drawn<B> {
    let (xs, ys) = plot.plotting_area().get_pixel_range();
    let (y, gap) = (plot.backend_coord(&(plot.x_range().start, threshold)).1, style.px(9.0));
    let beside = if y - ys.start < 2 * gap { y + gap } else { y - gap };
    draw(area, [(xs.start, y), (xs.end - 1, y)], ((xs.end - 1, beside), HPos::Right), threshold, style)
}

/// The places are the back end's pixels.
fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    ends: [(i32, i32); 2],
    (label, side): ((i32, i32), HPos),
    threshold: f64,
    style: &Style,
) -> Drawn<B> {
    let (left, top) = area.get_base_pixel();
    draw_line(area, ends, style)?;
    area.draw(&Text::new(name(threshold), (label.0 - left, label.1 - top), axes::anchored(style, style.ink(), side)))
}

/// The line alone, for a chart that is too crowded to name it anywhere but in its key.
pub(super) fn draw_line<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    ends: [(i32, i32); 2],
    style: &Style,
) -> Drawn<B> {
    let (left, top) = area.get_base_pixel();
    let ends = ends.map(|(x, y)| (x - left, y - top));
    area.draw(&DashedPathElement::new(ends, style.px(5.0), style.px(4.0), style.line(style.ink(), 1.0)))
}

pub(super) fn key_entry(threshold: f64, style: &Style) -> (String, RGBColor, Shape) {
    (name(threshold), style.ink(), Shape::Dashes)
}

fn name(threshold: f64) -> String {
    format!("threshold {}", significant(threshold, 6))
}
