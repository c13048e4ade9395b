//! A model made of a closure, for tests of everything that is not a model.

use crate::models::{Metric, Model, ModelInfo, Outcome};
use crate::run::Run;
use crate::space::{Domain, Parameter, Scenario};
use crate::study::{Overrides, Study, StudyFile};
use std::sync::Arc;

struct Closure<F>(ModelInfo, F);

impl<F: Fn(&Scenario, u32) -> Outcome + Send + Sync> Model for Closure<F> {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        self.1(scenario, seed)
    }
}

/// A study of a model with these parameters, whose ranges `toml` gives, and the metrics `y` and `z`.
pub(crate) fn study(
    names: &[&str],
    toml: &str,
    simulate: impl Fn(&Scenario, u32) -> Outcome + Send + Sync + 'static,
) -> Study {
    let parameters = names.iter().map(|name| Parameter::new(*name, Domain::Fixed(0.into()))).collect();
    let model = Closure(ModelInfo::new("test", parameters, vec![Metric::new("y", ""), Metric::new("z", "")]), simulate);
    Study::of_model(Arc::new(model), &StudyFile::read("test", toml.as_bytes()).unwrap(), &Overrides::default(), 1)
        .unwrap()
}

pub(crate) fn number(scenario: &Scenario, name: &str) -> f64 {
    scenario.get(name).unwrap().as_number().unwrap()
}

/// The tuple file, and how many simulations it took.
pub(crate) fn search(study: &Study) -> (String, usize) {
    let (mut run, mut simulations) = (Run::new(study), 0);
    let mut file = run.header();
    while let Some(jobs) = run.ask() {
        simulations += jobs.len();
        file.extend(run.tell(jobs.iter().map(|job| study.simulate(job)).collect()).rows);
    }
    (String::from_utf8(file).unwrap(), simulations)
}
