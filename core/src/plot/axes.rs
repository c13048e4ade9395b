//! The frame that every chart shares.

use super::brush::{Grain, Side};
use super::key::{self, Shape};
use super::layout::Pad;
use super::{Drawn, Style};
use crate::explore::Ruler;
use crate::space::{Scale, Value};
use crate::text::{round_edges, significant, to_digits};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

/// In CSS pixels, from one row of names under an axis to the next.
const NAME_ROW: f64 = 14.0;
/// More names than these have no tick each.
const MOST_NAMES: usize = 50;

pub(super) type Plot<'a, B> = ChartContext<'a, B, Cartesian2d<Axis, Axis>>;

/// plotters' own axes overflow on a range that is very wide, or narrow for its size.
#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) range: Range<f64>,
    pub(super) spacing: Spacing,
}

#[derive(Clone, PartialEq)]
pub(super) enum Spacing {
    Linear,
    /// Linear, where only whole numbers make sense, as for generations.
    Whole,
    Logarithmic,
    /// A name at each whole number from 0.
    Named(Vec<String>),
    /// Linear, with these ticks and their texts.
    Placed(Vec<(f64, String)>),
}

impl Axis {
    /// Logarithmic if the values span orders of magnitude and most would otherwise be squeezed against one end.
    pub(super) fn fitted(label: &str, values: &[f64]) -> Axis {
        let range = around(values.iter().copied(), 0.0);
        let squeezed = values.iter().filter(|value| **value < range.end / 20.0).count() * 2 > values.len();
        Axis::spanning(label, values, squeezed && range.start > range.end * 1e-9)
    }

    /// Logarithmic if that is wanted and the values allow it.
    pub(super) fn spanning(label: &str, values: &[f64], log: bool) -> Axis {
        let mut range = around(values.iter().copied(), 0.0);
        if !(log && range.start > 1e-140 && range.end < 1e140) {
            return Axis { label: label.into(), range: around(values.iter().copied(), 0.04), spacing: Spacing::Linear };
        }
        // A decade always has ticks.
        let widening = (10.0 * range.start / range.end).sqrt().max(1.0);
        range = range.start / widening..range.end * widening;
        let spare = libm::pow(range.end / range.start, 0.04);
        Axis {
            label: format!("{label} (log scale)"),
            range: range.start / spare..range.end * spare,
            spacing: Spacing::Logarithmic,
        }
    }

    pub(super) fn ticks(&self, most: usize) -> Vec<f64> {
        if let Spacing::Named(names) = &self.spacing {
            return (0..names.len()).step_by(names.len().div_ceil(most.max(1))).map(|place| place as f64).collect();
        }
        if let Spacing::Placed(ticks) = &self.spacing {
            return ticks.iter().step_by(ticks.len().div_ceil(most.max(1)).max(1)).map(|tick| tick.0).collect();
        }
        let edges = if self.spacing == Spacing::Logarithmic {
            let [first, last] = [self.range.start, self.range.end].map(|end| libm::log10(end).floor() as i32);
            let digits: &[u8] = if (last - first) as usize * 3 <= most { &[1, 2, 5] } else { &[1] };
            let stride = ((last - first) as usize).div_ceil(most.max(1)).max(1);
            (first..=last)
                .filter(|power| power % stride as i32 == 0)
                .flat_map(|power| digits.iter().filter_map(move |digit| format!("{digit}e{power}").parse().ok()))
                .collect()
        } else {
            round_edges(self.range.start, self.range.end, most as u32)
        }
        .into_iter();
        edges
            .filter(|tick| {
                (self.range.start..=self.range.end).contains(tick)
                    && tick.abs() != f64::MAX
                    && (self.spacing != Spacing::Whole || tick.fract() == 0.0)
            })
            .collect()
    }

    pub(super) fn ruler(&self) -> Ruler {
        let scale = if self.spacing == Spacing::Logarithmic { Scale::Log } else { Scale::Linear };
        Ruler::Numbers { min: self.range.start, max: self.range.end, scale }
    }

    /// For a drag to select rows by `column`.
    pub(super) fn side(&self, column: &str, grain: Grain) -> Side {
        Side { column: column.into(), ruler: self.ruler(), grain, jitter: 0.0 }
    }

    /// If the range is so narrow for its size that ticks would be long, they count from a number that the label gives.
    fn with_short_ticks(&self) -> Axis {
        let ticks = self.ticks(8);
        let is_long = |tick: &f64| to_digits(*tick, 6) != *tick;
        if self.spacing != Spacing::Linear || !ticks.iter().any(is_long) {
            return self.clone();
        }
        let text = |tick: &f64| (*tick, format!("+{}", tick_text(to_digits(tick - ticks[0], 2))));
        let label = format!("{}, from {}", self.label, significant(ticks[0], 17));
        Axis { label, range: self.range.clone(), spacing: Spacing::Placed(ticks.iter().map(text).collect()) }
    }

