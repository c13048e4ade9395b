//! What a fit expects of a result before it sees any: the covariance of the results at two points.
//!
//! It is a sum of parts, each with a weight that the runs decide. The polynomial parts let a few runs reveal
//! a slope or a valley, the Matérn part follows whatever they miss, and the noise absorbs what is too fine to follow.

use crate::stats::long_dot;

/// The settings that are not the relevance of a coordinate.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    /// The inverse square of the Matérn part's length.
    Roughness,
    Linear,
    /// Every product of two coordinates.
    Quadratic,
    /// The square of each coordinate.
    Squares,
    /// The sum of those squares.
    Bowl,
    Noise,
}

/// The logarithm of a setting: where it starts, how far it is expected to stray, and its bounds.
pub(super) struct Prior {
    pub(super) centre: f64,
    pub(super) deviation: f64,
    pub(super) bounds: [f64; 2],
}

/// One setting's logarithm, and the step that it last took toward a better fit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tuned {
    pub(super) log: f64,
    pub(super) step: f64,
}

/// A kernel's settings, which carry over from one fit to the next and improve as they go.
#[derive(Debug, Clone)]
pub(crate) struct Kernel {
    /// Each [`Setting`] in order, and then the factor that stretches each coordinate.
    pub(super) settings: Vec<Tuned>,
}

impl Kernel {
    pub(super) const SHARED: usize = 6;

    pub(crate) fn new(coordinates: usize) -> Kernel {
        let start = |index| Tuned { log: Kernel::prior(index).centre, step: 0.0 };
        Kernel { settings: (0..Self::SHARED + coordinates).map(start).collect() }
    }

    pub(super) fn prior(index: usize) -> Prior {
        let (centre, deviation, bounds) = match index {
            _ if index == Setting::Roughness as usize => (-1.0, 1.5, [-6.0, 5.0]),
            _ if index == Setting::Noise as usize => (-5.0, 5.0, [-16.0, 5.0]),
            _ if index < Self::SHARED => (0.0, 5.0, [-8.0, 16.0]),
            _ => (0.0, 0.7, [-5.0, 5.0]),
        };
        Prior { centre, deviation, bounds }
    }

    /// How much each coordinate matters, as the factor that stretches it.
    pub(super) fn relevances(&self) -> Vec<f64> {
        self.settings[Self::SHARED..].iter().map(|setting| libm::exp(setting.log)).collect()
    }

    pub(super) fn weights(&self) -> Weights {
        Weights(std::array::from_fn(|index| libm::exp(self.settings[index].log)))
    }
}

/// A point as the kernel sees it: centred, scaled and stretched.
#[derive(Debug, Clone)]
pub(super) struct Site {
    pub(super) coordinates: Vec<f64>,
    pub(super) squares: Vec<f64>,
    /// The sum of the squares.
    pub(super) length: f64,
}

impl Site {
    pub(super) fn new(coordinates: Vec<f64>) -> Site {
        let squares = coordinates.iter().map(|x| x * x).collect();
        Site { length: long_dot(&coordinates, &coordinates), squares, coordinates }
    }
}

/// All that the kernel needs to know of two sites.
pub(super) struct Pair {
    pub(super) product: f64,
    pub(super) squares: f64,
    pub(super) lengths: f64,
    pub(super) squared_distance: f64,
}

impl Pair {
    #[inline]
    pub(super) fn of(a: &Site, b: &Site) -> Pair {
        let product = long_dot(&a.coordinates, &b.coordinates);
        Pair {
            product,
            squares: long_dot(&a.squares, &b.squares),
            lengths: a.length * b.length,
            squared_distance: (a.length + b.length - 2.0 * product).max(0.0),
        }
    }
}

/// The value of each [`Setting`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Weights([f64; Kernel::SHARED]);

impl std::ops::Index<Setting> for Weights {
    type Output = f64;

    fn index(&self, setting: Setting) -> &f64 {
        &self.0[setting as usize]
    }
}

impl Weights {
    /// Matérn's 5/2 correlation, and its derivative by the squared distance.
    #[inline]
    pub(super) fn matern(&self, pair: &Pair) -> (f64, f64) {
        let roughness = 5.0 * self[Setting::Roughness];
        let distance = (roughness * pair.squared_distance).sqrt();
        let decay = libm::exp(-distance);
        ((1.0 + distance + distance * distance / 3.0) * decay, -roughness / 6.0 * (1.0 + distance) * decay)
    }

    /// The linear, quadratic, squares' and bowl's parts. Each includes the terms of lower degree that a shift would bring.
    #[inline]
    pub(super) fn polynomials(&self, pair: &Pair) -> [f64; 4] {
        let affine = 1.0 + pair.product;
        [
            self[Setting::Linear] * affine,
            self[Setting::Quadratic] * affine * affine,
            self[Setting::Squares] * (affine + pair.squares),
            self[Setting::Bowl] * (affine + pair.lengths),
        ]
    }

    /// The derivative of those four by the sites' product.
    #[inline]
    pub(super) fn by_product(&self, pair: &Pair) -> f64 {
        let linear = self[Setting::Linear] + self[Setting::Squares] + self[Setting::Bowl];
        linear + 2.0 * self[Setting::Quadratic] * (1.0 + pair.product)
    }

    /// Without the noise, which two runs never share.
    #[inline]
    pub(super) fn covariance(&self, pair: &Pair) -> f64 {
        1.0 + self.matern(pair).0 + self.polynomials(pair).iter().sum::<f64>()
    }
}
