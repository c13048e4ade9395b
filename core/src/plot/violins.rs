//! Figure 6 of Kell et al.: how each numeric parameter is spread over the front, within the range that was tried.

use super::axes::{self, Axis, Spacing};
use super::clusters::colour;
use super::rows::Rows;
use super::{Drawn, Style};
use crate::analysis::Clusters;
use crate::text::{rounded, significant};
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// As many as there are colours.
const MOST_MEDIANS: usize = 6;

pub(super) fn height(found: &Clusters) -> u32 {
    70 + 44 * found.violins.len() as u32
}

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, found: &Clusters, style: &Style) -> Drawn<B> {
    let groups = 0..found.clusters.len().min(MOST_MEDIANS);
    let entry = |group: usize| (found.clusters[group].label.clone(), colour(found, group, style));
    let area = axes::legend(area, &groups.clone().map(entry).collect::<Vec<_>>(), style)?;
    let names: Vec<&str> = found.violins.iter().map(|own| own.parameter.as_str()).collect();
    let axis = Axis { label: String::new(), range: 0.0..1.0, spacing: Spacing::Linear };
    let rows = Rows::named(&area, &names, axis, style.px(10.0), style)?;
    // The ends of the range are written under each violin.
    let half = (rows.pitch / 2 - style.px(9.0)).clamp(1, style.px(16.0));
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
        let ends =
            [(rounded(violin.range[0]), rows.left, HPos::Left), (rounded(violin.range[1]), rows.right, HPos::Right)];
        let scale = violin.log.then(|| ("log".into(), rows.left.midpoint(rows.right), HPos::Center));
        for (text, x, side) in ends.into_iter().chain(scale) {
            area.draw(&Text::new(text, (x, y + half + style.px(8.0)), axes::anchored(style, style.muted(), side)))?;
        }
        let mark = rows.mark(y, half).fact("parameter", &violin.parameter).fact("median", significant(median, 4));
        let mark = mark.fact("middle half", [lower, upper].map(|end| significant(end, 4)).join(" to "));
        let medians =
            found.clusters.iter().zip(&violin.medians).filter_map(|(own, median)| Some((&own.label, (*median)?)));
        let mark =
            medians.take(MOST_MEDIANS).fold(mark, |mark, (label, median)| mark.fact(label, significant(median, 4)));
        style.mark([mark.selecting([Condition::range(&violin.parameter, lower, upper)])]);
    }
    Ok(())
}
