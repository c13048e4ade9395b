//! Any column against any other, with a dot for each row. Rows without a value stand in a strip beside that axis.

use super::axes::{self, Axis, Spacing};
use super::brush::{Grain, Side};
use super::layout::Pad;
use super::shading::{self, Shading};
use super::{Drawn, Mark, Style, threshold};
use crate::explore::{Dimension, Dot, Ruler, Scatter, Verdict};
use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::space::Scale;
use crate::tuples::EMPTY;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// In CSS pixels: the strip at the right for rows without a value across, and that on top for those without one up.
const STRIPS: [f64; 2] = [44.0, 26.0];

/// A column along an axis.
struct Along<'a> {
    dimension: &'a Dimension,
    axis: Axis,
    side: Side,
    /// The threshold, if it has a line on this axis.
    line: Option<f64>,
    /// The name of its strip, if it needs one.
    strip: Option<&'static str>,
}

impl<'a> Along<'a> {
    fn of(dimension: &'a Dimension, scatter: &Scatter) -> Along<'a> {
        let Dimension { column, ruler, steps, names, jitter, cells } = dimension;
        let unplaced = || (0..cells.len()).filter(|dot| dimension.share(*dot).is_none());
        let strip =
            unplaced().next().map(|_| if unplaced().all(|dot| cells[dot].is_none()) { "empty" } else { "other" });
        let Ruler::Numbers { min, max, scale } = *ruler else {
            let range = -0.5..names.len().max(1) as f64 - 0.5;
            let names = if names.is_empty() { vec![String::new()] } else { names.clone() };
            let axis = Axis { label: column.clone(), range, spacing: Spacing::Named(names) };
            let side = Side { ruler: ruler.clone(), jitter: *jitter, ..axis.side(column, Grain::Whole) };
            return Along { dimension, axis, side, line: None, strip };
        };
        let line =
            scatter.threshold.filter(|own| *column == scatter.objective.metric && (scale != Scale::Log || *own > 0.0));
        let line = threshold::if_near(line, [min, max].into_iter());
        let ends: Vec<f64> = [min, max].into_iter().chain(line).collect();
        let mut axis = Axis::spanning(column, &ends, scale == Scale::Log);
        if axis.spacing == Spacing::Linear {
            // Dots at zero need room too.
            axis.range.start = axis.range.start.min((min - (max * 0.03 - min * 0.03)).max(f64::MIN));
            if column == "generation" {
                axis.spacing = Spacing::Whole;
            }
        }
        let grain = match steps.is_empty() {
            true if axis.spacing == Spacing::Whole => Grain::Whole,
            true => Grain::among(cells.iter().flatten().filter_map(|cell| cell.as_number())),
            // A result's numbers are too long to name in a condition.
            false if *jitter == 0.0 => Grain::Among(steps.clone()),
            false => Grain::Only(steps.clone()),
        };
        let [from, to] = [min, max].map(|end| axis.ruler().share(&end.into()).unwrap_or_default());
        let side = Side { jitter: jitter * (to - from), ..axis.side(column, grain) };
        Along { dimension, axis, side, line, strip }
    }

    /// A dot's pixel between the ends of the axis, or else of the strip. `aside` runs from -1 to 1.
    fn pixel(&self, dot: usize, aside: f64, ends: [[i32; 2]; 2]) -> i32 {
        let share = self.dimension.cells[dot].as_ref().and_then(|cell| self.side.ruler.share(cell));
        let (share, [start, end]) = match share {
            Some(share) => (share + aside * self.side.jitter, ends[0]),
            None => (0.5 + aside * 0.3, ends[1]),
        };
        start + (share * f64::from(end - start)).round() as i32
    }

    /// What a drag selects along the axis, and in the strip unless that has words too.
    fn sides(&self) -> [Option<Side>; 2] {
        let empty = || Side { ruler: Ruler::Levels(vec![EMPTY.into()]), jitter: 0.5, ..self.side.clone() };
        [Some(self.side.clone()), (self.strip == Some("empty")).then(empty)]
    }
}

/// Fills `area` with a dot for each row of the plot. Those outside the selection are grey.
pub fn draw_scatter<B: DrawingBackend>(area: &DrawingArea<B, Shift>, scatter: &Scatter, style: &Style) -> Drawn<B> {
    area.fill(&style.paper())?;
    if scatter.dots.is_empty() {
        return axes::message(area, "There are no rows.", style);
    }
    let [x, y] = [&scatter.across, &scatter.up].map(|dimension| Along::of(dimension, scatter));
    let shading = Shading::of(scatter, style);
    let below_key = shading.draw_key(area, scatter, x.line.or(y.line).is_some(), style)?;
    let [wide, high] = [(&x, STRIPS[0]), (&y, STRIPS[1])].map(|(own, size)| own.strip.map_or(0, |_| style.px(size)));
    let framed = below_key.margin(high, 0, 0, wide);
    let plot = axes::frame(&framed, &x.axis, &y.axis, style)?;

    // Places are counted from the whole chart's corner, as the marks' are.
    let ((xs, ys), gap, base) = (plot.plotting_area().get_pixel_range(), style.px(6.0), area.get_base_pixel());
    let local = |(x, y): (i32, i32)| (x - base.0, y - base.1);
    let across = [[xs.start, xs.end - 1], [xs.end + gap, xs.end + wide]];
    let up = [[ys.end - 1, ys.start], [ys.start - gap, ys.start - high]];
    let strips = [
        (
            x.strip,
            [(across[1][0], ys.start - high), (across[1][1], ys.end)],
            (xs.end + (gap + wide) / 2, ys.end + 2 * gap),
            HPos::Center,
        ),
        (
            y.strip,
            [(xs.start, up[1][1]), (xs.end + wide, up[1][0])],
            (xs.start - gap / 2, ys.start - (gap + high) / 2),
            HPos::Right,
        ),
    ];
    for (name, corners, label, side) in strips {
        let Some(name) = name else { continue };
        area.draw(&Rectangle::new(corners.map(local), style.grid().mix(0.6).filled()))?;
        area.draw(&Text::new(name, local(label), axes::anchored(style, style.ink(), side)))?;
    }
    for (along_x, [left, right]) in x.sides().into_iter().zip(across) {
        for (along_y, [bottom, top]) in y.sides().into_iter().zip(up) {
            if along_x.is_some() && along_y.is_some() {
                style.pad(Pad { area: [left, top, right, bottom], sides: [along_x.clone(), along_y] });
            }
        }
    }

    let place = |(index, dot): (usize, &Dot)| {
        // Each row has its own jitter, whichever others are drawn.
        let seed = (u64::from(dot.row.generation) << 32 | u64::from(dot.row.individual)) ^ (dot.file as u64) << 56;
        let mut stream = Stream::new(seed, "jitter");
        (x.pixel(index, stream.uniform(-1.0, 1.0), across), y.pixel(index, stream.uniform(-1.0, 1.0), up))
    };
    let places: Vec<(i32, i32)> = scatter.dots.iter().enumerate().map(place).collect();
    draw_dots(area, scatter, &shading, &places, style)?;
    if let Some(line) = x.line {
        let at = plot.backend_coord(&(line, y.axis.range.start)).0;
        threshold::draw_line(area, [(at, ys.start), (at, ys.end)], style)?;
    }
    if let Some(line) = y.line {
        let at = plot.backend_coord(&(x.axis.range.start, line)).1;
        threshold::draw_line(area, [(xs.start, at), (xs.end, at)], style)?;
    }
    mark(scatter, &places, style);
    area.present()
}

/// The selection goes on top, and within it the rarer verdicts.
fn draw_dots<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    scatter: &Scatter,
    shading: &Shading<'_>,
    places: &[(i32, i32)],
    style: &Style,
) -> Drawn<B> {
    let (dots, (left, top)) = (&scatter.dots, area.get_base_pixel());
    let count = |dot: usize| scatter.counts[dots[dot].verdict as usize];
    let mut order: Vec<usize> = (0..dots.len()).collect();
    order.shared_sort_by(|a, b| dots[*a].is_selected.cmp(&dots[*b].is_selected).then(count(*b).cmp(&count(*a))));
    let is_narrow = (area.dim_in_pixel().0 as i32) < style.px(500.0);
    let usual = match dots.len() * if is_narrow { 2 } else { 1 } {
        ..300 => 4.0,
        300..1500 => 3.0,
        _ => 2.0,
    };
    for dot in order {
        // The rows of a rare verdict stay large in a crowd.
        let radius = if count(dot) < 100 && 10 * count(dot) < dots.len() { 4.0 } else { usual };
        let colour = match dots[dot].is_selected {
            true => shading.colour(scatter, dot, style).unwrap_or(style.ink()).mix(0.8),
            false => style.muted().mix(0.25),
        };
        let place = (places[dot].0 - left, places[dot].1 - top);
        shading::shape(dots[dot].verdict).draw(area, place, style.px(radius), colour, style)?;
    }
    Ok(())
}

