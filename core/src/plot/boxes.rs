//! PRIM's peeling trajectory: each box's density against its coverage.

use super::axes::{self, Axis, Spacing};
use super::labels::Labels;
use super::{Drawn, Mark, Style, key};
use crate::analysis::{Discovery, ScenarioBox};
use crate::text::grouped;
use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    boxes: &[ScenarioBox],
    discovery: &Discovery,
    style: &Style,
) -> Drawn<B> {
    let most = boxes.iter().map(|own| own.limits.len()).max().unwrap_or(0).max(1);
    let colour = |limits: usize| style.ramp(limits as f64 / most as f64);
    let area = key::draw_ramp(
        area,
        ("parameters limited", [0, most].map(|end| end.to_string())),
        &|share| style.ramp(share),
        style,
    )?;
    let axis = |label: &str| Axis { label: label.into(), range: 0.0..1.04, spacing: Spacing::Linear };
    let mut plot =
        axes::frame(&area, &axis("coverage (share of failing rows)"), &axis("density (share that fail)"), style)?;

    let place = |own: &ScenarioBox| (own.coverage, own.density);
    plot.draw_series([PathElement::new(boxes.iter().map(place).collect::<Vec<_>>(), style.line(style.muted(), 1.0))])?;
    plot.draw_series(
        boxes.iter().map(|own| Circle::new(place(own), style.px(4.0), colour(own.limits.len()).filled())),
    )?;
    plot.draw_series(
        discovery.regions.iter().map(|own| Circle::new(place(own), style.px(5.0), style.high().filled())),
    )?;
    let mut labels = Labels::over(&plot);
    labels.spare(boxes.iter().map(|own| plot.backend_coord(&place(own))));
    for (number, own) in (1..).zip(&discovery.regions) {
        labels.draw(&area, plot.backend_coord(&place(own)), &format!("box {number}"), style.high(), style)?;
    }
    let mark = |name: String, own: &ScenarioBox| {
        Mark::at(plot.backend_coord(&place(own)))
            .fact("box", name)
            .fact("coverage", format!("{:.3}", own.coverage))
            .fact("density", format!("{:.3}", own.density))
            .fact("rows", grouped(own.rows as u64))
            .fact("limits", own.in_words())
            .selecting(own.conditions())
    };
    style.mark((1..).zip(&discovery.regions).map(|(number, own): (u32, _)| mark(number.to_string(), own)));
    style.mark(boxes.iter().enumerate().map(|(step, own)| mark(format!("step {step}"), own)));
    Ok(())
}
