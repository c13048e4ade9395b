//! The frame that every chart shares.

use super::{Drawn, Style};
use crate::space::Value;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

pub(super) type Plot<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub(super) struct Axis<'a> {
    pub(super) label: &'a str,
    pub(super) range: Range<f64>,
    /// Whether only whole numbers make sense, as for generations.
    pub(super) counts: bool,
}

/// A range around some values, with `margin` of its width to spare. It is never so narrow or so
/// wide that the search for tick marks would fail.
pub(super) fn around(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    const HUGE: f64 = 1e150;
    let (min, max) = values.fold((HUGE, -HUGE), |(min, max), value| (value.clamp(-HUGE, min), value.clamp(max, HUGE)));
    let size = min.abs().max(max.abs());
    let spare = match max - min {
        _ if size < 1.0 / HUGE => 1.0,
        width if width <= size * 1e-9 => size * 0.05,
        width => width * margin,
    };
    // A measure that is never negative gets no negative axis.
    (if min >= 0.0 { (min - spare).max(0.0) } else { min - spare })..max + spare
}

fn tick(value: f64, axis: &Axis<'_>) -> String {
    let width = axis.range.end - axis.range.start;
    // Tick values are sums of floats, so they are rounded to what the axis can show.
    let digits = (libm::log10(value.abs().max(width) / width) as usize + 3).min(15);
    let value: f64 =
        if value.abs() < width * 1e-6 { 0.0 } else { format!("{value:.digits$e}").parse().unwrap_or(value) };
    match value.abs() {
        _ if axis.counts && value.fract() != 0.0 => String::new(),
        0.0 | 1e-4..1e7 => Value::from(value).to_string(),
        _ => format!("{value:e}"),
    }
}

pub(super) fn frame<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, Shift>,
    x: &Axis<'_>,
    y: &Axis<'_>,
    style: &Style,
) -> Result<Plot<'a, B>, DrawingAreaErrorKind<B::ErrorType>> {
    let (width, height) = area.dim_in_pixel();
    let widest = |axis: &Axis<'_>, count: usize| {
        let ticks = RangedCoordf64::from(axis.range.clone()).key_points(count);
        ticks.into_iter().map(|value| style.text_width(&tick(value, axis))).max().unwrap_or(0)
    };
    let y_ticks = (height as i32 / style.px(42.0)).max(3) as usize;
    let x_ticks = (width as i32 / (widest(x, 10) + style.px(45.0))).max(2) as usize;
    let mut plot = ChartBuilder::on(area)
        .margin(style.px(8.0))
        .margin_right(style.px(8.0) + widest(x, x_ticks) / 2)
        .x_label_area_size(style.px(40.0))
        .y_label_area_size(style.px(32.0) + widest(y, y_ticks))
        .build_cartesian_2d(x.range.clone(), y.range.clone())?;
    plot.configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(style.line(style.grid(), 1.0))
        .axis_style(style.line(style.muted(), 1.0))
        .set_all_tick_mark_size(style.px(4.0))
        .label_style(style.text(style.ink()))
        .x_labels(x_ticks)
        .y_labels(y_ticks)
        .x_label_formatter(&|value| tick(*value, x))
        .y_label_formatter(&|value| tick(*value, y))
        .x_desc(style.fit(x.label, width as i32))
        .y_desc(style.fit(y.label, height as i32))
        .draw()?;
    Ok(plot)
}

pub(super) fn anchored(style: &Style, colour: RGBColor, side: HPos) -> TextStyle<'static> {
    style.text(colour).pos(Pos::new(side, VPos::Center))
}

/// Names each colour in rows along the top, and gives the area that is left below them.
pub(super) fn legend<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    entries: &[(String, RGBColor)],
    style: &Style,
) -> Result<DrawingArea<B, Shift>, DrawingAreaErrorKind<B::ErrorType>> {
    const MAX_ROWS: i32 = 4;
    let (width, row, indent, swatch) = (area.dim_in_pixel().0 as i32, style.px(18.0), style.px(10.0), style.px(10.0));
    let (mut x, mut rows) = (width, 0);
    for (name, colour) in entries {
        let name = style.fit(name, width - 4 * indent);
        let needed = 3 * swatch + style.text_width(&name);
        if x + needed > width + swatch {
            if rows == MAX_ROWS {
                break;
            }
            (x, rows) = (indent, rows + 1);
        }
        let y = rows * row - row / 3;
        area.draw(&Rectangle::new([(x, y - swatch / 2), (x + swatch, y + swatch / 2)], colour.filled()))?;
        area.draw(&Text::new(name, (x + swatch * 3 / 2, y), anchored(style, style.ink(), HPos::Left)))?;
        x += needed;
    }
    Ok(area.margin(rows * row, 0, 0, 0))
}

pub(super) fn message<B: DrawingBackend>(area: &DrawingArea<B, Shift>, text: &str, style: &Style) -> Drawn<B> {
    let (width, height) = area.dim_in_pixel();
    area.draw(&Text::new(text, (width as i32 / 2, height as i32 / 2), anchored(style, style.ink(), HPos::Center)))
}
