//! What a drag along one axis selects: exactly the values whose marks it covers.

use crate::explore::Ruler;
use crate::space::Value;
use crate::text::shortest_between;
use crate::tuples::{Allowed, Condition};

/// What a drag that covers no level selects. No cell has it.
const NO_VALUE: &str = "(no value)";

/// Where the marks lie on a continuous ruler. Each list rises.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Grain {
    /// At these numbers, and rows that are not drawn may lie between them.
    Among(Vec<f64>),
    /// At these numbers, and no row has another.
    Only(Vec<f64>),
    /// At each whole number.
    Whole,
    /// In a histogram's bars, with these edges. A bar is covered if its middle is.
    Bars(Vec<f64>),
}

impl Grain {
    pub(super) fn among(numbers: impl Iterator<Item = f64>) -> Grain {
        let mut numbers: Vec<f64> = numbers.collect();
        numbers.sort_by(f64::total_cmp);
        Grain::Among(numbers)
    }
}

/// One column along one side of a chart.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Side {
    pub(super) column: String,
    pub(super) ruler: Ruler,
    pub(super) grain: Grain,
    /// How far to either side of its value a mark may stand, as a share of the ruler.
    pub(super) jitter: f64,
}

impl Side {
    fn share(&self, number: f64) -> f64 {
        self.ruler.share(&number.into()).unwrap_or(0.0)
    }

    /// What lies between two shares of a side that is so many pixels long.
    pub(super) fn between(&self, from: f64, to: f64, pixels: f64) -> Condition {
        // A mark is drawn at the nearest pixel, so the drag holds all that rounds to one of its pixels.
        let first = ((from.min(to) * pixels - 1e-6).ceil() - 0.5) / pixels - self.jitter;
        let last = ((from.max(to) * pixels + 1e-6).floor() + 0.5) / pixels + self.jitter;
        let is_covered = |share: f64| first <= share && share < last;
        let column = &self.column;
        let nothing = || Condition::values(column, vec![NO_VALUE.into()]);
        if let Ruler::Levels(levels) = &self.ruler {
            let is_covered = |level: &&Value| self.ruler.share(level).is_some_and(is_covered);
            let covered: Vec<Value> = levels.iter().filter(is_covered).cloned().collect();
            return match &covered[..] {
                [] => nothing(),
                [Value::Number(min), .., Value::Number(max)] => Condition::range(column, *min, *max),
                _ => Condition::values(column, covered),
            };
        }
        let at = |share: f64| self.ruler.number_at(share).unwrap_or_default();
        let covered = |numbers: &[f64]| [first, last].map(|end| numbers.partition_point(|own| self.share(*own) < end));
        let ends = match &self.grain {
            Grain::Whole => Some([at(first).ceil(), at(last).floor()]),
            Grain::Only(numbers) => {
                let [start, end] = covered(numbers);
                (start < end).then(|| [numbers[start], numbers[end - 1]])
            }
            Grain::Bars(edges) => {
                let [start, end] = covered(&edges.windows(2).map(|bar| bar[0].midpoint(bar[1])).collect::<Vec<_>>());
                (start < end).then(|| [edges[start], upper_end(edges, end - 1)])
            }
            Grain::Among(numbers) => {
                // Each end is the shortest number near the pointer that has the same marks on either side of it.
                let short = |share: f64, least: Option<f64>, greatest: Option<f64>| {
                    let reach = if 0.0 < share && share < 1.0 { 1.0 / pixels } else { 0.0 };
                    let in_gap = |own: f64| own.max(least.unwrap_or(f64::MIN)).min(greatest.unwrap_or(f64::MAX));
                    shortest_between(in_gap(at(share - reach)), in_gap(at(share + reach)))
                };
                let mark = |position: Option<usize>| numbers.get(position?).copied();
                let [start, end] = covered(numbers);
                Some([
                    short(first, mark(start.checked_sub(1)).map(f64::next_up), mark(Some(start))),
                    short(last, mark(end.checked_sub(1)), mark(Some(end)).map(f64::next_down)),
                ])
            }
        };
        ends.filter(|[min, max]| min <= max).map_or_else(nothing, |[min, max]| Condition::between(column, min, max))
    }

    /// The stretches that hold the marks which a condition allows, and no others.
    pub(super) fn stretches(&self, allowed: &Allowed) -> Vec<[f64; 2]> {
        let stretches: Vec<[f64; 2]> = match (&self.ruler, allowed) {
            (Ruler::Levels(levels), _) => {
                let stretch = |index: usize| [index, index + 1].map(|edge| edge as f64 / levels.len() as f64);
                (0..levels.len()).filter(|index| allowed.holds(&levels[*index])).map(stretch).collect()
            }
            (_, Allowed::Range(min, max)) => self.around(*min, *max).into_iter().collect(),
            (_, Allowed::Values(values)) => {
                values.iter().filter_map(Value::as_number).filter_map(|number| self.around(number, number)).collect()
            }
        };
        let mut joined: Vec<[f64; 2]> = Vec::new();
        for [from, to] in stretches.into_iter().filter(|[from, to]| *to >= 0.0 && *from <= 1.0) {
            match joined.last_mut() {
                Some([_, end]) if *end == from => *end = to.min(1.0),
                _ => joined.push([from.max(0.0), to.min(1.0)]),
            }
        }
        joined
    }

    /// Between separate marks it ends half-way, so that none sits on its edge.
    fn around(&self, min: f64, max: f64) -> Option<[f64; 2]> {
        match &self.grain {
            Grain::Whole => {
                (min.ceil() <= max.floor()).then(|| [self.share(min.ceil() - 0.5), self.share(max.floor() + 0.5)])
            }
            Grain::Only(numbers) => {
                let (start, end) =
                    (numbers.partition_point(|own| *own < min), numbers.partition_point(|own| *own <= max));
                let before = |next: usize| match next {
                    0 => 0.0,
                    _ if next == numbers.len() => 1.0,
                    _ => self.share(numbers[next - 1]).midpoint(self.share(numbers[next])),
                };
                (start < end).then(|| [before(start), before(end)])
            }
            Grain::Among(_) | Grain::Bars(_) => Some([self.share(min), self.share(max)]),
        }
    }
}

/// The greatest number in a histogram's bar. Only the last holds its upper edge.
pub(super) fn upper_end(edges: &[f64], bar: usize) -> f64 {
    if bar + 2 == edges.len() { edges[bar + 1] } else { edges[bar + 1].next_down() }
}
