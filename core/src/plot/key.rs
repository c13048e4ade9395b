//! The key above a chart: what its colours and shapes mean.

use super::axes::anchored;
use super::{Drawn, Style};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

type Left<B> = Result<DrawingArea<B, Shift>, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// In CSS pixels.
pub(super) const ROW: f64 = 18.0;
const MOST_ROWS: i32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Square,
    Dot,
    Triangle,
    Ring,
    Cross,
    Dashes,
    /// For a note.
    Nothing,
}

impl Shape {
    pub(super) fn draw<B: DrawingBackend>(
        self,
        area: &DrawingArea<B, Shift>,
        (x, y): (i32, i32),
        radius: i32,
        colour: RGBAColor,
        style: &Style,
    ) -> Drawn<B> {
        let (pen, wide) = (colour.stroke_width(style.px(1.4) as u32), radius + style.px(1.0));
        let stroke = |from: (i32, i32), to: (i32, i32)| area.draw(&PathElement::new(vec![from, to], pen));
        match self {
            Shape::Square => area.draw(&Rectangle::new([(x - wide, y - wide), (x + wide, y + wide)], colour.filled())),
            Shape::Dot => area.draw(&Circle::new((x, y), radius, colour.filled())),
            Shape::Ring => area.draw(&Circle::new((x, y), radius, pen)),
            Shape::Triangle => area.draw(&Polygon::new(
                vec![(x, y - wide), (x + wide, y + radius), (x - wide, y + radius)],
                colour.filled(),
            )),
            Shape::Cross => stroke((x - radius, y - radius), (x + radius, y + radius))
                .and_then(|()| stroke((x - radius, y + radius), (x + radius, y - radius))),
            Shape::Dashes => {
                stroke((x - wide, y), (x - radius / 2, y)).and_then(|()| stroke((x + radius / 2, y), (x + wide, y)))
            }
            Shape::Nothing => Ok(()),
        }
    }
}

/// Names each shape in rows along the top, and gives the area that is left below them.
pub(super) fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    entries: &[(String, RGBColor, Shape)],
    style: &Style,
) -> Left<B> {
    let (width, row, indent, gap) = (area.dim_in_pixel().0 as i32, style.px(ROW), style.px(8.0), style.px(12.0));
    let ink = anchored(style, style.ink(), HPos::Left);
    let (mut x, mut rows) = (width, 0);
    for (index, (name, colour, shape)) in entries.iter().enumerate() {
        let swatch = if *shape == Shape::Nothing { 0 } else { style.px(15.0) };
        let name = style.fit(name, width - indent - swatch);
        let needed = swatch + style.text_width(&name);
        if x + needed > width {
            (x, rows) = (indent, rows + 1);
        }
        let (y, left_over) = (rows * row - row / 3, entries.len() - index);
        if rows > MOST_ROWS && left_over > 1 {
            area.draw(&Text::new(format!("and {left_over} more"), (x, y), ink))?;
            break;
        }
        shape.draw(area, (x + style.px(5.0), y), style.px(4.0), colour.to_rgba(), style)?;
        area.draw(&Text::new(name, (x + swatch, y), ink.clone()))?;
        x += needed + gap;
    }
    Ok(area.margin(rows * row, 0, 0, 0))
}

/// One row with a column's name, and a bar of its colours between the texts of its two ends.
/// `colour` takes a share of the bar. Gives the area that is left below.
pub(super) fn draw_ramp<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    (name, [low, high]): (&str, [String; 2]),
    colour: &dyn Fn(f64) -> RGBColor,
    style: &Style,
) -> Left<B> {
    const SHADES: i32 = 32;
    let (width, row, gap) = (area.dim_in_pixel().0 as i32, style.px(ROW), style.px(6.0));
    let shade = style.px(if width > style.px(500.0) { 4.0 } else { 2.0 });
    let others = style.text_width(&low) + style.text_width(&high) + SHADES * shade + 5 * gap;
    let (name, y) = (style.fit(&format!("{name}:"), width - others), row - row / 3);
    let left = style.px(8.0) + style.text_width(&name) + style.text_width(&low) + 2 * gap;
    for step in 0..SHADES {
        let corners = [(left + step * shade, y - style.px(5.0)), (left + (step + 1) * shade, y + style.px(5.0))];
        area.draw(&Rectangle::new(corners, colour(f64::from(step) / f64::from(SHADES - 1)).filled()))?;
    }
    let right = left + SHADES * shade + gap;
    for (text, x, side) in
        [(name, style.px(8.0), HPos::Left), (low, left - gap, HPos::Right), (high, right, HPos::Left)]
    {
        area.draw(&Text::new(text, (x, y), anchored(style, style.ink(), side)))?;
    }
    Ok(area.margin(row, 0, 0, 0))
}
