//! What a pointer finds on a drawn chart: its marks, and the axes along which a drag selects rows.

use super::Mark;
use super::brush::Side;
use crate::tuples::Condition;

/// A part of a chart in which a drag selects rows.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pad {
    /// Left, top, right and bottom.
    pub(super) area: [i32; 4],
    /// Rightward, and upward.
    pub(super) sides: [Option<Side>; 2],
}

impl Pad {
    fn share(&self, side: usize, point: [f64; 2]) -> f64 {
        let [start, end] = self.ends(side);
        (point[side] - start) / (end - start)
    }

    fn pixel(&self, side: usize, share: f64) -> i32 {
        let [start, end] = self.ends(side);
        (start + share * (end - start)).round() as i32
    }

    fn ends(&self, side: usize) -> [f64; 2] {
        let [left, top, right, bottom] = self.area.map(f64::from);
        [[left, right], [bottom, top]][side]
    }

    fn sides(&self) -> impl Iterator<Item = (usize, &Side)> {
        self.sides.iter().enumerate().filter_map(|(side, own)| Some((side, own.as_ref()?)))
    }
}

/// Where things are on a drawn chart, in pixels from its top left corner.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layout {
    pub(super) marks: Vec<Mark>,
    pub(super) pads: Vec<Pad>,
}

fn distance([left, top, right, bottom]: [i32; 4], [x, y]: [f64; 2]) -> f64 {
    let outside = |low: i32, high: i32, at: f64| (f64::from(low) - at).max(at - f64::from(high)).max(0.0);
    libm::hypot(outside(left, right, x), outside(top, bottom, y))
}

impl Layout {
    /// The marks, in the order that they were drawn.
    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// The position of the nearest mark within `reach`.
    pub fn mark_near(&self, point: [f64; 2], reach: f64) -> Option<usize> {
        let distances = self.marks.iter().map(|mark| distance(mark.area, point)).enumerate();
        distances.filter(|(_, away)| *away <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    fn pad_near(&self, point: [f64; 2], reach: f64) -> Option<&Pad> {
        let distances = self.pads.iter().map(|pad| (pad, distance(pad.area, point)));
        distances.filter(|(_, away)| *away <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(pad, _)| pad)
    }

    /// Whether a drag from here selects rows.
    pub fn can_brush(&self, point: [f64; 2], reach: f64) -> bool {
        self.pad_near(point, reach).is_some()
    }

    /// What a drag from one point to another selects.
    pub fn brushed(&self, from: [f64; 2], to: [f64; 2], reach: f64) -> Vec<Condition> {
        let Some(pad) = self.pad_near(from, reach) else { return Vec::new() };
        let between = |(side, own): (usize, &Side)| {
            let [start, end] = pad.ends(side);
            own.between(pad.share(side, from), pad.share(side, to), (end - start).abs())
        };
        pad.sides().map(between).collect()
    }

    /// The areas that these conditions select, where the chart has an axis for them.
    pub fn areas(&self, conditions: &[Condition]) -> Vec<[i32; 4]> {
        let mut all = Vec::new();
        for pad in &self.pads {
            let mut areas: Option<Vec<[i32; 4]>> = None;
            let with_conditions = pad.sides().flat_map(|side| conditions.iter().map(move |own| (side, own)));
            for ((side, own), condition) in with_conditions.filter(|((_, side), own)| side.column == own.column) {
                let cut = |mut area: [i32; 4], stretch: &[f64; 2]| {
                    let [from, to] = stretch.map(|share| pad.pixel(side, share));
                    (area[side], area[side + 2]) = (from.min(to).max(area[side]), from.max(to).min(area[side + 2]));
                    (area[side] <= area[side + 2]).then_some(area)
                };
                let (stretches, whole) = (own.stretches(&condition.allowed), areas.unwrap_or(vec![pad.area]));
                areas = Some(whole.iter().flat_map(|area| stretches.iter().filter_map(|s| cut(*area, s))).collect());
            }
            all.extend(areas.into_iter().flatten());
        }
        all
    }

    /// The number on the first horizontal axis at this pixel.
    pub fn number_at(&self, x: f64) -> Option<f64> {
        let pad = self.pads.first()?;
        pad.sides[0].as_ref()?.ruler.short_number_at(pad.share(0, [x, 0.0]))
    }

    /// The line across the chart at a number on the first horizontal axis, as an area with no width.
    pub fn line_at(&self, number: f64) -> Option<[i32; 4]> {
        let pad = self.pads.first()?;
        let x = pad.pixel(0, pad.sides[0].as_ref()?.ruler.share(&number.into())?.clamp(0.0, 1.0));
        Some([x, pad.area[1], x, pad.area[3]])
    }

    /// The marks' facts under a heading row: the chart for those who cannot see it.
    pub fn table(&self) -> Vec<Vec<String>> {
        let mut heading: Vec<String> = Vec::new();
        for (label, _) in self.marks.iter().flat_map(|mark| &mark.facts) {
            if !heading.contains(label) {
                heading.push(label.clone());
            }
        }
        let line = |mark: &Mark| {
            let figure = |label: &String| mark.facts.iter().find(|fact| fact.0 == *label).map(|fact| fact.1.clone());
            heading.iter().map(|label| figure(label).unwrap_or_default()).collect()
        };
        [heading.clone()].into_iter().chain(self.marks.iter().map(line)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explore::Ruler;
    use crate::plot::brush::Grain;
    use crate::space::Scale;

    #[test]
    fn a_drag_selects_the_area_that_is_then_shown() {
        let side = |name: &str, max| {
            let ruler = Ruler::Numbers { min: 0.0, max, scale: Scale::Linear };
            Some(Side { column: name.into(), ruler, grain: Grain::Among(Vec::new()), jitter: 0.0 })
        };
        let pad = Pad { area: [100, 0, 300, 100], sides: [side("x", 10.0), side("y", 1.0)] };
        let layout = Layout { marks: Vec::new(), pads: vec![pad] };
        let conditions = layout.brushed([200.0, 80.0], [140.0, -30.0], 5.0);
        assert_eq!(conditions, [Condition::range("x", 2.0, 5.0), Condition::range("y", 0.2, 1.0)]);
        assert_eq!(layout.areas(&conditions), [[140, 0, 200, 80]]);
        assert_eq!(layout.areas(&conditions[..1]), [[140, 0, 200, 100]]);
        assert!(layout.brushed([90.0, 50.0], [200.0, 50.0], 5.0).is_empty() && layout.areas(&[]).is_empty());
        assert_eq!((layout.number_at(250.0), layout.line_at(7.5)), (Some(7.5), Some([250, 0, 250, 100])));
    }
}
