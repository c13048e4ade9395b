//! Where the search looks: a normal distribution over the ordered parameters, and chances for the categories.
//!
//! The first is adapted as in CMA-ES (Hansen 2016), through a Cholesky factor (Krause, Arbonès and Igel 2016).
//! With many parameters it keeps only their variances (Ros and Hansen 2008).

use super::frame::{Frame, Shape};
use crate::search::auto::cube::{Cube, Kind, Point, cell_of, middle_of};
use crate::sim::Stream;
use crate::stats::{Cholesky, Triangle, add_scaled, long_dot};

/// Beyond this many ordered parameters, a budget is too small to learn how each pair goes together.
const MOST_CORRELATED: usize = 40;
/// No parameter is drawn more widely than this share of its range.
const WIDEST: f64 = 0.5;
/// A category with more values than this is left to other moves.
const MOST_CHANCES: u32 = 1000;
/// How far a generation moves a category's chances.
const CHANCE_RATE: f64 = 0.25;

pub(super) struct Distribution {
    pub(super) frame: Frame,
    covariance: Triangle,
    /// The recent moves of the mean, as they are and whitened.
    path: Vec<f64>,
    whitened_path: Vec<f64>,
    /// For each category, its axis and the chance of each value.
    chances: Vec<(usize, Vec<f64>)>,
}

impl Distribution {
    pub(super) fn around(cube: &Cube, centre: &[f64], step_size: f64) -> Distribution {
        let mean: Point = centre.iter().map(|share| if share.is_nan() { 0.5 } else { *share }).collect();
        let (mut ordered, mut chances) = (Vec::new(), Vec::new());
        for (axis, kind) in cube.kinds().iter().enumerate() {
            match *kind {
                Kind::Categorical(count @ ..=MOST_CHANCES) => {
                    let mut own = vec![0.8 / f64::from(count); count as usize];
                    own[cell_of(mean[axis], count) as usize] += 0.2;
                    chances.push((axis, own));
                }
                Kind::Categorical(_) => {}
                _ => ordered.push(axis),
            }
        }
        let size = ordered.len();
        let frame = Frame { mean, ordered, step_size, shape: Shape::Separate(vec![1.0; size]) };
        let correlated = if size > MOST_CORRELATED { 0 } else { size };
        let covariance = Triangle::of(correlated, |row, column| f64::from(row == column));
        let (path, whitened_path) = (vec![0.0; size], vec![0.0; size]);
        Distribution { frame, covariance, path, whitened_path, chances }
    }

    /// A point inside the cube, not yet snapped. What falls outside stops at the bound, where the answer often lies.
    pub(super) fn draw(&self, stream: &mut Stream) -> Point {
        let frame = &self.frame;
        let normal: Vec<f64> = frame.ordered.iter().map(|_| stream.normal(0.0, frame.step_size)).collect();
        let mut point = frame.mean.clone();
        for (axis, step) in frame.ordered.iter().zip(frame.shape.times(&normal)) {
            point[*axis] = (point[*axis] + step).clamp(0.0, 1.0);
        }
        for (axis, chances) in &self.chances {
            point[*axis] = middle_of(stream.weighted(chances) as u32, chances.len() as u32);
        }
        point
    }

    /// A point that differs from `centre` in its ordered parameters, by `scale` times what a draw differs from the mean.
    pub(super) fn draw_around(&self, centre: &[f64], scale: f64, stream: &mut Stream) -> Point {
        let (mut point, draw) = (self.filled(centre, stream), self.draw(stream));
        self.frame.ordered.iter().for_each(|axis| point[*axis] += scale * (draw[*axis] - self.frame.mean[*axis]));
        point
    }

    /// The widest that any continuous parameter is drawn, if there is one.
    pub(super) fn reach(&self, cube: &Cube) -> Option<f64> {
        let continuous =
            self.frame.ordered.iter().enumerate().filter(|(_, axis)| cube.kinds()[**axis] == Kind::Continuous);
        continuous.map(|(index, _)| self.deviation(index)).reduce(f64::max)
    }

    fn deviation(&self, index: usize) -> f64 {
        self.frame.step_size * self.variance(index).sqrt()
    }

    fn is_correlated(&self) -> bool {
        self.frame.ordered.len() <= MOST_CORRELATED
    }

    fn variance(&self, index: usize) -> f64 {
        match &self.frame.shape {
            Shape::Separate(deviations) if !self.is_correlated() => deviations[index] * deviations[index],
            _ => self.covariance.diagonal(index),
        }
    }

    /// The point with a draw in place of each inactive parameter, which leaves the distribution as it is there.
    pub(super) fn filled(&self, point: &[f64], stream: &mut Stream) -> Point {
        if !point.iter().any(|share| share.is_nan()) {
            return point.to_vec();
        }
        point.iter().zip(self.draw(stream)).map(|(own, drawn)| if own.is_nan() { drawn } else { *own }).collect()
    }

