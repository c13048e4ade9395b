//! Random streams that give the same bits natively and in a browser.
//!
//! The distributions are written here because `rand_distr` takes its logarithms from `num-traits`,
//! which switches to the platform's own as soon as any dependency (plotters is one) asks for `std`.

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The draws of one random process.
#[derive(Debug, Clone)]
pub(crate) struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// Streams with different names are independent, so one process never reshuffles another.
    pub(crate) fn new(seed: u64, name: &str) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(xxh3_64_with_seed(name.as_bytes(), seed)))
    }

    /// A stream of its own for one actor among many.
    pub(crate) fn split(&mut self) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(self.bits()))
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform from 0 up to, but not including, 1.
    pub(crate) fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// Uniform between two bounds, given in either order.
    pub(crate) fn uniform(&mut self, a: f64, b: f64) -> f64 {
        a + (b - a) * self.unit()
    }

    /// A whole number under `count`. It is never a `usize`, whose width varies.
    pub(crate) fn below(&mut self, count: u32) -> u32 {
        self.0.random_range(0..count)
    }

    /// A whole number between two bounds, both included, given in either order.
    pub(crate) fn between(&mut self, a: u32, b: u32) -> u32 {
        self.0.random_range(a.min(b)..=a.max(b))
    }

    /// A position in a slice of this length.
    pub(crate) fn index(&mut self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// The same as a `chance` of a half, but quicker.
    pub(crate) fn coin(&mut self) -> bool {
        self.bits() >> 63 == 0
    }

    /// A position drawn in proportion to its weight. Some weight must be positive.
    pub(crate) fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut left = self.unit() * weights.iter().sum::<f64>();
        let mut chosen = 0;
        for (index, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            chosen = index;
            left -= weight;
            if left < 0.0 {
                break;
            }
        }
        chosen
    }

    pub(crate) fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.unit())
    }

    /// By Marsaglia's polar method.
    pub(crate) fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        loop {
            let (x, y) = (self.uniform(-1.0, 1.0), self.uniform(-1.0, 1.0));
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return mean + deviation * x * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }

    /// Log-normal with this mean, and a deviation of `variation` times the mean.
    pub(crate) fn log_normal(&mut self, mean: f64, variation: f64) -> f64 {
        let variance = libm::log1p(variation * variation);
        mean * libm::exp(self.normal(-variance / 2.0, variance.sqrt()))
    }

    /// Gamma with scale 1, by the method of Marsaglia and Tsang (2000).
    pub(crate) fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * libm::pow(1.0 - self.unit(), 1.0 / shape);
        }
        let d = shape - 1.0 / 3.0;
        loop {
            let x = self.normal(0.0, 1.0);
            let root = 1.0 + x / (9.0 * d).sqrt();
            let cube = root * root * root;
            if cube > 0.0 && -self.exponential(1.0) < x * x / 2.0 + d * (1.0 - cube + libm::log(cube)) {
                return d * cube;
            }
        }
    }

    /// Nearly normal, with mean 0 and deviation 1, for the price of one draw: a sum of four uniforms.
    pub(crate) fn bell(&mut self) -> f64 {
        let bits = self.bits();
        let pairs = (bits & 0xffff_0000_ffff) + (bits >> 16 & 0xffff_0000_ffff);
        f64::from(pairs as i32 + (pairs >> 32) as i32 - 2 * 65_535) * (3f64.sqrt() / 65_536.0)
    }

    /// How many trials fail before one succeeds.
    pub(crate) fn geometric(&mut self, probability: f64) -> u64 {
        match probability {
            ..=0.0 => u64::MAX,
            1.0.. => 0,
            _ => (self.exponential(1.0) / -libm::log1p(-probability)) as u64,
        }
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}

/// Independent trials that seldom succeed. It draws the gap to the next success, so that a
/// thousand trials cost one subtraction.
#[derive(Debug, Clone)]
pub(crate) struct RareEvent {
    probability: f64,
    failures_left: u64,
    stream: Stream,
}

impl RareEvent {
    pub(crate) fn new(probability: f64, mut stream: Stream) -> RareEvent {
        RareEvent { probability, failures_left: stream.geometric(probability), stream }
    }

    /// How many of the next `trials` succeed.
    #[inline(always)]
    pub(crate) fn count(&mut self, trials: u32) -> u32 {
        match self.failures_left.checked_sub(trials.into()) {
            Some(left) => {
                self.failures_left = left;
                0
            }
            None => self.count_successes(trials),
        }
    }

    #[cold]
    fn count_successes(&mut self, trials: u32) -> u32 {
        let (mut trials, mut successes) = (u64::from(trials), 0);
        while trials > self.failures_left {
            trials -= self.failures_left + 1;
            successes += 1;
            self.failures_left = self.stream.geometric(self.probability);
        }
        self.failures_left -= trials;
        successes
    }

    /// Whether all of the next `trials` will fail.
    #[inline(always)]
    pub(crate) fn spares(&self, trials: u32) -> bool {
        self.failures_left >= trials.into()
    }

    /// Whether the next trial succeeds.
    #[inline(always)]
    pub(crate) fn happens(&mut self) -> bool {
        self.count(1) > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_moments(mean: f64, deviation: f64, mut draw: impl FnMut(&mut Stream) -> f64) {
        let mut stream = Stream::new(7, "moments");
        let draws: Vec<f64> = (0..200_000).map(|_| draw(&mut stream)).collect();
        let n = draws.len() as f64;
        let found = draws.iter().sum::<f64>() / n;
        let spread = (draws.iter().map(|x| (x - found) * (x - found)).sum::<f64>() / n).sqrt();
        assert!((found - mean).abs() < 4.0 * deviation / n.sqrt(), "mean {found}, not {mean}");
        assert!((spread / deviation - 1.0).abs() < 0.02, "deviation {spread}, not {deviation}");
    }

    #[test]
    fn distributions_have_their_textbook_moments() {
        assert_moments(4.0, 6.0 / 12f64.sqrt(), |s| s.uniform(7.0, 1.0));
        assert_moments(3.5, (35f64 / 12.0).sqrt(), |s| s.between(6, 1).into());
        assert_moments(5.0, 5.0, |s| s.exponential(5.0));
        assert_moments(-2.0, 3.0, |s| s.normal(-2.0, 3.0));
        assert_moments(10.0, 5.0, |s| s.log_normal(10.0, 0.5));
        assert_moments(0.0, 1.0, Stream::bell);
        assert_moments(4.0, 20f64.sqrt(), |s| s.geometric(0.2) as f64);
        assert_moments(1.5, 0.75f64.sqrt(), |s| s.weighted(&[1.0, 0.0, 3.0, 0.0]) as f64);
    }

    #[test]
    fn rare_events_are_binomial() {
        let mut event = RareEvent::new(0.01, Stream::new(1, "rare"));
        assert_moments(3.0, (3.0f64 * 0.99).sqrt(), |_| event.count(300).into());
        assert_eq!(RareEvent::new(0.0, Stream::new(1, "never")).count(u32::MAX), 0);
        assert_eq!(RareEvent::new(1.0, Stream::new(1, "always")).count(9), 9);
    }

    #[test]
    fn every_order_of_a_shuffle_is_equally_likely() {
        // Numbering the six orders 0 to 5 gives a fair die.
        assert_moments(2.5, (35f64 / 12.0).sqrt(), |s| {
            let mut items = [0, 1, 2];
            s.shuffle(&mut items);
            f64::from(items[0] * 2 + i32::from(items[1] > items[2]))
        });
    }
}
