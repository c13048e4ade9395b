//! Charts with a named row for each parameter, and an axis along the bottom.

use super::axes::{self, Axis};
use super::{Drawn, Style};
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// In CSS pixels, below the last row.
pub(super) const AXIS_HEIGHT: u32 = 48;

/// How many rows of this height, in CSS pixels, fit above an axis.
pub(super) fn room<B: DrawingBackend>(area: &DrawingArea<B, Shift>, pitch: f64, style: &Style) -> usize {
    ((area.dim_in_pixel().1 as i32 - style.px(f64::from(AXIS_HEIGHT) + 8.0)) / style.px(pitch)).max(1) as usize
}

/// Where things go, in pixels from the area's corner.
pub(super) struct Rows {
    axis: Axis,
    pub(super) left: i32,
    pub(super) right: i32,
    top: i32,
    pub(super) pitch: i32,
    corner: (i32, i32),
}

impl Rows {
    /// Draws the names, the axis and its grid.
    pub(super) fn frame<B: DrawingBackend>(
        area: &DrawingArea<B, Shift>,
        names: &[&str],
        axis: Axis,
        style: &Style,
    ) -> Result<Rows, DrawingAreaErrorKind<B::ErrorType>> {
        let rows = Rows::named(area, names, axis, style.px(AXIS_HEIGHT.into()), style)?;
        let (width, bottom) = (area.dim_in_pixel().0 as i32, rows.top + rows.pitch * names.len() as i32);
        let centred = axes::anchored(style, style.ink(), HPos::Center);
        let mut free_from = 0;
        for tick in rows.axis.ticks(((rows.right - rows.left) / style.px(70.0)).max(4) as usize) {
            let (x, text) = (rows.x(tick), rows.axis.format_ext(&tick));
            let colour = if tick == 0.0 { style.muted() } else { style.grid() };
            area.draw(&PathElement::new([(x, rows.top), (x, bottom + style.px(4.0))], style.line(colour, 1.0)))?;
            let half = style.text_width(&text) / 2;
            if x - half >= free_from && x + half <= width {
                area.draw(&Text::new(text, (x, bottom + style.px(14.0)), centred.clone()))?;
                free_from = x + half + style.px(6.0);
            }
        }
        let label = style.fit(&style.with_unit(&rows.axis.label), width);
        let middle = rows.left.midpoint(rows.right).min(width - style.text_width(&label) / 2);
        area.draw(&Text::new(label, (middle, bottom + style.px(33.0)), centred))?;
        Ok(rows)
    }

    /// Draws just the names, and leaves `below` pixels free.
    pub(super) fn named<B: DrawingBackend>(
        area: &DrawingArea<B, Shift>,
        names: &[&str],
        axis: Axis,
        below: i32,
        style: &Style,
    ) -> Result<Rows, DrawingAreaErrorKind<B::ErrorType>> {
        let ((width, height), gap) = (area.dim_in_pixel(), style.px(8.0));
        let room = names.iter().map(|name| style.text_width(name)).max().unwrap_or(0).min(width as i32 * 11 / 20);
        let pitch = ((height as i32 - gap - below) / names.len().max(1) as i32).max(1);
        let (left, right) = (room + 2 * gap, width as i32 - 2 * gap);
        let rows = Rows { axis, left, right, top: gap, pitch, corner: area.get_base_pixel() };
        names.iter().enumerate().try_for_each(|(row, name)| -> Drawn<B> {
            let text = style.fit(name, room + style.px(4.0));
            area.draw(&Text::new(text, (left - gap, rows.y(row)), axes::anchored(style, style.ink(), HPos::Right)))
        })?;
        Ok(rows)
    }

    pub(super) fn x(&self, value: f64) -> i32 {
        self.axis.map(&value, (self.left, self.right))
    }

    /// The middle of a row.
    pub(super) fn y(&self, row: usize) -> i32 {
        self.top + self.pitch * row as i32 + self.pitch / 2
    }

    /// A mark across the plot, `half` pixels above and below `y`.
    pub(super) fn mark(&self, y: i32, half: i32) -> super::Mark {
        super::Mark::over(self.placed((self.left, y - half)), self.placed((self.right, y + half)))
    }

    /// Marks are placed from the whole chart's corner.
    fn placed(&self, (x, y): (i32, i32)) -> (i32, i32) {
        (self.corner.0 + x, self.corner.1 + y)
    }
}

/// Bars for shares of a whole, each with its name. `kind` is what those are the names of.
pub(super) fn draw_shares<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    shares: &[(String, f64)],
    label: &str,
    kind: &str,
    style: &Style,
) -> super::Drawn<B> {
    let ends = shares.iter().flat_map(|(_, share)| [0.0, 100.0 * share]);
    let axis =
        Axis { label: label.into(), range: super::axes::around(ends, 0.03), spacing: super::axes::Spacing::Linear };
    let rows = Rows::frame(area, &shares.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(), axis, style)?;
    let half = (rows.pitch / 3).min(style.px(8.0));
    for (row, (_, share)) in shares.iter().enumerate() {
        let corners = [(rows.x(0.0), rows.y(row) - half), (rows.x(100.0 * share), rows.y(row) + half)];
        area.draw(&Rectangle::new(corners, style.low().filled()))?;
    }
    style.mark(shares.iter().enumerate().map(|(row, (name, share))| {
        rows.mark(rows.y(row), half).fact(kind, name).fact("share", format!("{:.1}%", 100.0 * share))
    }));
    Ok(())
}
