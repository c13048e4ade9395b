//! The charts of the slower analyses. One that had too little data has no chart, and its section says why.

use super::{Chart, Drawn, Style, boxes, classes, clusters, importance, lasso, violins};
use crate::analysis::Analysis;
use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingBackend};

pub(super) fn charts(analysis: &Analysis) -> Vec<Chart> {
    let mut charts = Vec::new();
    charts.extend(analysis.importance.iter().filter(|own| !own.parameters.is_empty()).map(|_| Chart::Importance));
    charts.extend((analysis.boxes.len() > 1).then_some(Chart::Boxes));
    charts.extend(analysis.classes.iter().filter(|own| !own.components.is_empty()).map(|_| Chart::Classes));
    if let Some((front, found)) = analysis.front.as_ref().zip(analysis.clusters.as_ref())
        && !found.clusters.is_empty()
    {
        charts.push(Chart::Clusters);
        let fitted = (0..front.objectives.len()).filter(|objective| !lasso::terms(found, *objective).is_empty());
        charts.extend(fitted.map(|objective| Chart::Lasso { objective }));
        charts.extend((!found.violins.is_empty()).then_some(Chart::Violins));
        charts.extend((0..found.colourings.len()).map(|colouring| Chart::Setting { colouring }));
    }
    charts
}

pub(super) fn draw<B: DrawingBackend>(
    chart: Chart,
    area: &DrawingArea<B, Shift>,
    analysis: &Analysis,
    style: &Style,
) -> Drawn<B> {
    if !charts(analysis).contains(&chart) {
        return super::axes::message(area, "There is too little data.", style);
    }
    match (chart, analysis.front.as_ref().zip(analysis.clusters.as_ref())) {
        (Chart::Importance, _) => analysis.importance.iter().try_for_each(|own| importance::draw(area, own, style)),
        (Chart::Boxes, _) => {
            analysis.discovery.iter().try_for_each(|own| boxes::draw(area, &analysis.boxes, own, style))
        }
        (Chart::Classes, _) => analysis.classes.iter().try_for_each(|own| classes::draw(area, own, style)),
        (Chart::Clusters, Some((front, found))) => clusters::draw(area, front, found, style),
        (Chart::Lasso { objective }, Some((front, found))) => lasso::draw(area, front, found, objective, style),
        (Chart::Violins, Some((_, found))) => violins::draw(area, found, style),
        (Chart::Setting { colouring }, Some((front, found))) => {
            clusters::draw_colouring(area, front, &found.points, &found.colourings[colouring], style)
        }
        _ => Ok(()),
    }
}
