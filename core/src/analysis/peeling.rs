//! PRIM's peeling (Friedman and Fisher 1999): a box shrinks by one thin slice at a time, around the target rows.

use super::binned::{Binned, Bins};
use super::boxes::Limit;
use crate::sorting::SharedSort;
use crate::tuples::EMPTY;

/// Shares of a box that a slice may take, unless equal values make it thicker. The first is the usual one.
const SLICES: [f64; 3] = [0.05, 0.025, 0.1];
/// With fewer targets than this, a row or two can turn a peeling aside, so each thickness is tried and the best kept.
const FEW_TARGETS: usize = 1000;
const LEAST_ROWS: u32 = 3;
/// A box with more limits than this explains nothing.
const MOST_LIMITS: usize = 12;
/// A parameter must add this share of the area that peeling adds under the trajectory.
const LEAST_USE: f64 = 0.025;
/// Enough ranges that a limit can fall between any two rows of a small table.
pub(super) const RANGES: usize = 4096;

/// Counts of the other rows, and of the target ones.
type Counts = [u32; 2];

/// Rows to peel, as positions in the columns' codes.
pub(super) struct Peeler<'a> {
    pub(super) columns: &'a [Binned<'a>],
    pub(super) others: &'a [usize],
    pub(super) targets: &'a [usize],
    /// How many of the table's rows each of the others stands for, and each target.
    pub(super) weights: [f64; 2],
}

/// A box: the one before it, with one column's limit set anew.
pub(super) struct Step {
    pub(super) column: usize,
    pub(super) limit: Limit,
    coverage: f64,
    density: f64,
}

#[derive(Clone, Copy)]
enum Cut {
    /// Keeps this bin and those above it.
    From(usize),
    UpTo(usize),
    /// Drops a category, or with the last code just the empty cells.
    Without(usize),
    /// Keeps only the empty cells of a column of numbers.
    OnlyEmpty,
}

impl Cut {
    /// `empty` is the code of an empty cell.
    fn keeps(self, code: usize, empty: usize) -> bool {
        match self {
            Cut::OnlyEmpty => code == empty,
            _ if code == empty => false,
            Cut::From(bin) => code >= bin,
            Cut::UpTo(bin) => code <= bin,
            Cut::Without(bin) => code != bin,
        }
    }
}

fn plus(a: Counts, b: Counts) -> Counts {
    [a[0] + b[0], a[1] + b[1]]
}

