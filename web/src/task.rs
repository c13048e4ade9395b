//! Steers a search, a hunt, an explanation or a replay. It lives in one worker, and others answer its jobs.

use crate::blobs::Blob;
use crate::replay::{Replay, SentRow};
use crate::setup::{Flags, Setup, Trace, typed};
use crate::simulator::SentJob;
use crate::{from_js, to_js};
use antifit_core::causes::{self, Inquiry};
use antifit_core::models::Outcome;
use antifit_core::run::{Job, Run};
use antifit_core::search::Algorithm;
use antifit_core::study::Study;
use antifit_core::text::{Section, rounded};
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Search,
    Hunt,
    Replay,
    Explain,
}

#[derive(Deserialize)]
struct Request {
    kind: Kind,
    setup: Option<Setup>,
    traces: Option<Vec<Trace>>,
    judging: Option<Flags>,
    row: Option<SentRow>,
    earlier: Option<Blob>,
}

#[derive(Serialize)]
struct Plan<'a> {
    name: &'a str,
    study: String,
    command: String,
    resume: String,
    parameters: Vec<&'a str>,
    metrics: Vec<&'a str>,
    units: BTreeMap<String, String>,
    timeout: Option<f64>,
    simulations: f64,
    done: f64,
    notes: &'a [String],
    #[serde(with = "serde_wasm_bindgen::preserve")]
    header: Uint8Array,
}

#[derive(Serialize)]
struct Step {
    done: f64,
    text: String,
    /// The study file to keep beside the rows so far.
    study: String,
    sections: Vec<Section>,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    rows: Uint8Array,
}

enum Work {
    Run(Box<Run>),
    Explain(Box<Inquiry>),
    Replay(Replay),
}

#[wasm_bindgen]
pub struct Task {
    setup: Setup,
    study: Study,
    name: String,
    work: Work,
    jobs: Vec<Job>,
    outcomes: Vec<Option<Outcome>>,
}

#[wasm_bindgen]
impl Task {
    #[wasm_bindgen(constructor)]
    pub fn new(request: JsValue) -> Result<Task, JsError> {
        let Request { kind, setup, traces, judging, row, earlier } = from_js(request)?;
        let (mut setup, row) = match row {
            Some(row) => row.read(setup, traces.unwrap_or_default()).map(|(setup, row)| (setup, Some(row)))?,
            None => (setup.unwrap_or_default(), None),
        };
        let judging = judging.unwrap_or_default();
        if kind == Kind::Hunt && earlier.is_none() {
            setup = setup.into_hunt(judging.clone());
        }
        let study = if kind == Kind::Explain { setup.clone().into_hunt(judging).load()? } else { setup.load()? };
        let work = match (row, earlier) {
            (Some(row), _) if kind == Kind::Explain => {
                Work::Explain(Inquiry::explain(&study, &row.scenario, &causes::Options::default())?.into())
            }
            (Some(row), _) => Work::Replay(Replay::new(&study, row)),
            (None, Some(rows)) => {
                Work::Run(Run::resume(&study, &setup.file()?, "the run", rows.reader(None))?.run.into())
            }
            (None, None) => Work::Run(Run::new(&study).into()),
        };
        Ok(Task { name: study.default_name(), setup, study, work, jobs: Vec::new(), outcomes: Vec::new() })
    }

    fn run(&self) -> Option<&Run> {
        match &self.work {
            Work::Run(run) => Some(run),
            Work::Explain(inquiry) => Some(inquiry.run()),
            Work::Replay(_) => None,
        }
    }

    fn done(&self) -> f64 {
        self.run().map_or(0.0, |run| match run.inquiry_progress() {
            Some(progress) => progress.evaluations as f64 / progress.budget as f64,
            None => f64::from(run.generations_ended()) / f64::from(self.study.controls().generations),
        })
    }

