//! The charts of an analysis and of failure modes, on any plotters back end: a canvas in the site, SVG in a report.

mod axes;
mod boundary;
mod boxes;
mod breeding;
mod brush;
mod classes;
mod clusters;
mod course;
mod cut_sets;
mod differential;
mod dynamics;
mod front;
mod histogram;
mod importance;
mod key;
mod labels;
mod lasso;
mod layout;
mod marks;
mod modes;
mod parallel;
mod parts;
mod risk;
mod rows;
mod scatter;
mod series;
mod shading;
mod style;
mod sweep;
#[cfg(test)]
mod tests;
mod threshold;
mod violins;

pub use modes::{ModeChart, ModeDrawing, ModeFigure};
pub use risk::RiskChart;
pub use scatter::draw_scatter;
pub use series::{draw_series, draw_series_against};
pub use style::Style;
pub use {breeding::draw_breeding, breeding::draw_race, layout::Layout, marks::Mark, parallel::draw_parallel};

use crate::analysis::{Analysis, Part};
use crate::study::Direction;
use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingAreaErrorKind, DrawingBackend};

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// One of the charts of an [`Analysis`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chart {
    /// D for each parameter and value.
    Differential,
    /// The objective's mean by generation.
    Mean,
    /// Its standard deviation by generation.
    Deviation,
    /// Its maximum by generation, or its minimum where the search sought that.
    Best,
    /// Its distribution over all rows.
    Histogram,
    /// The trade-off between the first two objectives.
    Front,
    /// The hypervolume by generation.
    Hypervolume,
    /// A sweep's means, with their intervals.
    Sweep {
        /// The position among the sweep's metrics.
        metric: usize,
        /// Whether its axis is logarithmic.
        log: bool,
    },
    /// Each parameter's mutual information with the objective.
    Importance,
    /// PRIM's peeling trajectory.
    Boxes,
    /// The classes of failing scenarios, on their first two principal components.
    Classes,
    /// The front, coloured by cluster.
    Clusters,
    /// Lasso's coefficients in each cluster.
    Lasso {
        /// The position among the front's objectives.
        objective: usize,
    },
    /// How the numeric parameters are spread over the front.
    Violins,
    /// The front, coloured by one parameter.
    Setting {
        /// The position among the clusters' colourings.
        colouring: usize,
    },
    /// The best result so far against runs, for a search on a budget.
    BestSoFar,
    /// Each parameter's share of the effect, for the same.
    Effects,
}

impl Chart {
    /// The charts that suit an analysis, in the order to show them.
    pub fn of(analysis: &Analysis) -> Vec<Chart> {
        [Chart::overview(analysis), parts::charts(analysis)].concat()
    }

    fn overview(analysis: &Analysis) -> Vec<Chart> {
        if let Some(sweep) = &analysis.sweep {
            let charts = |metric: usize| {
                let is_positive = sweep
                    .combinations
                    .iter()
                    .filter_map(|own| own.results[metric])
                    .any(|result| result.moments.mean > 0.0);
                [false, true]
                    .into_iter()
                    .filter(move |log| !log || is_positive)
                    .map(move |log| Chart::Sweep { metric, log })
            };
            return (0..sweep.shown).flat_map(charts).collect();
        }
        if let Some(course) = &analysis.course {
            let mut charts =
                if analysis.front.is_some() { vec![Chart::Front, Chart::Hypervolume] } else { vec![Chart::BestSoFar] };
            charts.extend((!course.effects.shares.is_empty()).then_some(Chart::Effects));
            charts.push(Chart::Histogram);
            return charts;
        }
        let mut charts = match analysis.front {
            Some(_) => vec![Chart::Front, Chart::Hypervolume, Chart::Histogram, Chart::Differential],
            None => vec![Chart::Differential, Chart::Mean, Chart::Deviation, Chart::Best, Chart::Histogram],
        };
        if analysis.dynamics.iter().all(|file| file.generations.len() < 2) {
            charts.retain(|chart| !matches!(chart, Chart::Mean | Chart::Deviation | Chart::Best | Chart::Hypervolume));
        }
        charts
    }

    /// Whether it needs twice the width of the others, and more height.
    pub fn is_large(self) -> bool {
        use Chart::*;
        matches!(
            self,
            BestSoFar | Differential | Front | Sweep { .. } | Importance | Boxes | Classes | Clusters | Violins
        )
    }