impl Peeler<'_> {
    /// The steps of a peeling that uses only the parameters that earn their place. Left to itself PRIM limits any
    /// parameter whose slice happens to hold few targets, the more so the more parameters there are.
    pub(super) fn trajectory(&self) -> Vec<Step> {
        let free = self.peel(&(0..self.columns.len()).collect::<Vec<_>>());
        let mut gains = vec![0.0; self.columns.len()];
        free.iter().fold(self.density(self.whole()), |before, step| {
            gains[step.column] += (step.density - before) * step.coverage;
            step.density
        });
        let mut used: Vec<usize> = (0..gains.len()).filter(|column| gains[*column] > 0.0).collect();
        used.shared_sort_by(|a, b| gains[*b].total_cmp(&gains[*a]));
        used.truncate(MOST_LIMITS);

        let charge = LEAST_USE * (self.area(&free) - self.area(&[]));
        let tried = |columns: Vec<usize>| {
            let steps = self.peel(&columns);
            (self.area(&steps) - charge * columns.len() as f64, columns, steps)
        };
        let leading = (1..=used.len()).map(|count| tried(used[..count].to_vec()));
        let Some(mut best) = leading.reduce(|best, next| if next.0 > best.0 { next } else { best }) else {
            return free;
        };
        // Each parameter is then put in or taken out in turn, until a whole round changes nothing.
        let mut unchanged = 0;
        for toggled in used.iter().rev().cycle() {
            let is_in = |column: &usize| best.1.contains(column) != (column == toggled);
            let next = tried(used.iter().copied().filter(is_in).collect());
            (best, unchanged) = if next.0 > best.0 && !next.2.is_empty() { (next, 1) } else { (best, unchanged + 1) };
            if unchanged >= used.len() {
                break;
            }
        }
        best.2
    }

    /// The first steps of the trajectory, up to the box with the best balance, and that box's coverage and density.
    pub(super) fn best_box(&self) -> (Vec<Step>, [f64; 2]) {
        let mut steps = self.trajectory();
        let best = balanced(steps.iter().map(|step| [step.coverage, step.density]));
        steps.truncate(best.map_or(0, |index| index + 1));
        let figures = steps.last().map_or([0.0; 2], |step| [step.coverage, step.density]);
        (steps, figures)
    }

    fn whole(&self) -> Counts {
        [self.others.len() as u32, self.targets.len() as u32]
    }

    fn mass(&self, counts: Counts) -> f64 {
        f64::from(counts[0]) * self.weights[0] + f64::from(counts[1]) * self.weights[1]
    }

    fn density(&self, counts: Counts) -> f64 {
        self.mass([0, counts[1]]) / self.mass(counts)
    }

    /// Under density as a function of coverage.
    fn area(&self, steps: &[Step]) -> f64 {
        let (mut area, mut coverage, mut density) = (0.0, 1.0, self.density(self.whole()));
        for step in steps {
            area += (coverage - step.coverage) * density;
            (coverage, density) = (step.coverage, step.density);
        }
        area + coverage * density
    }

    fn peel(&self, chosen: &[usize]) -> Vec<Step> {
        let tried = if self.targets.len() < FEW_TARGETS { &SLICES[..] } else { &SLICES[..1] };
        let peelings = tried.iter().map(|thickness| self.peel_by(chosen, *thickness));
        peelings.reduce(|best, next| if self.area(&next) > self.area(&best) { next } else { best }).unwrap_or_default()
    }

    fn peel_by(&self, chosen: &[usize], thickness: f64) -> Vec<Step> {
        let mut inside = [self.others.to_vec(), self.targets.to_vec()];
        // Taking each slice out of these keeps the whole peeling linear in the rows.
        let mut tallies: Vec<Vec<Counts>> = Vec::new();
        for binned in chosen.iter().map(|column| &self.columns[*column]) {
            let mut tally = vec![[0; 2]; binned.count() + 1];
            for (side, rows) in inside.iter().enumerate() {
                rows.iter().for_each(|row| tally[usize::from(binned.codes[*row])][side] += 1);
            }
            tallies.push(tally);
        }
        let (mut steps, mut limits) = (Vec::new(), vec![Limit::default(); chosen.len()]);
        let mut counts = self.whole();
        while counts[0] > 0 {
            // A few targets at every edge would end the peeling, though a thicker slice may still gain.
            let cut_by = |times: f64| self.best_cut(chosen, &tallies, counts, times * thickness);
            let Some((place, cut)) = [1.0, 2.0, 4.0, 8.0].into_iter().find_map(cut_by) else { break };
            let binned = &self.columns[chosen[place]];
            for (side, rows) in inside.iter_mut().enumerate() {
                let is_out = |code: usize| !cut.keeps(code, binned.count());
                let slice: Vec<usize> = rows.extract_if(.., |row| is_out(binned.codes[*row].into())).collect();
                for (tally, column) in tallies.iter_mut().zip(chosen) {
                    let codes = &self.columns[*column].codes;
                    slice.iter().for_each(|row| tally[usize::from(codes[*row])][side] -= 1);
                }
                counts[side] = rows.len() as u32;
            }
            tighten(&mut limits[place], cut, binned, &tallies[place]);
            let (coverage, density) = (f64::from(counts[1]) / self.targets.len() as f64, self.density(counts));
            steps.push(Step { column: chosen[place], limit: limits[place].clone(), coverage, density });
        }
        steps
    }

    /// The cut that gains the most density for the rows that it takes, after its column's place among the chosen.
    fn best_cut(
        &self,
        chosen: &[usize],
        tallies: &[Vec<Counts>],
        counts: Counts,
        thickness: f64,
    ) -> Option<(usize, Cut)> {
        let (wanted, least_targets) = (thickness * self.mass(counts), (self.targets.len() as u32 / 20).max(LEAST_ROWS));
        let mut best: Option<([f64; 2], usize, Cut)> = None;
        for (place, tally) in tallies.iter().enumerate() {
            let binned = &self.columns[chosen[place]];
            let before = self.density_to_beat(binned, tally, counts);
            for (cut, slice, clear) in self.cuts(binned, tally, counts, wanted.round()) {
                let left = [counts[0] - slice[0], counts[1] - slice[1]];
                let gain = self.density(left) - before;
                // A sliver must gain as much as a whole slice, or single rows would be picked off.
                let merit = gain / self.mass(slice).max(wanted);
                if left[1] >= least_targets && gain > 1e-12 && best.is_none_or(|best| [merit, clear] > best.0) {
                    best = Some(([merit, clear], place, cut));
                }
            }
        }
        best.map(|(_, place, cut)| (place, cut))
    }

    /// Any limit on a conditional parameter also drops the rows where it is inactive. That gain is not its own:
    /// an idle `speed` would otherwise stand in for `pump = on`.
    fn density_to_beat(&self, binned: &Binned, tally: &[Counts], counts: Counts) -> f64 {
        let inactive = if binned.column.empty_is_inactive { tally[binned.count()] } else { [0; 2] };
        self.density(counts).max(self.density([counts[0] - inactive[0], counts[1] - inactive[1]]))
    }

    /// The ways to cut a column, each with what it takes away, and for ties how far its end is clear of targets.
    /// An empty cell lies in no range, so every other cut takes those too.
    fn cuts(&self, binned: &Binned, tally: &[Counts], counts: Counts, wanted: f64) -> Vec<(Cut, Counts, f64)> {
        let (bins, empty) = (&tally[..binned.count()], tally[binned.count()]);
        let filled = || bins.iter().copied().enumerate().filter(|(_, own)| *own != [0; 2]);
        let mut cuts = vec![(Cut::Without(bins.len()), empty, 0.0)];
        if matches!(binned.bins, Bins::Categories(_)) {
            cuts.extend(filled().map(|(bin, own)| (Cut::Without(bin), plus(empty, own), 0.0)));
            return cuts;
        }
        if empty[1] > 0 && binned.column.empty_is_a_value() && !binned.column.cells.has_text() {
            cuts.push((Cut::OnlyEmpty, [counts[0] - empty[0], counts[1] - empty[1]], 0.0));
        }

        let mut from_end = |inward: &mut dyn Iterator<Item = (usize, Counts)>, cut: fn(usize) -> Cut| {
            let (mut passed, mut found, mut clear) = ([0; 2], None, 0.0);
            for (bin, own) in inward {
                // A slice stays thin if the values run out, or if it has already taken all of the other rows.
                let is_short = |(_, slice): (_, Counts)| self.mass(slice) < wanted && slice[0] + empty[0] < counts[0];
                if passed != [0; 2] && found.is_none_or(is_short) {
                    let thin = found.replace((bin, passed));
                    // A search crowds onto one value, and the few rows beside it must be a slice too.
                    if self.mass(passed) > 4.0 * wanted {
                        cuts.extend(thin.map(|(bin, slice)| (cut(bin), plus(empty, slice), clear)));
                    }
                }
                if passed[1] == 0 {
                    clear = self.mass(passed);
                } else if self.mass(passed) >= wanted {
                    break;
                }
                passed = plus(passed, own);
            }
            cuts.extend(found.map(|(bin, slice)| (cut(bin), plus(empty, slice), clear)));
        };
        from_end(&mut filled(), Cut::From);
        from_end(&mut filled().rev(), Cut::UpTo);
        cuts
    }
}

