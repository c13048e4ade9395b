//! Figure 6 of Kell et al.: how each numeric parameter is spread over the front, within the range that was tried.

use super::axes::{self, Axis, Spacing};
use super::clusters::colour;
use super::rows::Rows;
use super::style::COLOURS;
use super::{Drawn, Style};
use crate::analysis::{Clusters, Violin};
use crate::text::{rounded, significant};
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub(super) fn height(found: &Clusters) -> u32 {
    70 + 44 * found.violins.len() as u32
}

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, found: &Clusters, style: &Style) -> Drawn<B> {
    let groups = 0..found.clusters.len().min(COLOURS);
    let entry = |group: usize| (found.clusters[group].label.clone(), colour(found, group, style));
    let area = axes::legend(area, &groups.clone().map(entry).collect::<Vec<_>>(), style)?;
    let name = |own: &Violin| format!("{}{}", own.parameter, if own.log { " (log)" } else { "" });
    let names: Vec<String> = found.violins.iter().map(name).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let axis = Axis { label: String::new(), range: 0.0..1.0, spacing: Spacing::Linear };
    let mut rows = Rows::named(&area, &names, axis, style.px(10.0), style)?;
    // The ends of the range stand beside each violin, or under it in a narrow chart.
    let (gap, is_wide) = (style.px(6.0), rows.right - rows.left > style.px(400.0));
    let room = |end: usize| found.violins.iter().map(|own| style.text_width(&rounded(own.range[end])) + gap).max();
    if is_wide {
        (rows.left, rows.right) = (rows.left + room(0).unwrap_or(0), rows.right - room(1).unwrap_or(0));
    }
    let half = (rows.pitch / 2 - style.px(if is_wide { 4.0 } else { 11.0 })).max(1);
    for (row, violin) in found.violins.iter().enumerate() {
        let (y, x) = (rows.y(row), |value: f64| rows.x(violin.share(value)));
        area.draw(&PathElement::new([(rows.left, y), (rows.right, y)], style.line(style.grid(), 1.0)))?;
        let last = (violin.outline.len() - 1) as f64;
        let side = |sign: f64| {
            let point = move |(step, width): (usize, &f64)| (step, y + (sign * width * f64::from(half)).round() as i32);
            violin.outline.iter().enumerate().map(point).map(|(step, y)| (rows.x(step as f64 / last), y))
        };
        area.draw(&Polygon::new(
            side(1.0).chain(side(-1.0).rev()).collect::<Vec<_>>(),
            style.muted().mix(0.4).filled(),
        ))?;
        let [lower, median, upper] = violin.quartiles;
        area.draw(&PathElement::new([(x(lower), y), (x(upper), y)], style.line(style.ink(), 2.0)))?;
        for (group, median) in groups.clone().filter_map(|group| Some((group, violin.medians[group]?))) {
            area.draw(&Circle::new((x(median), y), style.px(5.0), style.paper().filled()))?;
            area.draw(&Circle::new((x(median), y), style.px(4.0), colour(found, group, style).filled()))?;
        }
        let (level, ends) = match is_wide {
            true => (y, [(rows.left - gap, HPos::Right), (rows.right + gap, HPos::Left)]),
            false => (y + half + style.px(7.0), [(rows.left, HPos::Left), (rows.right, HPos::Right)]),
        };
        for (end, (x, side)) in violin.range.into_iter().zip(ends) {
            area.draw(&Text::new(rounded(end), (x, level), axes::anchored(style, style.muted(), side)))?;
        }
        let mark = rows.mark(y, half).fact("parameter", &violin.parameter).fact("median", significant(median, 4));
        let mark = mark.fact("middle half", [lower, upper].map(|end| significant(end, 4)).join(" to "));
        let medians =
            found.clusters.iter().zip(&violin.medians).filter_map(|(own, median)| Some((&own.label, (*median)?)));
        let mark = medians.take(COLOURS).fold(mark, |mark, (label, median)| mark.fact(label, significant(median, 4)));
        style.mark([mark.selecting([Condition::range(&violin.parameter, lower, upper)])]);
    }
    Ok(())
}
