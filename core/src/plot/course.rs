//! The charts of a search on a budget: the best so far against runs, and which parameters matter.

use super::axes::{self, Axis, Spacing};
use super::rows::{self, AXIS_HEIGHT, draw_shares};
use super::{Drawn, Mark, Style, threshold};
use crate::analysis::{Analysis, Course, Effects};
use crate::text::significant;
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;

const MOST_BARS: usize = 12;
const MOST_DOTS: usize = 3000;

pub(super) fn draw_best_so_far<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    analysis: &Analysis,
    course: &Course,
    style: &Style,
) -> Drawn<B> {
    let (files, metric) = (&analysis.dynamics, &analysis.objective.metric);
    let name = |file: &str| if files.len() > 1 { file.to_owned() } else { "best so far".into() };
    let mut entries: Vec<_> =
        files.iter().enumerate().map(|(index, own)| (name(&own.file), style.series(index))).collect();
    entries.push(("each run".into(), style.muted()));
    entries.extend(course.confirmed.iter().map(|_| ("confirmed mean, with its 95% interval".into(), style.ink())));
    let area = axes::legend(area, &entries, style)?;

    let runs: Vec<(f64, f64)> = files
        .iter()
        .flat_map(|file| &file.generations)
        .map(|run| (f64::from(run.generation), run.objective.mean))
        .collect();
    // The worst runs can be so far off that the gains would not show beside them.
    let records = course.records.iter().flatten().map(|record| record.1);
    let quartiles = crate::stats::quartiles(runs.iter().map(|run| run.1).collect()).into_iter().flatten();
    let values: Vec<f64> =
        records.chain(quartiles).chain(course.confirmed.iter().flat_map(|own| own.interval)).collect();
    let threshold = threshold::if_near(analysis.threshold, values.iter().copied());
    let numbers = runs.iter().map(|run| run.0).chain([1.0, 2.0]);
    let x = Axis { label: "run".into(), range: axes::around(numbers, 0.02), spacing: Spacing::Whole };
    let y = Axis {
        label: metric.clone(),
        range: axes::around(values.into_iter().chain(threshold), 0.06),
        spacing: Spacing::Linear,
    };
    let mut plot = axes::frame(&area, &x, &y, style)?;
    axes::brushable(&plot, [Some(("generation", &x)), None], style);
    threshold.into_iter().try_for_each(|threshold| threshold::draw_level(&area, &plot, threshold, style))?;

    let dots = runs.iter().step_by(runs.len().div_ceil(MOST_DOTS).max(1)).filter(|run| y.range.contains(&run.1));
    plot.draw_series(dots.map(|run| Circle::new(*run, style.px(1.5), style.muted().mix(0.6).filled())))?;
    for (index, (file, records)) in files.iter().zip(&course.records).enumerate() {
        let end = file.generations.last().map_or(1, |last| last.generation);
        let ends = records.iter().skip(1).map(|(run, _)| *run).chain([end]);
        let steps =
            records.iter().zip(ends).flat_map(|((run, best), end)| [*run, end].map(|run| (f64::from(run), *best)));
        plot.draw_series([PathElement::new(steps.collect::<Vec<_>>(), style.line(style.series(index), 2.0))])?;
        style.mark(records.iter().map(|(run, best)| {
            let run = f64::from(*run);
            let mark = Mark::at(plot.backend_coord(&(run, *best)));
            let mark = if files.len() > 1 { mark.fact("file", &file.file) } else { mark };
            mark.selecting([Condition::values("generation", vec![run.into()])])
                .fact("run", run)
                .fact(metric, significant(*best, 4))
        }));
    }
    if let Some(confirmed) = &course.confirmed {
        let run = f64::from(confirmed.row.generation);
        plot.draw_series([PathElement::new(confirmed.interval.map(|end| (run, end)), style.line(style.ink(), 2.0))])?;
        plot.draw_series([Circle::new((run, confirmed.mean), style.px(3.5), style.ink().filled())])?;
        let mark = Mark::at(plot.backend_coord(&(run, confirmed.mean)));
        style.mark([mark.fact("confirmed mean", significant(confirmed.mean, 4)).fact("fresh seeds", confirmed.runs)]);
    }
    Ok(())
}

pub(super) fn effects_height(effects: &Effects) -> u32 {
    (AXIS_HEIGHT + 30 + 22 * effects.shares.len().min(MOST_BARS) as u32).max(160)
}

pub(super) fn draw_effects<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    effects: &Effects,
    style: &Style,
) -> Drawn<B> {
    let shown = &effects.shares[..effects.shares.len().min(MOST_BARS).min(rows::room(area, 16.0, style))];
    draw_shares(area, shown, "share of the effect (%)", "parameter", style)
}
