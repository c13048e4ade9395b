use super::*;
use crate::sim::Stream;
use crate::stats::dot;

fn points(count: usize, dimension: usize, stream: &mut Stream) -> Vec<Vec<f64>> {
    (0..count).map(|_| (0..dimension).map(|_| stream.uniform(-1.0, 1.0)).collect()).collect()
}

fn learnt(points: &[Vec<f64>], values: &[f64]) -> (Kernel, Kriging) {
    let mut kernel = Kernel::new(points[0].len());
    (0..40).for_each(|_| kernel.improve(&Kriging::fit(&kernel, points, values)));
    let fit = Kriging::fit(&kernel, points, values);
    (kernel, fit)
}

fn worst_error(fit: &Kriging, truth: impl Fn(&[f64]) -> f64, at: &[Vec<f64>]) -> f64 {
    at.iter().map(|point| (fit.unwarped(fit.predict(point)) - truth(point)).abs()).fold(0.0, f64::max)
}

#[test]
fn a_quadratic_is_recovered_from_a_few_more_runs_than_it_has_terms() {
    let truth = |x: &[f64]| 3.0 + x[0] - 40.0 * x[1] * x[2] + 100.0 * (x[0] + x[3]) * (x[0] + x[3]);
    let stream = &mut Stream::new(1, "test");
    let fitted = points(25, 4, stream);
    let (_, fit) = learnt(&fitted, &fitted.iter().map(|point| truth(point)).collect::<Vec<f64>>());
    assert!(worst_error(&fit, truth, &points(50, 4, stream)) < 0.05);
}

#[test]
fn a_result_that_spans_orders_of_magnitude_either_way_is_ranked_rightly_throughout() {
    for sign in [1.0, -1.0] {
        let truth = |x: &[f64]| sign * libm::exp(4.0 * x[0] + 3.0 * x[1]);
        let stream = &mut Stream::new(2, "test");
        let (fitted, others) = (points(40, 3, stream), points(200, 3, stream));
        let (_, fit) = learnt(&fitted, &fitted.iter().map(|point| truth(point)).collect::<Vec<f64>>());
        let agrees =
            |pair: &&[Vec<f64>]| (fit.predict(&pair[0]) < fit.predict(&pair[1])) == (truth(&pair[0]) < truth(&pair[1]));
        assert!(others.windows(2).filter(agrees).count() >= 190);
    }
}

#[test]
fn the_coordinates_that_matter_are_stretched_and_noise_is_measured() {
    let stream = &mut Stream::new(3, "test");
    let fitted = points(120, 8, stream);
    let values: Vec<f64> =
        fitted.iter().map(|x| libm::sin(3.0 * x[2]) + x[5] * x[5] + stream.normal(0.0, 0.05)).collect();
    let (kernel, fit) = learnt(&fitted, &values);
    let relevances = kernel.relevances();
    assert!(
        [0, 1, 3, 4, 6, 7].iter().all(|idle| 2.0 * relevances[*idle] < relevances[2].min(relevances[5])),
        "{relevances:?}"
    );
    let noise = (fit.unwarped(fit.warped(0.3) + fit.noise()) - 0.3).abs();
    assert!((0.03..0.08).contains(&noise), "{noise}");
}

#[test]
fn the_slopes_are_those_of_finite_differences() {
    const STEP: f64 = 1e-6;
    let stream = &mut Stream::new(4, "test");
    let fitted = points(30, 3, stream);
    // Three distinct values leave no choice of warp, which could change between two fits.
    let values: Vec<f64> = fitted.iter().map(|x| (x[0] + x[1] * x[2]).round().clamp(-1.0, 1.0)).collect();
    let mut kernel = Kernel::new(3);
    kernel.settings.iter_mut().for_each(|setting| setting.log += stream.uniform(-0.5, 0.5));
    let fit = Kriging::fit(&kernel, &fitted, &values);

    let (point, direction) = ([0.3, -0.2, 0.6], [0.5, 1.0, -2.0]);
    let along = |share: f64| fit.predict(&[0, 1, 2].map(|axis| point[axis] + share * direction[axis]));
    assert!((dot(&fit.slopes(&point), &direction) - (along(STEP) - along(-STEP)) / (2.0 * STEP)).abs() < 1e-5);

    for (index, slope) in fit.likelihood_slopes().into_iter().enumerate() {
        let log_likelihood = |step: f64| {
            let mut moved = kernel.clone();
            moved.settings[index].log += step;
            let fit = Kriging::fit(&moved, &fitted, &values);
            -(30.0 * libm::log(fit.amplitude) + fit.factor.log_determinant()) / 2.0
        };
        let expected = (log_likelihood(STEP) - log_likelihood(-STEP)) / (2.0 * STEP);
        assert!((slope - expected).abs() < 1e-4, "setting {index}: {slope} and {expected}");
    }
}

#[test]
fn repeated_points_and_extreme_values_give_finite_answers() {
    let same = vec![vec![0.0, 0.0]; 6];
    let spread = points(6, 2, &mut Stream::new(5, "test"));
    for values in [[1.0; 6], [f64::MAX, f64::MIN, 0.0, 1.0, 2.0, 3.0], [0.0, 5e-324, 1e-320, 1e-310, 0.0, 1e-300]] {
        for points in [&same, &spread] {
            let (_, fit) = learnt(points, &values);
            assert!(fit.unwarped(fit.predict(&[0.1, 0.2])).is_finite(), "{values:?}");
        }
    }
}
