//! A sweep's means with their 95% intervals, as in Figures 2 to 4 of the SPECI paper. One parameter
//! runs along the axis, a second gives the colours, and any others give a panel for each of their combinations.

use super::axes::{self, Axis, Spacing};
use super::style::COLOURS;
use super::{Drawn, Mark, Style, threshold};
use crate::analysis::{Combination, Sweep};
use crate::sorting::SharedSort;
use crate::space::Value;
use crate::text::significant;
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const MAX_PANELS: usize = 6;
/// In CSS pixels. A lower panel would be all axes.
const LEAST_PANEL_HEIGHT: f64 = 160.0;
/// Where an axis has the combinations in which its parameter has no value.
const INACTIVE: &str = "(inactive)";

/// Distinct items, in the order in which they come.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>, most: usize) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if found.len() < most && !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

/// The parameter with the most numbers goes along the axis, and one with a few words, or else the fewest values, gives the colours.
fn roles(sweep: &Sweep) -> Option<(usize, Option<usize>)> {
    let kind = |parameter: usize| {
        let values = distinct(sweep.combinations.iter().map(|own| &own.values[parameter]), 64);
        (values.iter().all(|value| matches!(value, Some(Value::Number(_)))), values.len())
    };
    let along = (0..sweep.parameters.len()).rev().max_by_key(|parameter| kind(*parameter))?;
    let others = (0..sweep.parameters.len()).filter(|parameter| *parameter != along && kind(*parameter).1 <= COLOURS);
    Some((along, others.min_by_key(|parameter| kind(*parameter))))
}

/// The end of a title, such as ` by Nodes and Protocol`.
pub(super) fn by(sweep: &Sweep) -> String {
    match roles(sweep) {
        Some((along, Some(coloured))) => format!(" by {} and {}", sweep.parameters[along], sweep.parameters[coloured]),
        Some((along, None)) => format!(" by {}", sweep.parameters[along]),
        None => String::new(),
    }
}

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    sweep: &Sweep,
    metric: usize,
    log: bool,
    threshold: Option<f64>,
    style: &Style,
) -> Drawn<B> {
    let Some((along, coloured)) = roles(sweep) else { return axes::message(area, "No parameter varies.", style) };
    let label = |own: &Combination, parameter: usize| match &own.values[parameter] {
        Some(value) => format!("{} = {value}", sweep.parameters[parameter]),
        None => format!("{} inactive", sweep.parameters[parameter]),
    };
    let colour_of = |own: &Combination| {
        coloured.and_then(|parameter| own.values[parameter].as_ref()).map_or(INACTIVE.into(), Value::to_string)
    };
    let panel_of = |own: &Combination| {
        let others =
            (0..sweep.parameters.len()).filter(|parameter| *parameter != along && Some(*parameter) != coloured);
        others.map(|parameter| label(own, parameter)).collect::<Vec<_>>().join(", ")
    };
    let colours = distinct(sweep.combinations.iter().map(colour_of), COLOURS);
    let mut panels = distinct(sweep.combinations.iter().map(panel_of), MAX_PANELS + 1);
    let mut entries: Vec<(String, RGBColor)> = Vec::new();
    if let Some(parameter) = coloured {
        entries.push((format!("{}:", sweep.parameters[parameter]), style.paper()));
        entries.extend((0..).zip(&colours).map(|(index, name)| (name.clone(), style.series(index))));
    }
    let (width, height) = area.dim_in_pixel();
    let columns = if width as i32 > style.px(600.0) { panels.len().min(2) } else { 1 };
    let most = (columns * (height as i32 / style.px(LEAST_PANEL_HEIGHT)).max(1) as usize).min(MAX_PANELS);
    entries.extend((panels.len() > most).then(|| ("more combinations are in the table".into(), style.paper())));
    panels.truncate(most);
    entries.extend(sweep.has_infeasible().then(|| ("hollow: has infeasible runs".into(), style.paper())));
    let area = axes::legend(area, &entries, style)?;

    let value_of = |own: &Combination| own.values[along].clone().unwrap_or(INACTIVE.into());
    let values = distinct(sweep.combinations.iter().map(value_of), 1000);
    let numbers: Option<Vec<f64>> = values.iter().map(Value::as_number).collect();
    let x = match &numbers {
        Some(numbers) => Axis::spanning(&sweep.parameters[along], numbers, axes::is_geometric(numbers)),
        None => {
            let spacing = Spacing::Named(values.iter().map(Value::to_string).collect());
            Axis { label: sweep.parameters[along].clone(), range: -0.5..values.len() as f64 - 0.5, spacing }
        }
    };
    for (area, panel) in area.split_evenly((panels.len().div_ceil(columns), columns)).iter().zip(&panels) {
        let bar = |own: &Combination| {
            let estimate = own.results[metric].filter(|estimate| !log || estimate.moments.mean > 0.0)?;
            let value = value_of(own);
            let place = if numbers.is_some() {
                value.as_number()?
            } else {
                values.iter().position(|own| *own == value)? as f64
            };
            let (series, mean) = (colours.iter().position(|name| *name == colour_of(own))?, estimate.moments.mean);
            let settings = sweep.parameters.iter().zip(&own.values);
            let settings = settings.filter_map(|(name, value)| Some((name.clone(), value.clone()?))).collect();
            Some(Bar {
                series,
                place,
                mean,
                interval: estimate.interval.unwrap_or([mean; 2]),
                infeasible: own.infeasible,
                settings,
            })
        };
        let mut bars: Vec<Bar> =
            sweep.combinations.iter().filter(|own| panel_of(own) == *panel).filter_map(bar).collect();
        bars.shared_sort_by(|a, b| a.series.cmp(&b.series).then(a.place.total_cmp(&b.place)));
        let width = area.dim_in_pixel().0 as i32;
        area.draw(&Text::new(
            style.fit(panel, width),
            (width / 2, style.px(12.0)),
            axes::anchored(style, style.ink(), HPos::Center),
        ))?;
        let area = area.margin(if panel.is_empty() { 0 } else { style.px(16.0) }, 0, 0, 0);
        draw_bars(&area, &bars, &x, (&sweep.metrics[metric], log), threshold, style)?;
    }
    Ok(())
}

