//! Figure 6: every parameter-value pair by falling D, with the outliers labelled.

use super::axes::{self, Axis, Plot, Spacing};
use super::{Drawn, Mark, Style};
use crate::analysis::{Differential, Pair};
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const MAX_LABELS: i32 = 12;

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    differential: &Differential,
    style: &Style,
) -> Drawn<B> {
    let pairs = &differential.pairs;
    if pairs.is_empty() {
        return axes::message(area, "There is no D: see the notes.", style);
    }
    let points: Vec<(f64, &Pair)> = pairs.iter().enumerate().map(|(index, pair)| (index as f64 + 1.0, pair)).collect();
    let reach = pairs.iter().map(|pair| pair.d.abs()).fold(0.1, f64::max) * 1.08;
    let spare = (pairs.len() as f64 * 0.02).max(0.5);
    let x = Axis {
        label: "parameter-value pairs, by falling D".into(),
        range: 1.0 - spare..pairs.len() as f64 + spare,
        spacing: Spacing::Whole,
    };
    let mut plot = axes::frame(
        area,
        &x,
        &Axis { label: "D (difference in share of rows)".into(), range: -reach..reach, spacing: Spacing::Linear },
        style,
    )?;
    plot.draw_series([PathElement::new([(x.range.start, 0.0), (x.range.end, 0.0)], style.line(style.muted(), 1.0))])?;

    let highs: Vec<(f64, &Pair)> = points.iter().copied().filter(|(_, pair)| pair.outlier && pair.d > 0.0).collect();
    let lows: Vec<(f64, &Pair)> =
        points.iter().rev().copied().filter(|(_, pair)| pair.outlier && pair.d < 0.0).collect();
    label(area, &plot, &points, &highs, 1, style)?;
    label(area, &plot, &points, &lows, -1, style)?;
    let dot = |(rank, pair): &(f64, &Pair), radius, colour: RGBColor| {
        Circle::new((*rank, pair.d), style.px(radius), colour.filled())
    };
    plot.draw_series(points.iter().filter(|(_, pair)| !pair.outlier).map(|point| dot(point, 2.0, style.muted())))?;
    plot.draw_series(highs.iter().map(|point| dot(point, 3.0, style.high())))?;
    plot.draw_series(lows.iter().map(|point| dot(point, 3.0, style.low())))?;
    style.mark(points.iter().map(|(rank, pair)| {
        let rows = match pair.range {
            Some([min, max]) => Condition::range(&pair.parameter, min, max),
            None if pair.empty => Condition::values(&pair.parameter, vec![crate::tuples::EMPTY.into()]),
            None => Condition::values(&pair.parameter, vec![pair.value.clone()]),
        };
        Mark::at(plot.backend_coord(&(*rank, pair.d)))
            .fact("setting", pair.label())
            .fact("D", format!("{:+.3}", pair.d))
            .fact("of high rows", format!("{:.0}%", 100.0 * pair.high_share))
            .fact("of low rows", format!("{:.0}%", 100.0 * pair.low_share))
            .selecting([rows])
    }));
    Ok(())
}

/// The curve falls from the top left to the bottom right, which leaves the other two corners free.
/// Labels stand in a column there, strongest outermost, each joined to its point.
/// `inward` is 1 for the high end and -1 for the low one.
fn label<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    plot: &Plot<'_, B>,
    curve: &[(f64, &Pair)],
    outliers: &[(f64, &Pair)],
    inward: i32,
    style: &Style,
) -> Drawn<B> {
    let (xs, ys) = plot.plotting_area().get_pixel_range();
    let (row, gap) = (style.px(16.0), style.px(4.0));
    let top = if inward == 1 { ys.start } else { ys.end } + inward * row / 2;
    let room_from = |column: i32| if inward == 1 { xs.end - column } else { column - xs.start };
    // The column starts where the curve has passed its last row.
    let column_for = |rows: usize| {
        let pixels = curve.iter().map(|(rank, pair)| plot.backend_coord(&(*rank, pair.d)));
        let in_the_way = pixels.filter(|(_, y)| (y - top) * inward < rows as i32 * row).map(|(x, _)| x * inward);
        let innermost = plot.backend_coord(&(outliers[rows - 1].0, 0.0)).0 * inward;
        (in_the_way.fold(innermost + (xs.end - xs.start) / 14, i32::max) + 2 * gap) * inward
    };
    // A narrow chart shows fewer labels, so that they have room.
    let needed =
        |rows: usize| outliers[..rows].iter().map(|(_, pair)| style.text_width(&pair.label()) + gap).max().unwrap_or(0);
    let fits =
        |rows: &usize| *rows == 1 || room_from(column_for(*rows)) >= needed(*rows).min((xs.end - xs.start) * 3 / 4);
    // Each column keeps to its own half of the chart.
    let most = ((ys.end - ys.start) / 2 / row).clamp(1, MAX_LABELS) as usize;
    let Some(rows) = (1..=outliers.len().min(most)).rev().find(fits) else { return Ok(()) };
    let (shown, column) = (&outliers[..rows], column_for(rows));
    let (side, colour) = if inward == 1 { (HPos::Left, style.high()) } else { (HPos::Right, style.low()) };
    for (index, (rank, pair)) in (0..).zip(shown) {
        let y = top + inward * index * row;
        area.draw(&PathElement::new(
            [plot.backend_coord(&(*rank, pair.d)), (column, y)],
            colour.mix(0.45).stroke_width(style.px(1.0) as u32),
        ))?;
        let text = style.fit(&pair.label(), room_from(column) - gap);
        area.draw(&Text::new(text, (column + inward * gap, y), axes::anchored(style, style.ink(), side)))?;
    }
    Ok(())
}
