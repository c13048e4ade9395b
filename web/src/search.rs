//! A search, which lives in one worker, and the simulators that answer it, which live in others.

use crate::setup::Setup;
use crate::{from_js, to_js};
use antifit_core::models::Outcome;
use antifit_core::run::{Job, Run};
use antifit_core::space::Value;
use antifit_core::study::{Overrides, Study, StudyFile};
use antifit_core::text::rounded;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

/// A job on its way between workers.
#[derive(Serialize, Deserialize)]
struct SentJob {
    values: Vec<Value>,
    seed: u32,
}

#[derive(Serialize)]
struct Plan<'a> {
    name: String,
    study: String,
    command: &'a str,
    generations: u32,
    notes: &'a [String],
    #[serde(with = "serde_wasm_bindgen::preserve")]
    header: js_sys::Uint8Array,
}

#[derive(Serialize)]
struct FinishedGeneration {
    number: u32,
    best: String,
    mean: String,
    /// The study file to keep beside the rows so far.
    study: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    rows: js_sys::Uint8Array,
}

#[wasm_bindgen]
pub struct Search {
    study: Study,
    command: String,
    run: Run,
    jobs: Vec<Job>,
    outcomes: Vec<Option<Outcome>>,
}

#[wasm_bindgen]
impl Search {
    #[wasm_bindgen(constructor)]
    pub fn new(setup: JsValue) -> Result<Search, JsError> {
        let setup: Setup = from_js(setup)?;
        let study = setup.study()?;
        Ok(Search {
            command: setup.command(&study),
            run: Run::new(&study),
            study,
            jobs: Vec::new(),
            outcomes: Vec::new(),
        })
    }

    pub fn plan(&self) -> Result<JsValue, JsError> {
        let (study, header) = (&self.study, self.run.header().as_slice().into());
        let (name, generations) = (study.default_name(), study.controls().generations);
        to_js(&Plan { name, study: study.to_toml(), command: &self.command, generations, notes: study.notes(), header })
    }

    /// Starts a generation, and gives its number of jobs, or nothing once the search is over.
    pub fn ask(&mut self) -> Option<usize> {
        self.jobs = self.run.ask()?;
        self.outcomes = vec![None; self.jobs.len()];
        Some(self.jobs.len())
    }

    pub fn jobs(&self, first: usize, count: usize) -> Result<JsValue, JsError> {
        let sent = |job: &Job| SentJob { values: job.scenario.values().to_vec(), seed: job.seed };
        to_js(&self.jobs.iter().skip(first).take(count).map(sent).collect::<Vec<_>>())
    }

    /// Takes the outcomes of the jobs from `first` on. They may come in any order.
    pub fn record(&mut self, first: usize, outcomes: JsValue) -> Result<(), JsError> {
        let outcomes: Vec<Outcome> = from_js(outcomes)?;
        self.outcomes.iter_mut().skip(first).zip(outcomes).for_each(|(place, outcome)| *place = Some(outcome));
        Ok(())
    }

    pub fn tell(&mut self) -> Result<JsValue, JsError> {
        let outcomes: Option<Vec<Outcome>> = self.outcomes.drain(..).collect();
        let generation = self.run.tell(outcomes.ok_or_else(|| JsError::new("a simulation has yet to end"))?);
        let [best, mean] = [generation.best, generation.mean].map(|figure| figure.map_or("none".into(), rounded));
        to_js(&FinishedGeneration {
            number: generation.number,
            best,
            mean,
            study: self.run.saved_study(),
            rows: generation.rows.as_slice().into(),
        })
    }
}

#[wasm_bindgen]
pub struct Simulator(Study);

#[wasm_bindgen]
impl Simulator {
    /// `study` is the resolved study's text.
    #[wasm_bindgen(constructor)]
    pub fn new(study: &str) -> Result<Simulator, JsError> {
        Ok(Simulator(Study::resolve(&StudyFile::read("the study", study.as_bytes())?, &Overrides::default(), 0)?))
    }

    pub fn simulate(&self, jobs: JsValue) -> Result<JsValue, JsError> {
        let simulate = |job: SentJob| self.0.simulate(&Job::new(self.0.space().scenario(job.values), job.seed));
        to_js(&from_js::<Vec<SentJob>>(jobs)?.into_iter().map(simulate).collect::<Vec<_>>())
    }
}