    /// The most ticks to ask for whose texts stay apart along so many pixels.
    fn room_across(&self, pixels: i32, style: &Style) -> usize {
        let stay_apart = |most: &usize| {
            self.ticks(*most).windows(2).all(|pair| {
                let [from, to] = [0, 1].map(|end| self.map(&pair[end], (0, pixels)));
                let widths: i32 = pair.iter().map(|tick| style.text_width(&self.format_ext(tick))).sum();
                (to - from).abs() >= widths / 2 + style.px(10.0)
            })
        };
        (2..=(pixels / style.px(70.0)).max(6) as usize).rev().find(stay_apart).unwrap_or(1)
    }

    fn widest_tick(&self, most: usize, style: &Style) -> i32 {
        self.ticks(most).iter().map(|tick| style.text_width(&self.format_ext(tick))).max().unwrap_or(0)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        // Halving keeps the differences finite.
        let along = |value: f64| if self.spacing == Spacing::Logarithmic { libm::log(value) } else { value / 2.0 };
        let share = (along(*value) - along(self.range.start)) / (along(self.range.end) - along(self.range.start));
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks(hint.max_num_points()) }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        if let Spacing::Named(names) = &self.spacing {
            return names.get(*value as usize).cloned().unwrap_or_default();
        }
        if let Spacing::Placed(ticks) = &self.spacing {
            return ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default();
        }
        tick_text(*value)
    }
}

/// Large numbers take SI prefixes, as in `250k` and `1.5M`.
pub(super) fn tick_text(value: f64) -> String {
    let prefixed = |unit: f64, prefix: char| format!("{}{prefix}", significant(value / unit, 12));
    match value.abs() {
        0.0 | 1e-4..1e4 => Value::from(value).to_string(),
        1e4..1e6 => prefixed(1e3, 'k'),
        1e6..1e9 => prefixed(1e6, 'M'),
        1e9..1e12 => prefixed(1e9, 'G'),
        _ => format!("{value:e}"),
    }
}

/// Whether positive values grow by factors rather than by steps.
pub(super) fn is_geometric(values: &[f64]) -> bool {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let [least, .., greatest] = sorted[..] else { return false };
    least > 0.0 && greatest >= 10.0 * least && sorted[(sorted.len() - 1) / 2] <= greatest / 3.0
}

/// A range around some values, with `margin` of its width to spare. It is never empty.
pub(super) fn around(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let (min, max) = values.fold((f64::MAX, f64::MIN), |(min, max), value| (min.min(value), max.max(value)));
    let spare = match (min == max, max.abs() * 0.05) {
        (false, _) => max * margin - min * margin,
        (true, 0.0) => 1.0,
        (true, spare) => spare,
    };
    // A measure that is never negative gets no negative axis.
    (min - spare).max(if min >= 0.0 { 0.0 } else { f64::MIN })..(max + spare).min(f64::MAX)
}

