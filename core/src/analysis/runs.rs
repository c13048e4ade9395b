//! Sorting a parameter's numbers only as far as is needed to cut them into a few ranges.

use crate::sim::Stream;

/// Some numbers with no others between them.
pub(super) struct Run {
    /// The least and the greatest.
    pub(super) range: [f64; 2],
    /// How many are among the high rows, and how many among the low ones.
    pub(super) counts: [usize; 2],
}

pub(super) fn add(a: [usize; 2], b: [usize; 2]) -> [usize; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

/// The numbers of the high and the low rows as rising runs, each of one number or within one part.
/// `part_after` says which part has been reached after so many of each, and never falls.
pub(super) fn within_parts(sides: [&mut [f64]; 2], part_after: &dyn Fn([usize; 2]) -> u32) -> Vec<Run> {
    // Quicksort, which stops at what lies within one part. The pivots change only the time that it takes.
    let (mut pending, mut stream) = (vec![sides], Stream::new(0, "pivots"));
    let (mut runs, mut before) = (Vec::new(), [0; 2]);
    while let Some(mut sides) = pending.pop() {
        let counts = [sides[0].len(), sides[1].len()];
        if counts == [0, 0] {
            continue;
        }
        if part_after(before) != part_after(add(before, counts)) {
            let larger = &sides[usize::from(counts[1] > counts[0])];
            let [a, b, c] = [(); 3].map(|()| larger[stream.index(larger.len())]);
            let pivot = a.clamp(b.min(c), b.max(c));
            let mut cuts = sides.each_mut().map(|side| move_forward(side, |own| own < pivot));
            let is_least = cuts == [0, 0];
            if is_least {
                cuts = sides.each_mut().map(|side| move_forward(side, |own| own <= pivot));
            }
            let [high, low] = sides;
            let (high, low) = (high.split_at_mut(cuts[0]), low.split_at_mut(cuts[1]));
            pending.push([high.1, low.1]);
            sides = [high.0, low.0];
            if !is_least {
                pending.push(sides);
                continue;
            }
        }
        let counts = [sides[0].len(), sides[1].len()];
        let ends = sides.map(|side| ends_of(side));
        runs.push(Run { range: [ends[0][0].min(ends[1][0]), ends[0][1].max(ends[1][1])], counts });
        before = add(before, counts);
    }
    runs
}

/// Brings the low numbers to the front, with no branch to mispredict, and counts them.
fn move_forward(numbers: &mut [f64], is_low: impl Fn(f64) -> bool) -> usize {
    let mut below = 0;
    for index in 0..numbers.len() {
        let is_below = is_low(numbers[index]);
        numbers.swap(below, index);
        below += usize::from(is_below);
    }
    below
}

fn ends_of(numbers: &[f64]) -> [f64; 2] {
    // `min` and `max` would also look for NaN, at several times the cost.
    let widened =
        |[min, max]: [f64; 2], own: &f64| [if *own < min { *own } else { min }, if *own > max { *own } else { max }];
    numbers.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widened)
}