    /// Moves the mean, and each category's chances, a share of the way to a point.
    pub(super) fn move_toward(&mut self, point: &[f64], share: f64) {
        for axis in self.frame.ordered.iter().filter(|axis| !point[**axis].is_nan()) {
            self.frame.mean[*axis] += share * (point[*axis] - self.frame.mean[*axis]);
        }
        self.update_chances(&[point.to_vec()], &[1.0], 0.7 * share);
    }

    /// Takes over the values in which `to` differs from `from`, and leaves the other parameters as they are.
    pub(super) fn adopt_change(&mut self, from: &[f64], to: &[f64]) {
        let changed: Point = from.iter().zip(to).map(|(from, to)| if from == to { f64::NAN } else { *to }).collect();
        self.move_toward(&changed, 1.0);
    }

    /// Stretches it along a descent that paid, and moves it part of the way. One that `is_trusted` and went far widens it too.
    pub(super) fn follow_descent(&mut self, cube: &Cube, point: &[f64], is_trusted: bool) {
        let (step, whitened) = (self.frame.bounded_step_to(point), self.frame.whitened(point));
        if self.is_correlated() {
            let rate = 0.3 / step.len() as f64;
            let stretched =
                |row: usize, column: usize| self.covariance.row(row)[column] + rate * step[row] * step[column];
            self.covariance = Triangle::of(step.len(), stretched);
        }
        self.move_toward(point, 0.5);
        let went_far = long_dot(&whitened, &whitened) > whitened.len() as f64;
        self.widen(cube, if is_trusted && went_far { 1.1 } else { 1.0 });
    }

    pub(super) fn widen(&mut self, cube: &Cube, factor: f64) {
        self.frame.step_size *= factor;
        self.keep_in_bounds(cube);
    }

    /// Narrows it along the directions in which a cost's slope varies most, and widens it along the rest. On a quadratic
    /// this ends where the covariance is the inverse of the curvature, far sooner than ranks alone would bring it there.
    /// `slopes` are whitened, and taken at draws. `rate` must be under 1.
    pub(super) fn even_out(&mut self, cube: &Cube, slopes: &[Vec<f64>], rate: f64) {
        let size = self.path.len();
        let mut mean = vec![0.0; size];
        slopes.iter().for_each(|own| add_scaled(&mut mean, 1.0 / slopes.len() as f64, own));
        let centred = |own: &Vec<f64>| own.iter().zip(&mean).map(|(slope, mean)| slope - mean).collect();
        let variations: Vec<Vec<f64>> = slopes.iter().map(centred).collect();
        // A cost that is nearly a plane has no curvature to learn from.
        let total: f64 = variations.iter().map(|own| long_dot(own, own)).sum::<f64>()
            + 0.3 * slopes.len() as f64 * long_dot(&mean, &mean);
        let share: f64 = variations.iter().map(|own| long_dot(own, own) / total).sum();
        if !(share > 0.0 && share <= 1.001) {
            return;
        }
        let directions: Vec<Vec<f64>> = variations.iter().map(|own| self.frame.shape.times(own)).collect();
        let evened = |old: f64, row: usize, column: usize| {
            let steep: f64 = directions.iter().map(|own| own[row] * own[column]).sum();
            old + rate * (old * share / size as f64 - steep / total)
        };
        if self.is_correlated() {
            self.covariance = Triangle::of(size, |row, column| evened(self.covariance.row(row)[column], row, column));
        } else {
            self.frame.shape = Shape::Separate((0..size).map(|at| evened(self.variance(at), at, at).sqrt()).collect());
        }
        self.keep_in_bounds(cube);
    }

    /// One generation. `parents` are the better half of a population, best first.
    pub(super) fn update(&mut self, cube: &Cube, parents: &[Point]) {
        let top = libm::log(parents.len() as f64 + 0.5);
        let mut weights: Vec<f64> = (1..=parents.len()).map(|rank| top - libm::log(rank as f64)).collect();
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);