struct Bar {
    series: usize,
    place: f64,
    mean: f64,
    interval: [f64; 2],
    infeasible: usize,
    settings: Vec<(String, Value)>,
}

fn draw_bars<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    bars: &[Bar],
    x: &Axis,
    (metric, log): (&str, bool),
    threshold: Option<f64>,
    style: &Style,
) -> Drawn<B> {
    if bars.is_empty() {
        return axes::message(area, if log { "No mean is above zero." } else { "No result." }, style);
    }
    // On a logarithmic axis, an interval that reaches zero runs to the bottom of the chart.
    let mut ends: Vec<f64> = bars
        .iter()
        .flat_map(|bar| [bar.mean, bar.interval[0], bar.interval[1]])
        .filter(|end| !log || *end > 0.0)
        .collect();
    let threshold = threshold::if_near(threshold, ends.iter().copied()).filter(|threshold| !log || *threshold > 0.0);
    ends.extend(threshold);
    let y = Axis { label: metric.into(), ..Axis::spanning(metric, &ends, log) };
    let plot = axes::frame(area, x, &y, style)?;
    threshold.into_iter().try_for_each(|threshold| threshold::draw_level(area, &plot, threshold, style))?;
    let ((left, top), count) = (area.get_base_pixel(), bars[bars.len() - 1].series as i32);
    for series in bars.chunk_by(|a, b| a.series == b.series) {
        // Series stand a little apart, so that their bars do not hide each other.
        let (colour, aside) = (style.series(series[0].series), (2 * series[0].series as i32 - count) * style.px(2.0));
        let pixel = |bar: &Bar, value: f64| {
            let (x, y) = plot.backend_coord(&(bar.place, value.max(y.range.start)));
            (x - left + aside, y - top)
        };
        if !matches!(x.spacing, Spacing::Named(_)) {
            area.draw(&PathElement::new(
                series.iter().map(|bar| pixel(bar, bar.mean)).collect::<Vec<_>>(),
                style.line(colour, 2.0),
            ))?;
        }
        for bar in series {
            let ([(x, low), (_, high)], cap) = (bar.interval.map(|end| pixel(bar, end)), style.px(3.0));
            for line in [[(x, low), (x, high)], [(x - cap, low), (x + cap, low)], [(x - cap, high), (x + cap, high)]] {
                area.draw(&PathElement::new(line, style.line(colour, 1.0)))?;
            }
            if bar.infeasible > 0 {
                area.draw(&Circle::new(pixel(bar, bar.mean), style.px(4.0), style.paper().filled()))?;
                area.draw(&Circle::new(pixel(bar, bar.mean), style.px(4.0), style.line(colour, 1.0)))?;
            } else {
                area.draw(&Circle::new(pixel(bar, bar.mean), style.px(4.0), colour.filled()))?;
            }
        }
        style.mark(series.iter().map(|bar| {
            let ((x, y), [low, high]) = (pixel(bar, bar.mean), bar.interval.map(|end| significant(end, 4)));
            let mark =
                (bar.settings.iter().fold(Mark::at((x + left, y + top)), |mark, (name, value)| mark.fact(name, value)))
                    .fact(&format!("mean {metric}"), significant(bar.mean, 4))
                    .fact("95% interval", format!("{low} to {high}"));
            let mark = if bar.infeasible > 0 { mark.fact("infeasible runs", bar.infeasible) } else { mark };
            mark.selecting(bar.settings.iter().map(|(name, value)| Condition::values(name, vec![value.clone()])))
        }));
    }
    Ok(())
}