/// The selected dots first, from left to right, which is the order of the arrow keys and of the table.
fn mark(scatter: &Scatter, places: &[(i32, i32)], style: &Style) {
    let dots = &scatter.dots;
    let mut order: Vec<usize> = (0..dots.len()).collect();
    order.shared_sort_by(|a, b| dots[*b].is_selected.cmp(&dots[*a].is_selected).then(places[*a].cmp(&places[*b])));
    let mut columns = vec![&scatter.across];
    for other in [&scatter.up].into_iter().chain(&scatter.colour) {
        if columns.iter().all(|own| own.column != other.column) {
            columns.push(other);
        }
    }
    let is_narrowed = dots.iter().any(|dot| !dot.is_selected);
    style.mark(order.into_iter().map(|index| {
        let dot = &dots[index];
        let mut mark = Mark::at(places[index]).of_row(dot.file, dot.row).fact("row", dot.row);
        mark = columns.iter().fold(mark, |mark, own| mark.fact(&own.column, own.text(index)));
        if scatter.threshold.is_some() || dot.verdict != Verdict::Holds {
            mark = mark.fact("outcome", shading::in_words(dot.verdict, scatter));
        }
        if is_narrowed { mark.fact("selected", if dot.is_selected { "yes" } else { "no" }) } else { mark }
    }));
}
