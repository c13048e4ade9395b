//! Parallel coordinates, with a histogram of the whole selection beside each axis.

use super::axes::{self, Axis, Spacing};
use super::brush::{Grain, Side};
use super::layout::Pad;
use super::{Drawn, Mark, Style, key};
use crate::explore::{Parallel, Ruler, Upright};
use crate::sorting::SharedSort;
use crate::space::{Scale, Value};
use crate::study::Direction;
use crate::text::{counted, grouped};
use crate::tuples::Condition;
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// In CSS pixels.
const KEY_WIDTH: f64 = 330.0;

/// Fills `area` with an axis for each column and a line for each sampled row.
pub fn draw_parallel<B: DrawingBackend>(area: &DrawingArea<B, Shift>, parallel: &Parallel, style: &Style) -> Drawn<B> {
    area.fill(&style.paper())?;
    if parallel.axes.is_empty() {
        return axes::message(area, "Choose some columns.", style);
    }
    // The key keeps its size, or the axes would move under a drag. It also fits a phone, where the rest scrolls.
    let corner = area.margin(0, 0, 0, (area.dim_in_pixel().0 as i32 - style.px(KEY_WIDTH)).max(0));
    let ends = if parallel.direction == Direction::Max { ["low", "high"] } else { ["high", "low"] };
    let corner =
        key::draw_ramp(&corner, (&parallel.objective, ends.map(String::from)), &|share| style.ramp(share), style)?;
    let lines = parallel.heat.len() - parallel.unselected;
    let mut bars = counted(parallel.selected_rows as u64, "selected row");
    if lines < parallel.selected_rows {
        bars += &format!(", {} as lines", grouped(lines as u64));
    }
    axes::legend(&corner, &[(bars, style.high())], style)?;
    let area = area.margin(2 * style.px(key::ROW), 0, 0, 0);

    let ((width, height), (left, base)) = (area.dim_in_pixel(), area.get_base_pixel());
    let step = width as i32 / parallel.axes.len() as i32;
    let (top, bottom) = (style.px(58.0), height as i32 - style.px(30.0));
    let x = |axis: usize| step * axis as i32 + step * 3 / 5;
    let y = |share: f64| bottom - (share * f64::from(bottom - top)).round() as i32;
    let missing = bottom + style.px(18.0);

    let mut order: Vec<usize> = (0..parallel.heat.len()).collect();
    order[parallel.unselected..].shared_sort_by(|a, b| parallel.heat[*a].total_cmp(&parallel.heat[*b]));
    let opacity = (6.0 / (lines as f64).sqrt()).clamp(0.35, 0.8);
    for line in order {
        let points = parallel.axes.iter().map(|axis| axis.shares[line].map_or(missing, |share| y(share.into())));
        let colour = match line < parallel.unselected {
            true => style.muted().mix(0.12),
            false => style.ramp(parallel.heat[line].into()).mix(opacity),
        };
        let points: Vec<(i32, i32)> = points.enumerate().map(|(axis, y)| (x(axis), y)).collect();
        area.draw(&PathElement::new(points, colour.stroke_width(style.px(1.0) as u32)))?;
    }

    for (index, axis) in parallel.axes.iter().enumerate() {
        let (x, reach) = (x(index), style.px(22.0).min(step / 4));
        let (most, bars) = (axis.counts.iter().copied().max().unwrap_or(0).max(1), bars_of(axis));
        let half = ((bottom - top) / bars.len().max(1) as i32 / 2).clamp(1, style.px(6.0));
        for ((middle, condition), count) in bars.into_iter().zip(&axis.counts).filter(|(_, count)| **count > 0) {
            let length = (f64::from(reach) * f64::from(*count) / f64::from(most)).ceil() as i32;
            let [upper, lower] = [y(middle) - half, y(middle) + half];
            area.draw(&Rectangle::new([(x, upper), (x + length, lower)], style.high().mix(0.85).filled()))?;
            let mark = Mark::over((left + x, base + upper), (left + x + reach, base + lower));
            style.mark([mark.fact("where", &condition).fact("rows", grouped((*count).into())).selecting([condition])]);
        }
        area.draw(&PathElement::new([(x, top), (x, bottom)], style.line(style.ink(), 1.0)))?;

        let mut labels: Vec<(i32, String)> = ticks(&axis.ruler, (bottom - top) / style.px(16.0))
            .into_iter()
            .map(|(share, text)| (y(share), text))
            .collect();
        labels.extend(axis.shares.contains(&None).then(|| (missing, "empty".into())));
        for (y, text) in labels {
            // A label may reach back as far as the bars of the axis before.
            let room = if index == 0 { x } else { (step - reach).max(step * 3 / 5) };
            let text = style.fit(&text, room - style.px(4.0));
            let (right, half) = (x - style.px(3.0), style.px(7.0));
            let behind = [(right - style.text_width(&text) - style.px(2.0), y - half), (right, y + half)];
            area.draw(&Rectangle::new(behind, style.paper().mix(0.8).filled()))?;
            area.draw(&Text::new(text, (right - style.px(1.0), y), axes::anchored(style, style.ink(), HPos::Right)))?;
        }
        let title = wrapped(&style.with_unit(&axis.column), step - style.px(6.0), style);
        for (row, text) in (1..).zip(title.into_iter().rev()) {
            let middle = (step * index as i32 + step / 2, top - style.px(3.0) - row * style.px(15.0));
            area.draw(&Text::new(text, middle, axes::anchored(style, style.ink(), HPos::Center)))?;
        }
        let grain = match axis.steps.is_empty() {
            true if axis.column == "generation" => Grain::Whole,
            true => Grain::among(axis.shares.iter().filter_map(|share| axis.ruler.number_at((*share)?.into()))),
            false => Grain::Only(axis.steps.clone()),
        };
        let side = Side { column: axis.column.clone(), ruler: axis.ruler.clone(), grain, jitter: axis.fan };
        let sides = [None, Some(side)];
        style.pad(Pad { area: [left + x - reach, base + top, left + x + reach, base + bottom], sides });
    }
    area.present()
}