    /// Whether it has rows of panels, and so needs more height still.
    fn is_tall(self, analysis: &Analysis) -> bool {
        matches!(self, Chart::Sweep { .. }) && analysis.sweep.as_ref().is_some_and(|sweep| sweep.parameters.len() > 2)
    }

    /// How high to draw it, in CSS pixels.
    pub fn height(self, analysis: &Analysis) -> u32 {
        match (self, &analysis.importance, &analysis.clusters) {
            (Chart::Importance, Some(found), _) => importance::height(found),
            (Chart::Lasso { .. }, _, Some(found)) => lasso::height(found),
            (Chart::Violins, _, Some(found)) => violins::height(found),
            (Chart::Boxes | Chart::Clusters | Chart::BestSoFar, ..) => 400,
            (Chart::Effects, ..) => analysis.course.as_ref().map_or(280, |own| course::effects_height(&own.effects)),
            _ if self.is_tall(analysis) => 680,
            _ if self.is_large() => 480,
            _ => 280,
        }
    }

    /// The topic of the [`Part`] that it shows, or else `overview`.
    pub fn topic(self) -> &'static str {
        match self {
            Chart::Importance => Part::Importance.topic(),
            Chart::Boxes => Part::Boxes.topic(),
            Chart::Classes => Part::Classes.topic(),
            Chart::Clusters | Chart::Lasso { .. } | Chart::Violins | Chart::Setting { .. } => Part::Clusters.topic(),
            _ => "overview",
        }
    }

    /// A name that no other chart of the analysis has.
    pub fn id(self) -> String {
        match self {
            Chart::Sweep { metric, log } => format!("sweep-{metric}{}", if log { "-log" } else { "" }),
            Chart::Lasso { objective } => format!("lasso-{objective}"),
            Chart::Setting { colouring } => format!("setting-{colouring}"),
            other => format!("{other:?}").to_lowercase(),
        }
    }

    /// A heading. It is not drawn, so that a page can hold it as text.
    pub fn title(self, analysis: &Analysis) -> String {
        let metric = &analysis.objective.metric;
        match self {
            Chart::Differential => format!("Differential probability for {metric}"),
            Chart::Mean => format!("Mean {metric} by generation"),
            Chart::Deviation => format!("Standard deviation of {metric} by generation"),
            Chart::Best => format!("{} {metric} by generation", extreme(analysis)),
            Chart::Front if analysis.front.as_ref().is_some_and(|front| front.objectives.len() > 2) => {
                "Pareto front, in the first two objectives".into()
            }
            Chart::Front => "Pareto front".into(),
            Chart::Sweep { metric, log } => {
                let name =
                    analysis.sweep.as_ref().and_then(|sweep| sweep.metrics.get(metric)).map_or("", String::as_str);
                let by = analysis.sweep.as_ref().map(sweep::by).unwrap_or_default();
                format!("Mean {name}{by}{}", if log { ", log scale" } else { "" })
            }
            Chart::BestSoFar => format!("{} {metric} so far, against runs", extreme(analysis)),
            Chart::Effects => format!("Parameters that matter to {metric}"),
            Chart::Hypervolume if analysis.course.is_some() => "Hypervolume against runs".into(),
            Chart::Hypervolume => "Hypervolume by generation".into(),
            Chart::Histogram => format!("Distribution of {metric}"),
            Chart::Importance => format!("What each parameter tells about {metric}"),
            Chart::Boxes => format!("PRIM boxes around {}", analysis.failing_rule()),
            Chart::Classes => format!("Scenarios with {}, by class", analysis.failing_rule()),
            Chart::Clusters => "The front, by cluster".into(),
            Chart::Lasso { objective } => {
                let objective = analysis.front.as_ref().and_then(|front| front.objectives.get(objective));
                format!("What moves {} in each cluster", objective.map_or("", |own| &own.metric))
            }
            Chart::Violins => "Settings on the front".into(),
            Chart::Setting { colouring } => {
                let colouring = analysis.clusters.as_ref().and_then(|found| found.colourings.get(colouring));
                format!("The front, by {}", colouring.map_or("", |own| &own.parameter))
            }
        }
    }

    /// How to read it, in a line.
    pub fn reading_aid(self) -> &'static str {
        match self {
            Chart::Differential => {
                "D is a setting's share of the high rows less its share of the low rows. Outliers are labelled."
            }
            Chart::Mean => "It settles as the search converges, and jumps at a reboot.",
            Chart::Deviation => "A low deviation means that the population's outcomes are alike.",
            Chart::Best => "Once this is flat, more generations are finding nothing further.",
            Chart::BestSoFar => {
                "A line that is still moving at the end calls for a larger budget. Far-off runs are not drawn."
            }
            Chart::Effects => {
                "From a fit to the runs, and only where the search looked. Explain proves a cause by experiment."
            }
            Chart::Front => "Each dot is a run. Along the front, no objective can gain unless another loses.",
            Chart::Hypervolume => "The volume that the rows so far dominate. It grows with the front.",
            Chart::Sweep { log: false, .. } => "Bars are 95% confidence intervals of the means.",
            Chart::Sweep { log: true, .. } => {
                "Means of zero or less are left out, and an interval that reaches zero runs to the axis."
            }
            Chart::Histogram => "A good search spends its runs at the end that it seeks.",
            Chart::Importance => "The leading parameters, each taken alone. The effect need not be a straight line.",
            Chart::Boxes => {
                "Each dot is a box of settings, coloured by how many parameters it limits. Top right is best."
            }
            Chart::Classes => "Each dot is a failing scenario. Those with like settings lie close together.",
            Chart::Clusters => "DBSCAN parts the front at its gaps. Grey rows are too sparse to be in a cluster.",
            Chart::Lasso { .. } => "Lasso's largest coefficients, in up to six clusters.",
            Chart::Violins => {
                "Thick where the front's rows are, within the range tried. Lines span the middle half; dots are medians."
            }
            Chart::Setting { .. } => "A colour that keeps to one stretch is a setting for that trade-off.",
        }
    }

    /// A sweep's means count infeasible runs too.
    fn has_results(self, analysis: &Analysis) -> bool {
        analysis.overall.is_some() || (analysis.infeasible > 0 && matches!(self, Chart::Sweep { .. }))
    }

    /// Fills `area` with the chart, or with the reason that there is none.
    pub fn draw<B: DrawingBackend>(self, area: &DrawingArea<B, Shift>, analysis: &Analysis, style: &Style) -> Drawn<B> {
        area.fill(&style.paper())?;
        match self {
            _ if !self.has_results(analysis) => axes::message(area, analysis.no_results_in_words(), style),
            Chart::Differential => differential::draw(area, &analysis.differential, style),
            Chart::Mean => dynamics::draw(area, analysis, "mean", |moments, _| moments.mean, analysis.threshold, style),
            Chart::Deviation => {
                dynamics::draw(area, analysis, "standard deviation", |moments, _| moments.deviation, None, style)
            }
            Chart::Best => {
                let best = |moments: &crate::analysis::Moments, way| {
                    if way == Direction::Max { moments.max } else { moments.min }
                };
                dynamics::draw(area, analysis, &extreme(analysis).to_lowercase(), best, analysis.threshold, style)
            }
            Chart::Front => analysis.front.iter().try_for_each(|front| front::draw(area, front, style)),
            Chart::Hypervolume => {
                let step = if analysis.course.is_some() { "run" } else { "generation" };
                analysis.front.iter().try_for_each(|front| front::draw_hypervolume(area, front, step, style))
            }
            Chart::BestSoFar => {
                analysis.course.iter().try_for_each(|own| course::draw_best_so_far(area, analysis, own, style))
            }
            Chart::Effects => {
                analysis.course.iter().try_for_each(|own| course::draw_effects(area, &own.effects, style))
            }
            Chart::Sweep { metric, log } => (analysis.sweep.iter().filter(|sweep| metric < sweep.metrics.len()))
                .try_for_each(|sweep| {
                    let threshold = analysis.threshold.filter(|_| sweep.metrics[metric] == analysis.objective.metric);
                    sweep::draw(area, sweep, metric, log, threshold, style)
                }),
            Chart::Histogram => histogram::draw(area, analysis, style),
            of_part => parts::draw(of_part, area, analysis, style),
        }?;
        area.present()
    }
}

fn extreme(analysis: &Analysis) -> &'static str {
    let all_seek = |direction| analysis.dynamics.iter().all(|file| file.direction == direction);
    match (all_seek(Direction::Max), all_seek(Direction::Min)) {
        (true, _) => "Maximum",
        (_, true) => "Minimum",
        _ => "Most extreme",
    }
}
