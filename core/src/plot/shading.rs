//! The colours and shapes of a scatter plot's dots, and their key.

use super::axes::tick_text;
use super::key::{self, Shape};
use super::style::COLOURS;
use super::{Style, threshold};
use crate::explore::{Dimension, Ruler, Scatter, Verdict};
use crate::space::Scale;
use crate::study::Direction;
use crate::text::{digits_apart, grouped, to_digits};
use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) fn shape(verdict: Verdict) -> Shape {
    match verdict {
        Verdict::Holds => Shape::Dot,
        Verdict::Fails => Shape::Triangle,
        Verdict::Infeasible => Shape::Ring,
        Verdict::NoResult => Shape::Cross,
    }
}

/// A verdict in words. Without a threshold, nothing may be said to hold.
pub(super) fn in_words(verdict: Verdict, scatter: &Scatter) -> &'static str {
    match verdict {
        Verdict::Holds if scatter.threshold.is_none() => "has a result",
        Verdict::Holds => "holds",
        Verdict::Fails => "fails",
        Verdict::Infeasible => "infeasible",
        Verdict::NoResult => "no result",
    }
}

/// What the colours show.
pub(super) enum Shading<'a> {
    Verdicts,
    /// A few levels, each with a colour and a name.
    Levels(&'a Dimension, Vec<RGBColor>),
    /// Numbers on a ramp.
    Ramp(&'a Dimension, Ruler),
    /// The objective, whose hue turns at the threshold. That lies at this share of the ruler.
    Judged(&'a Dimension, Ruler, f64),
}

impl<'a> Shading<'a> {
    pub(super) fn of(scatter: &'a Scatter, style: &Style) -> Shading<'a> {
        let Some(own) = &scatter.colour else { return Shading::Verdicts };
        let threshold = scatter.threshold.filter(|_| own.column == scatter.objective.metric);
        match (own.ruler.clone().continuous(), own.names.len()) {
            (Ruler::Levels(_), _) if threshold.is_some() => Shading::Verdicts,
            (Ruler::Levels(_), levels) => {
                Shading::Levels(own, (0..levels.min(COLOURS)).map(|level| style.series(level)).collect())
            }
            (_, levels @ 2..=COLOURS) => {
                Shading::Levels(own, (0..levels).map(|level| style.ramp(level as f64 / (levels - 1) as f64)).collect())
            }
            (ruler, _) => match threshold.and_then(|threshold| ruler.share(&threshold.into())) {
                Some(turn) => Shading::Judged(own, ruler, turn.clamp(-0.01, 1.01)),
                None => Shading::Ramp(own, ruler),
            },
        }
    }

    /// Nothing for a dot that has no place among the colours.
    pub(super) fn colour(&self, scatter: &Scatter, dot: usize, style: &Style) -> Option<RGBColor> {
        match self {
            Shading::Verdicts => Some(self.colour_of(scatter.dots[dot].verdict, style)),
            Shading::Levels(own, colours) => colours.get((own.share(dot)? * own.names.len() as f64) as usize).copied(),
            Shading::Ramp(own, ruler) | Shading::Judged(own, ruler, _) => {
                Some(self.colour_at(ruler.share(own.cells[dot].as_ref()?)?, scatter, style))
            }
        }
    }

    fn colour_at(&self, share: f64, scatter: &Scatter, style: &Style) -> RGBColor {
        let Shading::Judged(_, _, turn) = *self else { return style.ramp(share) };
        let fails = if scatter.objective.direction == Direction::Max { share > turn } else { share < turn };
        let reach = if share > turn { 1.0 - turn } else { turn };
        style.judged(fails, (share - turn).abs() / reach.max(f64::EPSILON))
    }

    /// Where the colours show something else, a verdict has only its shape.
    fn colour_of(&self, verdict: Verdict, style: &Style) -> RGBColor {
        match (self, verdict) {
            (Shading::Verdicts | Shading::Judged(..), Verdict::Holds) => style.low(),
            (Shading::Verdicts | Shading::Judged(..), Verdict::Fails) => style.high(),
            _ => style.ink(),
        }
    }

    /// Draws the key, and gives the area that is left below it.
    /// Its height does not depend on the selection, so the plot holds still under a drag.
    pub(super) fn draw_key<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        scatter: &Scatter,
        has_line: bool,
        style: &Style,
    ) -> Result<DrawingArea<B, Shift>, DrawingAreaErrorKind<B::ErrorType>> {
        let mut entries = Vec::new();
        let mut area = area.margin(0, 0, 0, 0);
        match self {
            Shading::Verdicts => {}
            Shading::Levels(own, colours) => {
                entries.push((format!("{}:", own.column), style.ink(), Shape::Nothing));
                entries.extend(own.names.iter().zip(colours).map(|(name, own)| (name.clone(), *own, Shape::Square)));
            }
            Shading::Ramp(own, ruler) | Shading::Judged(own, ruler, _) => {
                let ends = [0.0, 1.0].map(|end| ruler.number_at(end).unwrap_or_default());
                let texts = ends.map(|end| tick_text(to_digits(end, digits_apart(&ends))));
                let scale = if matches!(ruler, Ruler::Numbers { scale: Scale::Log, .. }) { " (log)" } else { "" };
                let name = format!("{}{scale}", own.column);
                area = key::draw_ramp(&area, (&name, texts), &|share| self.colour_at(share, scatter, style), style)?;
            }
        }
        if let Some(own) = &scatter.colour {
            let lacking = (0..scatter.dots.len()).filter(|dot| self.colour(scatter, *dot, style).is_none());
            let lacking: Vec<usize> = lacking.filter(|dot| scatter.dots[*dot].verdict != Verdict::NoResult).collect();
            let name = if lacking.iter().all(|dot| own.cells[*dot].is_none()) { "empty" } else { "other" };
            entries.extend(lacking.first().map(|_| (name.into(), style.ink(), Shape::Square)));
        }
        let area = key::draw(&area, &entries, style)?;

        let is_told = |verdict: &Verdict| match verdict {
            Verdict::Holds | Verdict::Fails => scatter.threshold.is_some(),
            _ => scatter.counts[*verdict as usize] > 0,
        };
        let entry = |verdict: Verdict| {
            let name = format!("{}: {}", in_words(verdict, scatter), grouped(scatter.counts[verdict as usize] as u64));
            (name, self.colour_of(verdict, style), shape(verdict))
        };
        let mut entries: Vec<_> = Verdict::ALL.into_iter().filter(is_told).map(entry).collect();
        entries.extend(
            scatter
                .threshold
                .map(|own| threshold::key_entry(own, style))
                .map(|(name, colour, dashes)| (name, colour, if has_line { dashes } else { Shape::Nothing })),
        );
        let sampled = format!("sampled from {} rows", grouped(scatter.rows() as u64));
        entries.extend(scatter.is_sampled().then(|| (sampled, style.ink(), Shape::Nothing)));
        key::draw(&area, &entries, style)
    }
}
