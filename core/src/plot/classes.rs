//! The failing scenarios on their first two principal components, coloured by class.

use super::axes::{self, Axis, Spacing};
use super::labels::{self, Labels};
use super::{Drawn, Mark, Style};
use crate::analysis::{Classes, Member};
use crate::text::{grouped, rounded};
use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, found: &Classes, style: &Style) -> Drawn<B> {
    let along = |member: &Member, component: usize| member.point.values.get(component).copied().unwrap_or(0.0);
    let axis = |component: usize| {
        let Some(share) = found.components.get(component).map(|own| 100.0 * own.share) else {
            return Axis { label: "no other component".into(), range: -1.0..1.0, spacing: Spacing::Whole };
        };
        let values: Vec<f64> = found.points.iter().map(|member| along(member, component)).collect();
        Axis::spanning(&format!("component {} ({share:.0}% of variance)", component + 1), &values, false)
    };
    let mut plot = axes::frame(area, &axis(0), &axis(1), style)?;
    let (place, radius) = (|own: &Member| (along(own, 0), along(own, 1)), style.px(labels::radius(found.points.len())));
    let dot = |own: &Member| Circle::new(place(own), radius, style.series(own.group).mix(0.7).filled());
    plot.draw_series(found.points.iter().map(dot))?;

    let mut labels = Labels::over(&plot);
    labels.spare(found.points.iter().map(|own| plot.backend_coord(&place(own))));
    for (group, class) in found.classes.iter().enumerate() {
        let members = || found.points.iter().filter(|member| member.group == group);
        let [x, y] =
            [0, 1].map(|component| members().map(|own| along(own, component)).sum::<f64>() / class.scenarios as f64);
        let away = |(own_x, own_y): &(f64, f64)| libm::hypot(own_x - x, own_y - y);
        let middle = members().map(place).min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or((x, y));
        labels.draw(area, plot.backend_coord(&middle), &format!("class {}", group + 1), style.series(group), style)?;
        let mark = labels.mark().fact("class", group + 1).fact("scenarios", grouped(class.scenarios as u64));
        let mark = mark.fact("mean", rounded(class.mean)).fact("limits", class.region.in_words());
        style.mark([mark.selecting(class.region.conditions())]);
    }
    style.mark(found.points.iter().map(|own| {
        let mark = Mark::at(plot.backend_coord(&place(own))).of_row(own.point.file, own.point.row);
        mark.fact("class", own.group + 1).fact("row", own.point.row)
    }));
    Ok(())
}