pub(super) fn frame<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, Shift>,
    x: &Axis,
    y: &Axis,
    style: &Style,
) -> Result<Plot<'a, B>, DrawingAreaErrorKind<B::ErrorType>> {
    let (width, height) = (area.dim_in_pixel().0 as i32, area.dim_in_pixel().1 as i32);
    let (x, mut y, margin) = (x.with_short_ticks(), y.with_short_ticks(), style.px(8.0));
    let mut y_ticks = (height / style.px(34.0)).max(4) as usize;
    if let Spacing::Named(names) = &mut y.spacing {
        names.iter_mut().for_each(|name| *name = style.fit(name, width / 4));
        y_ticks = ((height - style.px(70.0)) / style.px(14.0)).max(1) as usize;
    }
    let left = style.px(26.0) + y.widest_tick(y_ticks, style);
    let names = if let Spacing::Named(names) = &x.spacing { &names[..] } else { &[] };
    let right = margin + if names.is_empty() { x.widest_tick(6, style) / 2 } else { 0 };
    let across = width - margin - left - right;
    let x_ticks = if names.is_empty() { x.room_across(across, style) } else { names.len().min(MOST_NAMES) };
    let names = Names::along(&x, names, across, style);
    let below = style.px(40.0) + (names.rows - 1) * style.px(NAME_ROW);

    let mut plot = ChartBuilder::on(area)
        .margin(margin)
        .margin_right(right)
        .x_label_area_size(below)
        .y_label_area_size(left)
        .build_cartesian_2d(x.clone(), y.clone())?;
    // A name is worth more than its unit, where there is no room for both.
    let labelled = |axis: &Axis, room: i32| {
        let whole = Some(style.with_unit(&axis.label)).filter(|whole| style.text_width(whole) <= room);
        whole.unwrap_or_else(|| style.fit(&axis.label, room))
    };
    plot.configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(style.line(style.grid(), 1.0))
        .axis_style(style.line(style.muted(), 1.0))
        .set_all_tick_mark_size(style.px(4.0))
        .label_style(style.text(style.ink()))
        .x_labels(x_ticks)
        .x_label_formatter(&|tick| if names.texts.is_empty() { x.format_ext(tick) } else { String::new() })
        .y_labels(y_ticks)
        .x_desc(labelled(&x, across + 2 * right))
        .y_desc(labelled(&y, height - below))
        .draw()?;
    let base = area.get_base_pixel();
    for (index, (place, text)) in (0..).zip(names.texts) {
        let (at, bottom) = plot.backend_coord(&(place, y.range.start));
        let at = (at - base.0).min(width - style.text_width(&text) / 2);
        let level = bottom - base.1 + style.px(14.0) + index % names.rows * style.px(NAME_ROW);
        area.draw(&Text::new(text, (at, level), anchored(style, style.ink(), HPos::Center)))?;
    }
    Ok(plot)
}

/// The names under a horizontal axis. None can be guessed from its neighbours, so they
/// take turns in up to three rows, and are cut short, before any is left out.
struct Names {
    texts: Vec<(f64, String)>,
    rows: i32,
}

impl Names {
    fn along(axis: &Axis, names: &[String], pixels: i32, style: &Style) -> Names {
        let (pitch, gap) = (f64::from(pixels) / (axis.range.end - axis.range.start), style.px(5.0));
        let widest = names.iter().map(|name| style.text_width(name)).max().unwrap_or(0);
        let room = |places: usize| (pitch * places as f64) as i32 - gap;
        let rows = (1..3).find(|rows| names.is_empty() || widest <= room(*rows)).unwrap_or(3);
        let stride = (1..names.len()).find(|stride| room(rows * stride) >= widest.min(style.px(48.0))).unwrap_or(1);
        let text =
            |(place, name): (usize, &String)| (place as f64, style.fit(name, room(rows * stride).min(pixels / 2)));
        Names { texts: names.iter().enumerate().step_by(stride).map(text).collect(), rows: rows as i32 }
    }
}

/// Lets a drag across the plot select rows by the columns along its two axes.
pub(super) fn brushable<B: DrawingBackend>(plot: &Plot<'_, B>, sides: [Option<(&str, &Axis)>; 2], style: &Style) {
    let side = |(column, axis): (&str, &Axis)| {
        axis.side(column, if axis.spacing == Spacing::Whole { Grain::Whole } else { Grain::Among(Vec::new()) })
    };
    brushable_by(plot, sides.map(|own| own.map(side)), style);
}

/// The same, for sides that say where their marks lie.
pub(super) fn brushable_by<B: DrawingBackend>(plot: &Plot<'_, B>, sides: [Option<Side>; 2], style: &Style) {
    let (xs, ys) = plot.plotting_area().get_pixel_range();
    style.pad(Pad { area: [xs.start, ys.start, xs.end - 1, ys.end - 1], sides });
}

pub(super) fn anchored(style: &Style, colour: RGBColor, side: HPos) -> TextStyle<'static> {
    style.text(colour).pos(Pos::new(side, VPos::Center))
}

/// Names each colour in rows along the top, and gives the area that is left below them.
/// An entry in the paper's colour is a note.
pub(super) fn legend<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    entries: &[(String, RGBColor)],
    style: &Style,
) -> Result<DrawingArea<B, Shift>, DrawingAreaErrorKind<B::ErrorType>> {
    let shape = |colour: RGBColor| if colour == style.paper() { Shape::Nothing } else { Shape::Square };
    let shaped: Vec<_> = entries.iter().map(|(name, colour)| (name.clone(), *colour, shape(*colour))).collect();
    key::draw(area, &shaped, style)
}

pub(super) fn message<B: DrawingBackend>(area: &DrawingArea<B, Shift>, text: &str, style: &Style) -> Drawn<B> {
    let (width, height) = area.dim_in_pixel();
    area.draw(&Text::new(text, (width as i32 / 2, height as i32 / 2), anchored(style, style.ink(), HPos::Center)))
}
