//! Figure 5: the share of the rows in each bin of the objective.

use super::axes::{self, Axis, Spacing};
use super::brush::{Grain, upper_end};
use super::{Drawn, Mark, Style, key, threshold};
use crate::analysis::Analysis;
use crate::text::{digits_apart, grouped, significant};
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;

/// In CSS pixels. The bars leave this free at the top, where the site names its two cut-offs.
const HEADROOM: f64 = 42.0;

pub(super) fn draw<B: DrawingBackend>(area: &DrawingArea<B, Shift>, analysis: &Analysis, style: &Style) -> Drawn<B> {
    let histogram = &analysis.histogram;
    let total = histogram.counts.iter().sum::<usize>() as f64;
    let percentages: Vec<f64> = histogram.counts.iter().map(|count| 100.0 * *count as f64 / total).collect();
    let threshold = threshold::if_near(analysis.threshold, histogram.edges.iter().copied());
    let x = Axis {
        label: analysis.objective.metric.clone(),
        range: axes::around(histogram.edges.iter().copied().chain(threshold), 0.0),
        spacing: Spacing::Linear,
    };
    let entries: Vec<_> = threshold.iter().map(|own| threshold::key_entry(*own, style)).collect();
    let area = &key::draw(area, &entries, style)?;
    let plot_height = f64::from((area.dim_in_pixel().1 as i32 - style.px(56.0)).max(1));
    let filled = (1.0 - f64::from(style.px(HEADROOM)) / plot_height).max(0.5);
    let y = Axis {
        label: "% of rows".into(),
        range: 0.0..percentages.iter().copied().fold(1.0, f64::max) / filled,
        spacing: Spacing::Linear,
    };
    let mut plot = axes::frame(area, &x, &y, style)?;
    let bar = |(edges, percentage): (&[f64], f64)| {
        let mut bar = Rectangle::new([(edges[0], 0.0), (edges[1], percentage)], style.series(0).filled());
        bar.set_margin(0, 0, style.px(1.0) as u32, 0);
        bar
    };
    plot.draw_series(histogram.edges.windows(2).zip(percentages).filter(|bin| bin.1 > 0.0).map(bar))?;
    if let Some(threshold) = threshold {
        threshold::draw_line(area, [y.range.end, 0.0].map(|end| plot.backend_coord(&(threshold, end))), style)?;
    }
    axes::brushable_by(&plot, [Some(x.side(&x.label, Grain::Bars(histogram.edges.clone()))), None], style);
    let (edges, digits) = (&histogram.edges, digits_apart(&histogram.edges).max(6));
    style.mark(histogram.counts.iter().enumerate().filter(|bar| *bar.1 > 0).map(|(bar, count)| {
        let (from, to) = (edges[bar], edges[bar + 1]);
        Mark::over(plot.backend_coord(&(from, 0.0)), plot.backend_coord(&(to, y.range.end)))
            .fact(&x.label, format!("{} to {}", significant(from, digits), significant(to, digits)))
            .fact("rows", grouped(*count as u64))
            .selecting([Condition::range(&x.label, from, upper_end(edges, bar))])
    }));
    Ok(())
}
