//! Colours and sizes.

use super::Mark;
use super::layout::{Layout, Pad};
use plotters::prelude::{Color, IntoFont, RGBColor, ShapeStyle, TextStyle};
use std::cell::RefCell;
use std::collections::BTreeMap;

pub(super) const COLOURS: usize = 6;

/// Okabe and Ito's palette, which people with any common colour blindness can tell apart.
const ON_LIGHT: [RGBColor; COLOURS] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const ON_DARK: [RGBColor; COLOURS] = [
    RGBColor(86, 180, 233),
    RGBColor(240, 140, 60),
    RGBColor(40, 190, 145),
    RGBColor(204, 121, 167),
    RGBColor(240, 228, 66),
    RGBColor(0, 114, 178),
];

const FONT_SIZE: f64 = 12.0;

/// How a chart looks. It can also keep the marks that were drawn with it.
#[derive(Debug, Clone, PartialEq)]
pub struct Style {
    scale: f64,
    font_size: f64,
    dark: bool,
    units: BTreeMap<String, String>,
    layout: Option<RefCell<Layout>>,
}

impl Style {
    /// For a canvas with `scale` pixels to one CSS pixel, which is above 1 on a dense screen.
    pub fn canvas(scale: f64, dark: bool) -> Style {
        Style { scale, font_size: FONT_SIZE * scale, dark, units: BTreeMap::new(), layout: None }
    }

    /// For plotters' SVG back end, which shrinks its text by a fixed factor.
    pub fn svg(dark: bool) -> Style {
        Style { font_size: FONT_SIZE * 1.24, ..Style::canvas(1.0, dark) }
    }

    /// The same style, with the units of some columns for the axes' labels.
    pub fn with_units(self, units: BTreeMap<String, String>) -> Style {
        Style { units, ..self }
    }

    /// The same style, keeping what is drawn where for [`Style::into_layout`].
    pub fn marking(self) -> Style {
        Style { layout: Some(RefCell::default()), ..self }
    }

    /// The layout of the chart that was drawn with it.
    pub fn into_layout(self) -> Layout {
        self.layout.unwrap_or_default().into_inner()
    }

    /// Marks are made only if they are kept, so give a lazy iterator.
    pub(super) fn mark(&self, marks: impl IntoIterator<Item = Mark>) {
        if let Some(layout) = &self.layout {
            layout.borrow_mut().marks.extend(marks);
        }
    }

    pub(super) fn pad(&self, pad: Pad) {
        if let Some(layout) = &self.layout {
            layout.borrow_mut().pads.push(pad);
        }
    }

    /// An axis's label, which is a column's name or ends in one, with that column's unit.
    pub(super) fn with_unit(&self, label: &str) -> String {
        let (name, scale) = label.strip_suffix(" (log scale)").map_or((label, ""), |name| (name, ", log scale"));
        let unit = self.units.get(name).or_else(|| self.units.get(name.rsplit(' ').next()?));
        unit.map_or_else(|| label.to_owned(), |unit| format!("{name} ({unit}{scale})"))
    }

    pub(super) fn px(&self, length: f64) -> i32 {
        (length * self.scale).round().max(1.0) as i32
    }

    pub(super) fn paper(&self) -> RGBColor {
        if self.dark { RGBColor(29, 32, 37) } else { RGBColor(255, 255, 255) }
    }

    pub(super) fn ink(&self) -> RGBColor {
        if self.dark { RGBColor(226, 229, 234) } else { RGBColor(32, 36, 43) }
    }

    pub(super) fn muted(&self) -> RGBColor {
        if self.dark { RGBColor(140, 147, 158) } else { RGBColor(130, 137, 148) }
    }

    pub(super) fn grid(&self) -> RGBColor {
        if self.dark { RGBColor(49, 54, 62) } else { RGBColor(232, 234, 238) }
    }

    pub(super) fn series(&self, index: usize) -> RGBColor {
        (if self.dark { ON_DARK } else { ON_LIGHT })[index % ON_LIGHT.len()]
    }

    /// The colour of the high rows, and of the settings that go with them.
    pub(super) fn high(&self) -> RGBColor {
        self.series(1)
    }

    pub(super) fn low(&self) -> RGBColor {
        self.series(0)
    }

    /// A faint shade of a colour, for the ground behind marks.
    pub(super) fn tint(&self, colour: RGBColor) -> RGBColor {
        let mix = |paper: u8, own: u8| ((3 * u16::from(paper) + u16::from(own)) / 4) as u8;
        RGBColor(mix(self.paper().0, colour.0), mix(self.paper().1, colour.1), mix(self.paper().2, colour.2))
    }