    pub fn plan(&self) -> Result<JsValue, JsError> {
        let (study, controls, name) = (&self.study, self.study.controls(), &self.name);
        let drawn_seed = (!study.seed_given()).then_some(controls.seed);
        to_js(&Plan {
            name,
            study: study.to_toml(),
            command: self.setup.command(drawn_seed, &format!("{name}.study.toml")),
            resume: typed(&["--resume", &format!("{name}.csv")]),
            parameters: study.space().parameters().iter().map(|parameter| parameter.name.as_str()).collect(),
            metrics: study.info().metrics.iter().map(|metric| metric.name.as_str()).collect(),
            units: study.info().units(),
            timeout: study.external().map(|external| external.timeout),
            simulations: [controls.population, controls.generations, controls.replicates]
                .map(f64::from)
                .iter()
                .product(),
            done: self.done(),
            notes: study.notes(),
            header: self.run().map(Run::header).unwrap_or_default().as_slice().into(),
        })
    }

    /// Starts a batch, and gives its number of jobs, or nothing once the task is over.
    pub fn ask(&mut self) -> Option<usize> {
        self.jobs = match &mut self.work {
            Work::Run(run) => run.ask()?,
            Work::Explain(inquiry) => inquiry.ask()?,
            Work::Replay(replay) => Some(std::mem::take(&mut replay.jobs)).filter(|jobs| !jobs.is_empty())?,
        };
        self.outcomes = vec![None; self.jobs.len()];
        Some(self.jobs.len())
    }

    pub fn jobs(&self, first: usize, count: usize) -> Result<JsValue, JsError> {
        let sent = |job: &Job| SentJob { values: job.scenario.values().to_vec(), seed: job.seed };
        to_js(&self.jobs.iter().skip(first).take(count).map(sent).collect::<Vec<_>>())
    }

    /// Takes the outcomes of the jobs from `first` on. They may come in any order.
    pub fn record(&mut self, first: usize, outcomes: JsValue) -> Result<(), JsError> {
        let checked = from_js::<Vec<Outcome>>(outcomes)?.into_iter().map(|outcome| self.study.combine(&[outcome]));
        self.outcomes.iter_mut().skip(first).zip(checked).for_each(|(place, outcome)| *place = Some(outcome));
        Ok(())
    }

    pub fn tell(&mut self) -> Result<JsValue, JsError> {
        let outcomes: Option<Vec<Outcome>> = self.outcomes.drain(..).collect();
        let outcomes = outcomes.ok_or_else(|| JsError::new("a simulation has yet to end"))?;
        let generation = match &mut self.work {
            Work::Replay(replay) => {
                let (text, sections) = replay.compare(&self.study, &outcomes);
                return to_js(&Step { done: 1.0, text, study: String::new(), sections, rows: Uint8Array::default() });
            }
            Work::Explain(inquiry) => inquiry.tell(outcomes),
            Work::Run(run) => {
                let is_hopeless = run.generations_ended() == 0 && outcomes.iter().all(|own| own.status.is_failure());
                if let Some(message) = outcomes.first().and_then(|own| own.message.as_ref()).filter(|_| is_hopeless) {
                    return Err(JsError::new(&format!("Every simulation of the first generation failed: {message}")));
                }
                run.tell(outcomes)
            }
        };
        let run = self.run().expect("a replay has returned");
        let text = run.inquiry_progress().map(|progress| progress.text).unwrap_or_else(|| {
            let [best, mean] = [generation.best, generation.mean].map(|figure| figure.map_or("none".into(), rounded));
            let controls = self.study.controls();
            let round = if controls.algorithm == Algorithm::Sweep { "Replicate" } else { "Generation" };
            format!("{round} {} of {}: best {best}, mean {mean}", generation.number, controls.generations)
        });
        let replay = match self.work {
            Work::Explain(_) => self.setup.simulate_command(),
            _ => typed(&["simulate", "--study", &format!("{}.study.toml", self.name)]),
        };
        let sections = run.inquiry_report().map(|report| report.sections(&replay)).unwrap_or_default();
        to_js(&Step {
            done: self.done(),
            text,
            study: run.saved_study(),
            sections,
            rows: generation.rows.as_slice().into(),
        })
    }
}