        self.update_chances(parents, &weights, CHANCE_RATE);
        if !self.frame.ordered.is_empty() {
            self.update_normal(parents, &weights);
            self.keep_in_bounds(cube);
        }
    }

    /// Each value keeps some chance, so that about every third draw tries another value of some category.
    fn update_chances(&mut self, parents: &[Point], weights: &[f64], rate: f64) {
        let strays = 0.3 / self.chances.len().max(2) as f64;
        for (axis, chances) in self.chances.iter_mut().filter(|(axis, _)| !parents[0][*axis].is_nan()) {
            let count = chances.len() as u32;
            chances.iter_mut().for_each(|chance| *chance *= 1.0 - rate);
            for (parent, weight) in parents.iter().zip(weights) {
                chances[cell_of(parent[*axis], count) as usize] += rate * weight;
            }
            chances.iter_mut().for_each(|chance| *chance = chance.max(strays / f64::from(count - 1)));
            let likeliest = (0..count).max_by(|a, b| chances[*a as usize].total_cmp(&chances[*b as usize]));
            self.frame.mean[*axis] = middle_of(likeliest.unwrap_or(0), count);
        }
    }

    fn update_normal(&mut self, parents: &[Point], weights: &[f64]) {
        let rates = Rates::of(self.frame.ordered.len(), weights, self.is_correlated());
        let steps: Vec<Vec<f64>> = parents.iter().map(|parent| self.frame.bounded_step_to(parent)).collect();
        let mut mean_step = vec![0.0; self.path.len()];
        steps.iter().zip(weights).for_each(|(step, weight)| add_scaled(&mut mean_step, *weight, step));
        for (axis, step) in self.frame.ordered.iter().zip(&mean_step) {
            self.frame.mean[*axis] = (self.frame.mean[*axis] + self.frame.step_size * step).clamp(0.0, 1.0);
        }

        let mut whitened_step = mean_step.clone();
        self.frame.shape.whiten(&mut whitened_step);
        rates.follow(&mut self.whitened_path, rates.whitened_path, &whitened_step);
        let length = long_dot(&self.whitened_path, &self.whitened_path).sqrt() / rates.usual_length;
        // While the step size is far too small, the path would stretch the shape in its place.
        if length < 1.4 + 2.0 / (self.path.len() as f64 + 1.0) {
            rates.follow(&mut self.path, rates.path, &mean_step);
        }
        self.frame.step_size *= libm::exp((rates.whitened_path / rates.damping * (length - 1.0)).min(0.7));

        let updated = |old: f64, row: usize, column: usize| {
            let seen: f64 = steps.iter().zip(weights).map(|(step, weight)| weight * step[row] * step[column]).sum();
            old + rates.rank_one * (self.path[row] * self.path[column] - old) + rates.rank_many * (seen - old)
        };
        if self.is_correlated() {
            self.covariance =
                Triangle::of(self.path.len(), |row, column| updated(self.covariance.row(row)[column], row, column));
        } else {
            let deviation = |index| updated(self.variance(index), index, index).sqrt();
            self.frame.shape = Shape::Separate((0..self.path.len()).map(deviation).collect());
        }
    }

    /// A stepped parameter must keep a chance of another step, and none is drawn far beyond its range.
    fn keep_in_bounds(&mut self, cube: &Cube) {
        let stepped = cube.kinds().iter().filter(|kind| matches!(kind, Kind::Stepped(_))).count();
        let least_share = 0.3 / libm::log(2.0 + stepped as f64).sqrt();
        let factor = |(index, axis): (usize, &usize)| {
            let least = cube.step_at(*axis, self.frame.mean[*axis]).map_or(1e-15, |step| least_share * step);
            let deviation = self.deviation(index).max(1e-150);
            deviation.max(least).min(WIDEST) / deviation
        };
        let factors: Vec<f64> = self.frame.ordered.iter().enumerate().map(factor).collect();
        self.path.iter_mut().zip(&factors).for_each(|(step, factor)| *step *= factor.min(1.0));
        if self.is_correlated() {
            let scaled = |row: usize, column: usize| self.covariance.row(row)[column] * factors[row] * factors[column];
            self.covariance = Triangle::of(factors.len(), scaled);
            self.frame.shape = Shape::Correlated(Cholesky::of(self.covariance.clone(), 1e-14));
        } else if let Shape::Separate(deviations) = &mut self.frame.shape {
            deviations.iter_mut().zip(factors).for_each(|(deviation, factor)| *deviation *= factor);
        }
    }
}

/// How quickly each part learns, after the defaults of Hansen 2016, table 1.
struct Rates {
    /// How many equally weighted parents the weights are worth.
    parents: f64,
    path: f64,
    whitened_path: f64,
    damping: f64,
    rank_one: f64,
    rank_many: f64,
    /// Of a standard normal vector.
    usual_length: f64,
}

impl Rates {
    fn of(dimension: usize, weights: &[f64], is_correlated: bool) -> Rates {
        let (n, parents) = (dimension as f64, 1.0 / long_dot(weights, weights));
        // A full covariance learns from the fit's curvature too, and so needs less from the ranks.
        let speed = if is_correlated { 0.6 } else { (n + 2.0) / 3.0 };
        let whitened_path = (parents + 2.0) / (n + parents + 5.0);
        let rank_one = (speed * 2.0 / ((n + 1.3) * (n + 1.3) + parents)).min(0.3);
        let rank_many = speed * 2.0 * (parents - 1.75 + 1.0 / parents) / ((n + 2.0) * (n + 2.0) + parents);
        Rates {
            parents,
            path: (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n),
            whitened_path,
            damping: 1.0 + whitened_path + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0),
            rank_one,
            rank_many: rank_many.min(0.4),
            usual_length: n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n)),
        }
    }

    /// Fades a path and adds a step, so that random steps leave it as long as one draw.
    fn follow(&self, path: &mut [f64], rate: f64, step: &[f64]) {
        path.iter_mut().for_each(|own| *own *= 1.0 - rate);
        add_scaled(path, (rate * (2.0 - rate) * self.parents).sqrt(), step);
    }
}