    /// From faint to strong as `share` goes from 0 to 1, in hues that leave [`Style::high`] distinct.
    pub(super) fn ramp(&self, share: f64) -> RGBColor {
        let stops = if self.dark {
            [(130, 122, 232), (95, 205, 205), (243, 250, 175)]
        } else {
            [(160, 195, 80), (35, 130, 150), (45, 35, 115)]
        };
        let (from, to, along) =
            if share < 0.5 { (stops[0], stops[1], share * 2.0) } else { (stops[1], stops[2], share * 2.0 - 1.0) };
        blend(RGBColor(from.0, from.1, from.2), RGBColor(to.0, to.1, to.2), along)
    }

    /// Blue for a result that holds and orange for one that fails, stronger as `share` goes from 0 to 1.
    pub(super) fn judged(&self, fails: bool, share: f64) -> RGBColor {
        let [near, far] = match (self.dark, fails) {
            (false, false) => [RGBColor(110, 175, 220), RGBColor(0, 75, 140)],
            (false, true) => [RGBColor(240, 150, 50), RGBColor(165, 40, 0)],
            (true, false) => [RGBColor(60, 130, 200), RGBColor(160, 220, 255)],
            (true, true) => [RGBColor(220, 100, 40), RGBColor(255, 205, 120)],
        };
        blend(near, far, share)
    }

    pub(super) fn line(&self, colour: RGBColor, width: f64) -> ShapeStyle {
        colour.stroke_width(self.px(width) as u32)
    }

    pub(super) fn text(&self, colour: RGBColor) -> TextStyle<'static> {
        ("sans-serif", self.font_size).into_font().color(&colour)
    }

    /// `text`, cut with an ellipsis if it would be wider than `width`.
    pub(super) fn fit(&self, text: &str, width: i32) -> String {
        let shown: Vec<char> = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        if self.text_width(text) <= width {
            return shown.into_iter().collect();
        }
        // The end of a label holds its value, and the end of a file name its number.
        let (mut head, mut tail, mut used) =
            (1, 0, letter_width('…') + shown.first().map_or(0.0, |c| letter_width(*c)));
        while head + tail < shown.len() {
            let is_tail = tail < head;
            used += letter_width(shown[if is_tail { shown.len() - 1 - tail } else { head }]);
            if self.px(used) > width {
                break;
            }
            *(if is_tail { &mut tail } else { &mut head }) += 1;
        }
        shown.iter().take(head).chain(&['…']).chain(&shown[shown.len() - tail..]).collect()
    }

    /// An estimate on the wide side, since not every back end can measure text.
    pub(super) fn text_width(&self, text: &str) -> i32 {
        self.px(text.chars().map(letter_width).sum())
    }
}

/// In CSS pixels: a little more than in Arial, Helvetica or Roboto.
fn letter_width(letter: char) -> f64 {
    match letter {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | ' ' => 3.6,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '/' => 4.5,
        'm' | 'w' | 'M' | 'W' | '%' => 11.0,
        'A'..='Z' => 8.8,
        '…' | '\u{2e80}'.. => 12.0,
        _ => 7.2,
    }
}

fn blend(from: RGBColor, to: RGBColor, along: f64) -> RGBColor {
    let along = along.clamp(0.0, 1.0);
    let mix = |from: u8, to: u8| (f64::from(from) * (1.0 - along) + f64::from(to) * along).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As WCAG 2 defines it.
    fn luminance(RGBColor(red, green, blue): RGBColor) -> f64 {
        let linear = |own: u8| libm::pow((f64::from(own) / 255.0 + 0.055) / 1.055, 2.4);
        0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
    }

    #[test]
    fn ramps_stand_clear_of_the_paper_and_change_steadily_in_lightness() {
        for (dark, least_contrast) in [(true, 4.5), (false, 2.0)] {
            let style = Style::svg(dark);
            let shades: Vec<f64> = (0..=10).map(|step| luminance(style.ramp(f64::from(step) / 10.0))).collect();
            let ratio = (shades[0] + 0.05) / (luminance(style.paper()) + 0.05);
            assert!(ratio.max(1.0 / ratio) >= least_contrast, "{ratio}");
            // In CIE L*, and away from the paper.
            let step =
                |pair: &[f64]| 116.0 * (libm::cbrt(pair[1]) - libm::cbrt(pair[0])) * if dark { 1.0 } else { -1.0 };
            let steps: Vec<f64> = shades.windows(2).map(step).collect();
            assert!(steps.iter().all(|step| (2.5..7.5).contains(step)), "{steps:?}");
        }
    }
}
