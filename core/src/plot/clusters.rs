//! Figures 4a and 7 to 10 of Kell et al.: the front, coloured by cluster or by one parameter.

use super::axes::{self, Axis, Plot};
use super::brush::Grain;
use super::front::{draw_staircase, radius};
use super::labels::Labels;
use super::{Drawn, Mark, Style};
use crate::analysis::{Cluster, Clusters, Colouring, Front, Member};
use crate::text::{grouped, significant};
use crate::tuples::{Allowed, Condition};
use plotters::coord::Shift;
use plotters::prelude::*;

/// More labels than this would hide the front.
const MOST_LABELS: usize = 12;

pub(super) fn colour(found: &Clusters, group: usize, style: &Style) -> RGBColor {
    if found.clusters[group].label == Cluster::NOISE { style.muted() } else { style.series(group) }
}

/// The rows within a cluster's ranges of the objectives. The noise is scattered, and has none.
pub(super) fn conditions(front: &Front, cluster: &Cluster) -> Vec<Condition> {
    let ranges = front.objectives.iter().zip(&cluster.ranges).filter(|_| cluster.label != Cluster::NOISE);
    ranges.map(|(objective, [min, max])| Condition::range(&objective.metric, *min, *max)).collect()
}

fn place(member: &Member) -> (f64, f64) {
    (member.point.values[0], member.point.values[1])
}

/// Draws the points. `look` gives the colour of the one at a position, and its value of `what`.
fn points<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, Shift>,
    front: &Front,
    members: &[Member],
    (what, look): (&str, &dyn Fn(usize) -> (RGBColor, String)),
    style: &Style,
) -> Result<Plot<'a, B>, DrawingAreaErrorKind<B::ErrorType>> {
    let name = |objective: usize| front.objectives[objective].metric.as_str();
    let [x, y] = [0, 1].map(|objective| {
        Axis::fitted(name(objective), &members.iter().map(|own| own.point.values[objective]).collect::<Vec<_>>())
    });
    let mut plot = axes::frame(area, &x, &y, style)?;
    let side = |objective: usize, axis: &Axis| {
        Some(axis.side(name(objective), Grain::among(members.iter().map(|own| own.point.values[objective]))))
    };
    axes::brushable_by(&plot, [side(0, &x), side(1, &y)], style);
    draw_staircase(&mut plot, front, style.muted(), style)?;
    let radius = style.px(radius(members.len()));
    let dot = |(index, own)| Circle::new(place(own), radius, look(index).0.filled());
    plot.draw_series(members.iter().enumerate().map(dot))?;
    style.mark(members.iter().enumerate().map(|(index, own)| {
        let mark = Mark::at(plot.backend_coord(&place(own))).of_row(own.point.file, own.point.row);
        let mark = mark.fact("row", own.point.row).fact(what, look(index).1);
        own.point.values.iter().enumerate().fold(mark, |mark, (o, value)| mark.fact(name(o), significant(*value, 5)))
    }));
    Ok(plot)
}

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    front: &Front,
    found: &Clusters,
    style: &Style,
) -> Drawn<B> {
    let look = |index: usize| {
        let group = found.points[index].group;
        (colour(found, group, style), found.clusters[group].label.clone())
    };
    let plot = points(area, front, &found.points, ("group", &look), style)?;
    let mut labels = Labels::over(&plot);
    labels.spare(found.points.iter().map(|own| plot.backend_coord(&place(own))));
    for (group, cluster) in found.clusters.iter().enumerate().take(MOST_LABELS) {
        let Some(middle) = found.points.iter().filter(|own| own.group == group).nth(cluster.rows / 2) else { continue };
        labels.draw(area, plot.backend_coord(&place(middle)), &cluster.label, colour(found, group, style), style)?;
        let mark = labels.mark().fact("group", &cluster.label).fact("rows", grouped(cluster.rows as u64));
        style.mark([mark.selecting(conditions(front, cluster))]);
    }
    Ok(())
}

pub(super) fn draw_colouring<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    front: &Front,
    members: &[Member],
    colouring: &Colouring,
    style: &Style,
) -> Drawn<B> {
    let count = colouring.levels.len();
    let entry = |(level, condition): (usize, &Condition)| {
        let name = match &condition.allowed {
            Allowed::Range(min, max) => {
                let digits = (3..17).find(|digits| significant(*min, *digits) != significant(*max, *digits));
                [min, max].map(|end| significant(*end, digits.unwrap_or(17))).join(" to ")
            }
            Allowed::Values(values) => values.iter().map(ToString::to_string).collect(),
        };
        (name, if colouring.ordered { style.ramp(level as f64 / (count - 1) as f64) } else { style.series(level) })
    };
    let mut entries: Vec<(String, RGBColor)> = colouring.levels.iter().enumerate().map(entry).collect();
    entries.extend(colouring.codes.contains(&(count as u16)).then(|| ("other or empty".into(), style.muted())));
    let area = axes::legend(area, &entries, style)?;
    let look = |index: usize| {
        let (name, colour) = &entries[usize::from(colouring.codes[index])];
        (*colour, name.clone())
    };
    points(&area, front, members, (&colouring.parameter, &look), style).map(drop)
}
