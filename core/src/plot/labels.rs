//! Labels that keep clear of each other, for the charts of fronts, classes, clusters and boxes.

use super::axes::{self, Plot};
use super::{Drawn, Style};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use std::ops::Range;

/// The labels on one plot. Pixels count from the whole chart's corner, as a mark's do.
pub(super) struct Labels {
    within: (Range<i32>, Range<i32>),
    taken: Vec<[(i32, i32); 2]>,
    spared: Vec<(i32, i32)>,
}

impl Labels {
    pub(super) fn over<B: DrawingBackend>(plot: &Plot<'_, B>) -> Labels {
        Labels { within: plot.plotting_area().get_pixel_range(), taken: Vec::new(), spared: Vec::new() }
    }

    /// Keeps labels off the square around a point.
    pub(super) fn avoid(&mut self, (x, y): (i32, i32), reach: i32) {
        self.taken.push([(x - reach, y - reach), (x + reach, y + reach)]);
    }

    /// Keeps labels off these points too, where that does not take them far.
    pub(super) fn spare(&mut self, points: impl Iterator<Item = (i32, i32)>) {
        self.spared.extend(points);
    }

    /// Draws a framed label at the nearest place to a point that is free.
    pub(super) fn draw<B: DrawingBackend>(
        &mut self,
        area: &DrawingArea<B, Shift>,
        (x, y): (i32, i32),
        text: &str,
        colour: RGBColor,
        style: &Style,
    ) -> Drawn<B> {
        let ((xs, ys), half, gap) = (&self.within, style.px(9.0), style.px(8.0));
        let width = style.text_width(text) + gap;
        let within = |left: i32| left.min(xs.end - width).max(xs.start + 1);
        let lefts = [x + gap, x - gap - width, x + 4 * gap, x - 4 * gap - width].map(within);
        let is_free = |(left, at): &(i32, i32)| {
            let is_clear = |[from, to]: &[(i32, i32); 2]| {
                at + half < from.1 || at - half > to.1 || *left > to.0 || left + width < from.0
            };
            (ys.start + half..ys.end - half).contains(at) && self.taken.iter().all(is_clear)
        };
        let cost = |(left, at): &(i32, i32)| {
            let (across, reach) = (left - gap / 2..left + width + gap / 2, half + gap / 2);
            let hidden = self.spared.iter().filter(|own| across.contains(&own.0) && (own.1 - at).abs() < reach);
            let end = x.clamp(*left, left + width);
            let is_crossed = |[from, to]: &&[(i32, i32); 2]| {
                let is_own = (from.0..=to.0).contains(&x) && (from.1..=to.1).contains(&y);
                !is_own && from.0 <= x.max(end) && x.min(end) <= to.0 && from.1 <= y.max(*at) && y.min(*at) <= to.1
            };
            let faults = hidden.take(4).count() + 5 * self.taken.iter().filter(is_crossed).count();
            (x - end).abs() + (at - y).abs() + faults as i32 * 8 * half
        };
        let heights = (1..24).flat_map(|steps| [y - steps * half, y + steps * half]);
        let places = heights.flat_map(|at| lefts.map(|left| (left, at)));
        let (left, at) = places.filter(is_free).min_by_key(cost).unwrap_or((lefts[0], y));
        let corners = [(left, at - half), (left + width, at + half)];
        self.taken.push(corners);
        let base = area.get_base_pixel();
        let local = |(x, y): (i32, i32)| (x - base.0, y - base.1);
        area.draw(&PathElement::new([(x, y), (x.clamp(left, left + width), at)].map(local), style.line(colour, 1.0)))?;
        area.draw(&Rectangle::new(corners.map(local), style.paper().mix(0.9).filled()))?;
        area.draw(&Rectangle::new(corners.map(local), style.line(colour, 1.0)))?;
        area.draw(&Text::new(text, local((left + width / 2, at)), axes::anchored(style, style.ink(), HPos::Center)))
    }

    /// A mark over the label that was drawn last.
    pub(super) fn mark(&self) -> super::Mark {
        let [from, to] = self.taken.last().copied().unwrap_or_default();
        super::Mark::over(from, to)
    }
}

/// A radius in CSS pixels that keeps few points visible and many apart.
pub(super) fn radius(points: usize) -> f64 {
    if points < 300 { 3.0 } else { 2.0 }
}