fn tighten(limit: &mut Limit, cut: Cut, binned: &Binned, tally: &[Counts]) {
    match (&binned.bins, cut) {
        (_, Cut::OnlyEmpty) => limit.values = Some(vec![EMPTY.into()]),
        // A parameter's first or last value reads better as `= 0` than as `≤ 0`.
        (Bins::Ranges(ranges), Cut::UpTo(0)) => [limit.min, limit.max] = ranges[0].map(Some),
        (Bins::Ranges(ranges), Cut::From(bin)) if bin + 1 == ranges.len() => {
            [limit.min, limit.max] = ranges[bin].map(Some)
        }
        (Bins::Ranges(ranges), Cut::From(bin)) => limit.min = Some(ranges[bin][0]),
        (Bins::Ranges(ranges), Cut::UpTo(bin)) => limit.max = Some(ranges[bin][1]),
        (Bins::Ranges(ranges), Cut::Without(_)) => limit.min = Some(ranges[0][0]),
        (Bins::Categories(values), _) => {
            let left = values.iter().zip(tally).filter(|(_, counts)| **counts != [0; 2]);
            limit.values = Some(left.map(|(value, _)| value.clone()).collect());
        }
    }
}

/// The position of the coverage and density with the highest harmonic mean.
pub(super) fn balanced(figures: impl Iterator<Item = [f64; 2]>) -> Option<usize> {
    let means = figures.map(|[coverage, density]| coverage * density / (coverage + density).max(f64::MIN_POSITIVE));
    means.enumerate().reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(index, _)| index)
}
