//! Putting the objectives on one scale: 0 at the best value seen, and 1 where the plane through the front's
//! extreme points meets each axis.

/// How much more a point's distance from an axis counts than its distance along it.
const OFF_AXIS_WEIGHT: f64 = 1e6;
/// Within this share of the spans a point is on the axis. Otherwise one far behind the front could win by a hair.
const ON_AXIS: f64 = 1e-3;
/// A span below this share of the candidates' range has collapsed.
const LEAST_SPAN: f64 = 1e-6;
/// Its square is still finite.
const FARTHEST: f64 = 1e100;

#[derive(Default)]
pub(super) struct Normalisation {
    /// The best value so far of each objective.
    ideal: Vec<f64>,
    /// The point so far that is nearest to each axis. Forgetting them would make the scale jump about.
    extremes: Vec<Vec<f64>>,
    /// The shortfall in each objective that counts as 1.
    spans: Vec<f64>,
}

impl Normalisation {
    /// How far a point falls short of the ideal in each objective.
    pub(super) fn apply(&self, point: &[f64]) -> Vec<f64> {
        (0..point.len()).map(|axis| self.scaled(point, axis)).collect()
    }

    /// In halves, which cannot overflow.
    fn shortfall(&self, point: &[f64], axis: usize) -> f64 {
        self.ideal[axis] / 2.0 - point[axis] / 2.0
    }

    fn scaled(&self, point: &[f64], axis: usize) -> f64 {
        (self.shortfall(point, axis) / self.spans[axis]).min(FARTHEST)
    }

    /// Takes in a generation's candidates, and the positions of their first front.
    pub(super) fn update(&mut self, points: &[&[f64]], front: &[usize]) {
        let (axes, front) = (0..points[0].len(), front.iter().map(|index| points[*index]).collect::<Vec<_>>());
        self.ideal.resize(axes.len(), f64::MIN);
        for (axis, best) in self.ideal.iter_mut().enumerate() {
            *best = front.iter().fold(*best, |best, point| best.max(point[axis]));
        }
        let ranges: Vec<f64> = axes.clone().map(|axis| self.range(points, axis)).collect();
        if self.spans.is_empty() {
            self.spans.clone_from(&ranges);
        }
        self.extremes = axes.clone().map(|axis| self.extreme(&front, axis)).collect();

        let intercepts = intercepts(self.extremes.iter().map(|point| self.apply(point)).collect());
        let span = |axis: usize| {
            let by_plane = intercepts.as_ref().map(|intercepts| intercepts[axis] * self.spans[axis]);
            // A plane that is almost parallel to an axis meets it far beyond any point.
            let span = by_plane.unwrap_or_else(|| self.range(&front, axis)).min(ranges[axis]);
            if span > LEAST_SPAN * ranges[axis] { span } else { ranges[axis] }
        };
        self.spans = axes.map(span).collect();
    }

    /// The greatest shortfall among some points. It is never zero, so that it can divide.
    fn range(&self, points: &[&[f64]], axis: usize) -> f64 {
        points.iter().map(|point| self.shortfall(point, axis)).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// By the paper's achievement function, on the last generation's scale, so that no objective's unit matters.
    fn extreme(&self, front: &[&[f64]], axis: usize) -> Vec<f64> {
        let achievement = |point: &[f64]| {
            let weighted = |own: usize| match self.scaled(point, own) {
                along if own == axis => along,
                ..ON_AXIS => 0.0,
                off => off * OFF_AXIS_WEIGHT,
            };
            (0..point.len()).map(weighted).fold(0.0, f64::max)
        };
        let candidates = self.extremes.iter().map(Vec::as_slice).chain(front.iter().copied());
        let best = candidates.map(|point| (achievement(point), point)).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(front[0], |(_, point)| point).to_vec()
    }
}

/// Where the plane through these points meets each axis, unless there is no one plane or it misses a positive axis.
fn intercepts(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    const LEAST_PIVOT: f64 = 1e-10;
    // Gauss and Jordan's elimination, for the plane's equation a · x = 1.
    let size = rows.len();
    rows.iter_mut().for_each(|row| row.push(1.0));
    for column in 0..size {
        let largest = (column..size).max_by(|a, b| rows[*a][column].abs().total_cmp(&rows[*b][column].abs()))?;
        rows.swap(column, largest);
        let pivot = Some(rows[column].clone()).filter(|pivot| pivot[column].abs() > LEAST_PIVOT)?;
        for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != column) {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= factor * own);
        }
    }
    let intercept = |axis: usize| Some(rows[axis][axis] / rows[axis][size]).filter(|own| own.is_finite() && *own > 0.0);
    (0..size).map(intercept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(points: &[&[f64]]) -> Normalisation {
        let mut normalisation = Normalisation::default();
        normalisation.update(points, &crate::pareto::fronts(points)[0]);
        normalisation
    }

    fn is_near(found: &[f64], expected: &[f64]) -> bool {
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12)
    }

    #[test]
    fn intercepts_are_those_of_the_plane() {
        // x / 2 + y / 4 + z / 8 = 1, with a zero where the first pivot would be.
        let on_plane = vec![vec![0.0, 2.0, 4.0], vec![1.0, 1.0, 2.0], vec![1.5, 0.0, 2.0]];
        assert!(is_near(&intercepts(on_plane).unwrap(), &[2.0, 4.0, 8.0]));
        assert_eq!(intercepts(vec![vec![1.0, 2.0], vec![1.0, 2.0]]), None);
        assert_eq!(intercepts(vec![vec![1.0, 0.0], vec![2.0, 1.0]]), None);
    }

    #[test]
    fn the_extremes_go_to_one_whatever_the_units_and_the_stragglers() {
        let points: [&[f64]; 5] =
            [&[3.0, 0.0, 7e9], &[5.0, -1e-6, 7e9], &[5.0, 0.0, 3e9], &[4.5, -5e-7, 6e9], &[-90.0, -1e-4, -9e10]];
        let normalisation = fitted(&points);
        assert!(is_near(&normalisation.apply(points[1]), &[0.0, 1.0, 0.0]));
        assert!(is_near(&normalisation.apply(points[3]), &[0.25, 0.5, 0.25]));
    }

    #[test]
    fn a_front_without_a_plane_is_scaled_by_the_ranges() {
        let normalisation = fitted(&[&[4.0, 9.0, 1.0], &[2.0, 1.0, 1.0], &[3.0, 7.0, 1.0]]);
        assert_eq!(normalisation.apply(&[3.0, 7.0, 1.0]), [0.5, 0.25, 0.0]);
        assert_eq!(fitted(&[&[f64::MAX, f64::MIN], &[f64::MIN, f64::MAX]]).apply(&[0.0, 0.0]), [0.5, 0.5]);
    }
}
