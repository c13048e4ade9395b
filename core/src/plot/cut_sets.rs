//! Modes of switches as a matrix: a column for each mode, and a row for each parameter that is in any.

use super::axes;
use super::{Drawn, Mark, Style};
use crate::causes::Report;
use crate::risk;
use crate::space::Value;
use crate::text::counted;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use serde::{Deserialize, Serialize};

const MOST_MODES: usize = 36;
const MOST_PARAMETERS: usize = 60;
/// In CSS pixels.
const ROW_HEIGHT: u32 = 22;
/// The bars of the shares, which stand under the columns, take so many rows.
const SHARE_ROWS: u32 = 3;
const WIDEST_COLUMN: f64 = 110.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Matrix {
    /// Each column's heading, and its mode's causes.
    modes: Vec<(String, Vec<(String, String)>)>,
    /// In the order that the modes first name them, which keeps a mode's cells close together.
    parameters: Vec<String>,
    /// Each column's share of the risk, if that is known.
    shares: Vec<f64>,
    left_out: usize,
    is_hunt: bool,
}

impl Matrix {
    pub(super) fn of(report: &Report) -> Matrix {
        let heading = |place: usize| match place {
            _ if report.is_hunt => (place + 1).to_string(),
            0 => "causes".to_owned(),
            _ => place.to_string(),
        };
        let mut matrix = Matrix { is_hunt: report.is_hunt, ..Matrix::default() };
        for (place, mode) in report.modes.iter().enumerate().filter(|(_, mode)| mode.boundary.is_none()) {
            matrix.add(heading(place), &mode.causes);
        }
        matrix
    }

    /// The modes of an estimate of risk that are at these places, with their shares.
    pub(super) fn of_risk(report: &risk::Report, places: &[usize]) -> Matrix {
        let mut matrix = Matrix { is_hunt: true, ..Matrix::default() };
        for &place in places {
            if matrix.add((place + 1).to_string(), &report.modes[place].causes) && !report.is_upper_bound {
                matrix.shares.push(report.modes[place].share);
            }
        }
        matrix
    }

    /// Gives whether there was room for it.
    fn add(&mut self, heading: String, causes: &[(String, Value)]) -> bool {
        let names = causes.iter().map(|(name, _)| name.clone());
        let new: Vec<String> = names.filter(|name| !self.parameters.contains(name)).collect();
        if self.modes.len() == MOST_MODES || self.parameters.len() + new.len() > MOST_PARAMETERS {
            self.left_out += 1;
            return false;
        }
        self.parameters.extend(new);
        self.modes.push((heading, causes.iter().map(|(name, value)| (name.clone(), value.to_string())).collect()));
        true
    }

    pub(super) fn is_wide(&self) -> bool {
        self.modes.len() > 8
    }

    pub(super) fn height(&self) -> u32 {
        ROW_HEIGHT * (self.parameters.len() as u32 + 1 + if self.shares.is_empty() { 0 } else { SHARE_ROWS }) + 4
    }

    pub(super) fn left_out_in_words(&self) -> String {
        match self.left_out {
            0 => String::new(),
            modes => format!(" There is no room for {}.", counted(modes as u64, "more mode")),
        }
    }

    pub(super) fn reading_aid(&self) -> String {
        let left_out = self.left_out_in_words();
        format!(
            "Each column is a minimal cut set: it fails with these settings together, and the rest nominal.{left_out}"
        )
    }

    pub(super) fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, style: &Style) -> Drawn<B> {
        let (width, gap, pitch) = (area.dim_in_pixel().0 as i32, style.px(8.0), style.px(ROW_HEIGHT.into()));
        let corner = if self.is_hunt || self.modes.len() == 1 { "mode" } else { "further mode" };
        let names = || [corner].into_iter().chain(self.parameters.iter().map(String::as_str));
        let below = (!self.shares.is_empty()).then_some("% of risk");
        let room = names().chain(below).map(|name| style.text_width(name)).max().unwrap_or(0).min(width * 9 / 20);
        let (left, columns) = (room + 2 * gap, self.modes.len() as i32);
        let column = ((width - left) / columns.max(1)).clamp(1, style.px(WIDEST_COLUMN));
        let y = |row: usize| pitch * row as i32 + pitch / 2;
        for (row, name) in names().enumerate() {
            let text = axes::anchored(style, if row == 0 { style.muted() } else { style.ink() }, HPos::Right);
            area.draw(&Text::new(style.fit(name, room + style.px(4.0)), (left - gap, y(row)), text))?;
            let ends = [left, left + column * columns].map(|x| (x, y(row)));
            if row > 0 {
                area.draw(&PathElement::new(ends, style.line(style.grid(), 1.0)))?;
            }
        }

        let (centred, base) = (axes::anchored(style, style.ink(), HPos::Center), area.get_base_pixel());
        for (place, (heading, causes)) in (0..).zip(&self.modes) {
            let x = left + column * place + column / 2;
            area.draw(&Text::new(heading.as_str(), (x, y(0)), centred.clone()))?;
            let row_of = |name: &str| names().skip(1).position(|own| own == name).map_or(0, |row| row + 1);
            let cells: Vec<(i32, &(String, String))> = causes.iter().map(|own| (y(row_of(&own.0)), own)).collect();
            let link: Vec<(i32, i32)> = cells.iter().map(|(y, _)| (x, *y)).collect();
            area.draw(&PathElement::new(link, style.line(style.high(), 2.0)))?;
            for (y, (name, value)) in cells {
                let text = style.fit(value, column - gap);
                let reach = ((style.text_width(&text) + gap).max(pitch - gap / 2) / 2, pitch / 2 - style.px(2.0));
                let corners = [(x - reach.0, y - reach.1), (x + reach.0, y + reach.1)];
                area.draw(&Rectangle::new(corners, style.tint(style.high()).filled()))?;
                area.draw(&Rectangle::new(corners, style.line(style.high(), 1.0)))?;
                area.draw(&Text::new(text, (x, y), centred.clone()))?;
                let [from, to] = corners.map(|(x, y)| (base.0 + x, base.1 + y));
                style.mark([Mark::over(from, to).fact("mode", heading).fact("parameter", name).fact("value", value)]);
            }
        }

        let foot = pitch * (self.parameters.len() as i32 + 1 + SHARE_ROWS as i32);
        if let Some(label) = below {
            area.draw(&Text::new(
                label,
                (left - gap, foot - pitch / 2),
                axes::anchored(style, style.muted(), HPos::Right),
            ))?;
        }
        let largest = self.shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (place, share) in (0..).zip(&self.shares) {
            let (x, reach) = (left + column * place + column / 2, (column / 3).min(pitch));
            let top = foot - 1 - (share / largest * 1.9 * f64::from(pitch)) as i32;
            area.draw(&Rectangle::new([(x - reach, top), (x + reach, foot)], style.high().filled()))?;
            let percent = if *share < 0.005 { "<1".into() } else { format!("{:.0}", 100.0 * share) };
            area.draw(&Text::new(percent, (x, top - gap), centred.clone()))?;
        }
        Ok(())
    }
}
