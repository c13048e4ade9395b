//! Test problems with known fronts: ZDT (Zitzler, Deb and Thiele 2000) and DTLZ (Deb et al. 2002).

use super::{Metric, Model, ModelInfo, Outcome};
use crate::space::{Domain, Limits, Parameter, Scale, Scenario};
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

struct Problem {
    info: ModelInfo,
    objectives: fn(&[f64]) -> Vec<f64>,
}

pub(super) fn all() -> Vec<Arc<dyn Model>> {
    let unit = |count| vec![(0.0, 1.0); count];
    vec![
        problem("zdt1", "a convex front", unit(30), |x| zdt(x[0], linear(x), |ratio| 1.0 - ratio.sqrt())),
        problem("zdt2", "a concave front", unit(30), |x| zdt(x[0], linear(x), |ratio| 1.0 - ratio * ratio)),
        problem("zdt3", "a front in five pieces", unit(30), |x| {
            zdt(x[0], linear(x), |ratio| 1.0 - ratio.sqrt() - ratio * libm::sin(10.0 * PI * x[0]))
        }),
        problem("zdt4", "many false fronts", [unit(1), vec![(-5.0, 5.0); 9]].concat(), |x| {
            let ripples: f64 = x[1..].iter().map(|x| 10.0 + x * x - 10.0 * libm::cos(4.0 * PI * x)).sum();
            zdt(x[0], 1.0 + ripples, |ratio| 1.0 - ratio.sqrt())
        }),
        problem("zdt6", "a front that few points map to", unit(10), |x| {
            let first = 1.0 - libm::exp(-4.0 * x[0]) * libm::pow(libm::sin(6.0 * PI * x[0]), 6.0);
            zdt(first, 1.0 + 9.0 * mean(&x[1..]).sqrt().sqrt(), |ratio| 1.0 - ratio * ratio)
        }),
        problem("dtlz1", "three objectives, on a plane behind many false ones", unit(7), |x| {
            let ripple = |x: &f64| 1.0 + (x - 0.5) * (x - 0.5) - libm::cos(20.0 * PI * (x - 0.5));
            let sum = 0.5 * (1.0 + 100.0 * x[2..].iter().map(ripple).sum::<f64>());
            vec![sum * x[0] * x[1], sum * x[0] * (1.0 - x[1]), sum * (1.0 - x[0])]
        }),
        problem("dtlz2", "three objectives, on a sphere", unit(12), |x| sphere(x, 3)),
        problem("dtlz2-5", "five objectives, on a sphere", unit(14), |x| sphere(x, 5)),
        problem("dtlz2-10", "ten objectives, on a sphere", unit(19), |x| sphere(x, 10)),
    ]
}

/// DTLZ2. The first variables are angles, and the others set the distance from the front.
fn sphere(x: &[f64], count: usize) -> Vec<f64> {
    let (angles, others) = x.split_at(count - 1);
    let mut objectives = vec![0.0; count];
    let mut radius = 1.0 + others.iter().map(|x| (x - 0.5) * (x - 0.5)).sum::<f64>();
    for (objective, share) in objectives.iter_mut().rev().zip(angles) {
        let (up, across) = libm::sincos(share * FRAC_PI_2);
        *objective = radius * up;
        radius *= across;
    }
    objectives[0] = radius;
    objectives
}

fn mean(x: &[f64]) -> f64 {
    x.iter().sum::<f64>() / x.len() as f64
}

fn linear(x: &[f64]) -> f64 {
    1.0 + 9.0 * mean(&x[1..])
}

/// `distance` is 1 on the front.
fn zdt(first: f64, distance: f64, shape: impl Fn(f64) -> f64) -> Vec<f64> {
    vec![first, distance * shape(first / distance)]
}

fn problem(name: &str, feature: &str, ranges: Vec<(f64, f64)>, objectives: fn(&[f64]) -> Vec<f64>) -> Arc<dyn Model> {
    let variable = |(number, (min, max)): (u32, &(f64, f64))| Parameter {
        limits: Limits::Real(*min, *max),
        description: "One variable.".into(),
        ..Parameter::new(format!("x{number}"), Domain::Continuous { min: *min, max: *max, scale: Scale::Linear })
            .with_nominal(min.midpoint(*max))
    };
    let metrics: Vec<Metric> = (1..=objectives(&vec![0.0; ranges.len()]).len())
        .map(|n| Metric::new(format!("f{n}"), "One objective."))
        .collect();
    let info = ModelInfo {
        description: format!("A test problem with {feature}."),
        objectives: metrics.iter().map(|metric| format!("min:{}", metric.name)).collect(),
        search_size: Some((100, 250)),
        thresholds: vec![("min:f1".into(), 0.1)],
        ..ModelInfo::new(name, (1..).zip(&ranges).map(variable).collect(), metrics)
    };
    Arc::new(Problem { info, objectives })
}

impl Model for Problem {
    fn info(&self) -> &ModelInfo {
        &self.info
    }

    fn simulate(&self, scenario: &Scenario, _seed: u32) -> Outcome {
        Outcome::ok((self.objectives)(&scenario.numbers().collect::<Vec<f64>>()))
    }
}