/// The share of the axis at the middle of each bar, and the rows that it holds.
fn bars_of(axis: &Upright) -> Vec<(f64, Condition)> {
    let share = |value: &Value| axis.ruler.share(value).unwrap_or_default();
    if let Ruler::Levels(levels) = &axis.ruler {
        return levels
            .iter()
            .map(|level| (share(level), Condition::values(&axis.column, vec![level.clone()])))
            .collect();
    }
    let bar = |[least, greatest]: &[f64; 2]| {
        let middle = share(&(*least).into()).midpoint(share(&(*greatest).into()));
        (middle, Condition::between(&axis.column, *least, *greatest))
    };
    axis.bins.iter().map(bar).collect()
}

fn ticks(ruler: &Ruler, room: i32) -> Vec<(f64, String)> {
    match ruler {
        Ruler::Levels(levels) => {
            let shown = levels.iter().step_by(levels.len().div_ceil(room.max(1) as usize).max(1));
            let text = |level: &Value| level.as_number().map_or_else(|| level.to_string(), crate::text::rounded);
            shown.filter_map(|level| Some((ruler.share(level)?, text(level)))).collect()
        }
        Ruler::Numbers { min, max, scale } => {
            let spacing = if *scale == Scale::Log { Spacing::Logarithmic } else { Spacing::Linear };
            let axis = Axis { label: String::new(), range: *min..*max, spacing };
            let ticks = axis.ticks((room / 2).max(3) as usize).into_iter();
            ticks.filter_map(|tick| Some((ruler.share(&tick.into())?, axis.format_ext(&tick)))).collect()
        }
    }
}

/// A name in up to three lines, broken where its words meet.
fn wrapped(name: &str, width: i32, style: &Style) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    for letter in name.chars() {
        match words.last_mut() {
            Some(word) if !(matches!(before, ' ' | '_' | '.') || before.is_lowercase() && letter.is_uppercase()) => {
                word.push(letter);
            }
            _ => words.push(letter.into()),
        }
        before = letter;
    }
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        let is_last = lines.len() == 3;
        match lines.last_mut() {
            Some(line) if is_last || style.text_width(&format!("{line}{word}")) <= width => *line += &word,
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| style.fit(line.trim_end(), width)).collect()
}
