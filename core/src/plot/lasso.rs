//! Figures 4b and 5 of Kell et al.: Lasso's coefficients for one objective, with a bar for each cluster.

use super::axes::{self, Axis, Spacing};
use super::clusters::{colour, conditions};
use super::rows::{self, AXIS_HEIGHT, Rows};
use super::style::COLOURS;
use super::{Drawn, Style};
use crate::analysis::{Clusters, Front, Regression};
use crate::sorting::SharedSort;
use crate::text::significant;
use plotters::coord::Shift;
use plotters::prelude::*;

const MOST_TERMS: usize = 10;
/// Of the longest bar.
const LEAST_VISIBLE: f64 = 0.005;

/// The first clusters that have a fit, each after its position.
fn fits(found: &Clusters, objective: usize) -> Vec<(usize, &Regression)> {
    let all = found.clusters.iter().enumerate().filter_map(|(group, own)| Some((group, own.fits.get(objective)?)));
    all.take(COLOURS).collect()
}

/// The terms with the largest coefficients in any of them.
pub(super) fn terms(found: &Clusters, objective: usize) -> Vec<&str> {
    let mut all: Vec<&(String, f64)> =
        fits(found, objective).into_iter().flat_map(|(_, fit)| &fit.coefficients).collect();
    all.shared_sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let (mut terms, largest) = (Vec::new(), all.first().map_or(0.0, |first| first.1.abs()));
    for (term, _) in all.into_iter().filter(|(_, size)| size.abs() >= largest * LEAST_VISIBLE) {
        if terms.len() < MOST_TERMS && !terms.contains(&term.as_str()) {
            terms.push(term.as_str());
        }
    }
    terms
}

/// The same for every objective, since their charts stand side by side.
pub(super) fn height(found: &Clusters) -> u32 {
    let objectives = found.clusters.iter().map(|own| own.fits.len()).max().unwrap_or(0);
    let rows = (0..objectives).map(|objective| terms(found, objective).len()).max().unwrap_or(0);
    AXIS_HEIGHT + 70 + (rows * (6 * fits(found, 0).len() + 8).max(24)) as u32
}

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    front: &Front,
    found: &Clusters,
    objective: usize,
    style: &Style,
) -> Drawn<B> {
    let (fits, mut terms) = (fits(found, objective), terms(found, objective));
    let Some(metric) = front.objectives.get(objective).map(|own| &own.metric) else { return Ok(()) };
    let entry = |(group, _): &(usize, _)| (found.clusters[*group].label.clone(), colour(found, *group, style));
    let area = axes::legend(area, &fits.iter().map(entry).collect::<Vec<_>>(), style)?;
    terms.truncate(rows::room(&area, 16.0, style));
    let ends = fits.iter().flat_map(|(_, fit)| &fit.coefficients).map(|(_, size)| *size).chain([0.0]);
    let axis = Axis { label: format!("change in {metric}"), range: axes::around(ends, 0.04), spacing: Spacing::Linear };
    let rows = Rows::frame(&area, &terms, axis, style)?;
    let thickness = ((rows.pitch - style.px(8.0)) / fits.len().max(1) as i32).clamp(1, style.px(16.0));
    for (row, term) in terms.iter().enumerate() {
        let below = rows.y(row) + rows.pitch / 2;
        area.draw(&PathElement::new([(rows.left, below), (rows.right, below)], style.line(style.grid(), 1.0)))?;
        for (slot, (group, fit)) in (0..).zip(&fits) {
            let Some((_, size)) = fit.coefficients.iter().find(|(own, _)| own == term) else { continue };
            let (top, cluster) =
                (rows.y(row) - thickness * fits.len() as i32 / 2 + slot * thickness, &found.clusters[*group]);
            let bar = [(rows.x(size.min(0.0)), top), (rows.x(size.max(0.0)), top + thickness)];
            area.draw(&Rectangle::new(bar, colour(found, *group, style).filled()))?;
            let mark = rows.mark(top + thickness / 2, thickness / 2).fact("term", term).fact("group", &cluster.label);
            let mark = mark.fact("coefficient", significant(*size, 4)).fact("R²", format!("{:.2}", fit.r_squared));
            style.mark([mark.selecting(conditions(front, cluster))]);
        }
    }
    Ok(())
}
