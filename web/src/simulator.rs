//! Answers a task's jobs, in a worker of its own.

use crate::setup::Setup;
use crate::{from_js, to_js};
use antifit_core::run::Job;
use antifit_core::space::Value;
use antifit_core::study::Study;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

/// A built-in model's job, on its way between workers.
#[derive(Serialize, Deserialize)]
pub(crate) struct SentJob {
    values: Vec<Value>,
    seed: u32,
}

impl SentJob {
    pub(crate) fn of(job: &Job) -> SentJob {
        SentJob { values: job.scenario.values().to_vec(), seed: job.seed }
    }
}

#[wasm_bindgen]
pub struct Simulator(Study);

#[wasm_bindgen]
impl Simulator {
    #[wasm_bindgen(constructor)]
    pub fn new(setup: JsValue) -> Result<Simulator, JsError> {
        Ok(Simulator(from_js::<Setup>(setup)?.load()?))
    }

    fn job(&self, SentJob { values, seed }: SentJob) -> Job {
        Job::new(self.0.space().scenario(values), seed)
    }

    pub fn simulate(&self, jobs: JsValue) -> Result<JsValue, JsError> {
        to_js(
            &from_js::<Vec<SentJob>>(jobs)?.into_iter().map(|job| self.0.simulate(&self.job(job))).collect::<Vec<_>>(),
        )
    }

    pub fn timeline(&self, job: JsValue) -> Result<JsValue, JsError> {
        to_js(&self.0.timeline(&self.job(from_js(job)?)))
    }

    /// Null for a model that has no scene.
    pub fn film(&self, job: JsValue) -> Result<JsValue, JsError> {
        to_js(&self.0.film(&self.job(from_js(job)?)))
    }
}
