//! A bar for each parameter's mutual information with the objective.

use super::axes::{self, Axis, Spacing};
use super::rows::{self, AXIS_HEIGHT, Rows};
use super::{Drawn, Style};
use crate::analysis::Importance;
use plotters::coord::Shift;
use plotters::prelude::*;

const MOST_BARS: usize = 20;

pub(super) fn height(importance: &Importance) -> u32 {
    AXIS_HEIGHT + 50 + 22 * importance.parameters.len().min(MOST_BARS) as u32
}

pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    importance: &Importance,
    style: &Style,
) -> Drawn<B> {
    let entries = [("clearly above chance", style.low()), ("not clearly", style.muted()), ("chance", style.ink())];
    // What chance gives among a search's related rows is not known.
    let shows_chance = importance.independent_rows.is_none();
    let named = entries.map(|(name, colour)| (name.into(), colour));
    let area = axes::legend(area, &named[..2 + usize::from(shows_chance)], style)?;
    let shown =
        &importance.parameters[..importance.parameters.len().min(MOST_BARS).min(rows::room(&area, 17.0, style))];
    let ends = shown.iter().flat_map(|own| [0.0, own.bits, own.chance]);
    let axis =
        Axis { label: "mutual information (bits)".into(), range: axes::around(ends, 0.03), spacing: Spacing::Linear };
    let rows = Rows::frame(&area, &shown.iter().map(|own| own.parameter.as_str()).collect::<Vec<_>>(), axis, style)?;
    let half = (rows.pitch / 3).min(style.px(8.0));
    for (row, own) in shown.iter().enumerate() {
        let (y, chance, colour) = (rows.y(row), rows.x(own.chance), entries[usize::from(!own.significant)].1);
        area.draw(&Rectangle::new([(rows.x(0.0), y - half), (rows.x(own.bits), y + half)], colour.filled()))?;
        if shows_chance {
            area.draw(&PathElement::new([(chance, y - half), (chance, y + half)], style.line(style.ink(), 2.0)))?;
        }
    }
    style.mark(shown.iter().enumerate().map(|(row, own)| {
        let mark = rows.mark(rows.y(row), half).fact("parameter", &own.parameter);
        let mark = mark.fact("bits", format!("{:.4}", own.bits));
        let mark = if shows_chance { mark.fact("by chance", format!("{:.4}", own.chance)) } else { mark };
        own.furthest.iter().fold(mark, |mark, at| mark.fact("most extreme mean at", at)).selecting(own.furthest.clone())
    }));
    Ok(())
}
