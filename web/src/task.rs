//! Steers a search, a hunt, an explanation or a replay. It lives in one worker, and others answer its jobs.

use crate::blobs::Blob;
use crate::findings::Findings;
use crate::known::{KnownFile, with_known_rows};
use crate::overlapping::Overlapping;
use crate::replay::{Replay, Watching};
use crate::reply::Answer;
use crate::row::SentRow;
use crate::setup::{Flags, Setup, Trace, typed};
use crate::simulator::SentJob;
use crate::{from_js, to_js};
use antifit_core::causes::{self, Inquiry};
use antifit_core::models::{Outcome, Readings};
use antifit_core::run::{Generation, Job, Run};
use antifit_core::search::Algorithm;
use antifit_core::space::Scenario;
use antifit_core::study::Study;
use antifit_core::text::rounded;
use antifit_core::tuples::Table;
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;

/// Enough of an estimate of risk for its pictures.
const MOST_BYTES_DRAWN: usize = 30 << 20;

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Search,
    Hunt,
    Risk,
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
    budget: Option<f64>,
    from: Option<Vec<KnownFile>>,
    watching: Option<Watching>,
}

#[derive(Serialize)]
struct Plan<'a> {
    name: &'a str,
    study: String,
    command: String,
    resume: String,
    units: BTreeMap<String, String>,
    timeout: Option<f64>,
    simulations: f64,
    overlaps: bool,
    budget: Option<u32>,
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
    #[serde(with = "serde_wasm_bindgen::preserve")]
    rows: Uint8Array,
}

#[derive(Serialize)]
struct Advance {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    jobs: JsValue,
    step: Option<Step>,
}

/// A job for the user's own model, as a `lines` program gets it.
#[derive(Serialize)]
struct OwnJob<'a> {
    parameters: &'a Scenario,
    seed: u32,
}

enum Work {
    Run(Box<Run>),
    Explain(Box<Inquiry>, Scenario),
    Replay(Box<Replay>),
}

#[wasm_bindgen]
pub struct Task {
    setup: Setup,
    study: Study,
    name: String,
    /// The words of the native command that does the same.
    command: Vec<String>,
    work: Work,
    jobs: Vec<Job>,
    answers: Vec<Option<Answer>>,
    overlapping: Overlapping,
    /// The first of an estimate of risk's rows, for its pictures.
    drawn_rows: Vec<u8>,
}

#[wasm_bindgen]
impl Task {
    #[wasm_bindgen(constructor)]
    pub fn new(request: JsValue) -> Result<Task, JsError> {
        let Request { kind, setup, traces, judging, row, earlier, budget, from, watching } = from_js(request)?;
        let (mut setup, row) = match row {
            Some(row) => row.read(setup, traces.unwrap_or_default()).map(|(setup, row)| (setup, Some(row)))?,
            None => (setup.unwrap_or_default(), None),
        };
        let (judging, from) = (judging.unwrap_or_default(), from.unwrap_or_default());
        let is_inquiry = matches!(kind, Kind::Hunt | Kind::Risk);
        if is_inquiry && earlier.is_none() {
            setup = setup.into_inquiry(if kind == Kind::Risk { "risk" } else { "hunt" }, judging.clone());
        }
        let study = match (&kind, budget) {
            (Kind::Explain, _) => setup.clone().into_inquiry("hunt", judging).load()?,
            (_, Some(budget)) => with_known_rows(setup.load_with_budget(budget)?, &from)?,
            (Kind::Hunt | Kind::Risk | Kind::Search, None) if earlier.is_none() && !from.is_empty() => {
                with_known_rows(setup.load()?.without_history(), &from)?
            }
            (Kind::Hunt | Kind::Risk, None) => with_known_rows(setup.load()?, &from)?,
            (Kind::Search, None) if !from.is_empty() => with_known_rows(setup.load()?, &from)?,
            _ => setup.load()?,
        };
        let name = name_beside(&study, &from);
        let command = command_for(&setup, &study, &name, &from, earlier.is_some() && (is_inquiry || budget.is_some()));
        let mut drawn_rows = Vec::new();
        if study.controls().algorithm == Algorithm::Risk {
            drawn_rows =
                earlier.as_ref().map(|rows| rows.first_bytes(MOST_BYTES_DRAWN as u64)).transpose()?.unwrap_or_default();
            drawn_rows.truncate(drawn_rows.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1));
        }
        let work = match (row, earlier) {
            (Some(row), _) if kind == Kind::Explain => Work::Explain(
                Inquiry::explain(&study, &row.scenario, &causes::Options::default())?.into(),
                row.scenario,
            ),
            (row, _) if kind == Kind::Replay => {
                Work::Replay(Replay::new(&study, row, watching.unwrap_or_default())?.into())
            }
            (_, Some(rows)) => Work::Run(Run::resume(&study, &setup.file()?, "the run", rows.reader(None))?.run.into()),
            (_, None) => Work::Run(Run::new(&study).into()),
        };
        Ok(Task {
            name,
            command,
            setup,
            study,
            work,
            jobs: Vec::new(),
            answers: Vec::new(),
            overlapping: Overlapping::default(),
            drawn_rows,
        })
    }

    fn run(&self) -> Option<&Run> {
        match &self.work {
            Work::Run(run) => Some(run),
            Work::Explain(inquiry, _) => Some(inquiry.run()),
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
        let overlaps = self.run().is_some_and(Run::overlaps);
        let rows_at_once = if overlaps { 1 } else { controls.population };
        to_js(&Plan {
            overlaps,
            budget: overlaps.then(|| study.budget()),
            name,
            study: study.to_toml(),
            command: typed(&self.command),
            resume: typed(&["--resume", &format!("{name}.csv")]),
            units: study.info().units(),
            timeout: study.external().map(|external| external.timeout),
            simulations: [rows_at_once, controls.generations, controls.replicates].map(f64::from).iter().product(),
            done: self.done(),
            notes: study.notes(),
            header: self.run().map(Run::header).unwrap_or_default().as_slice().into(),
        })
    }

    /// Starts a batch, and gives its number of jobs, or nothing once the task is over.
    pub fn ask(&mut self) -> Option<usize> {
        self.jobs = match &mut self.work {
            Work::Run(run) if run.overlaps() => run.ask_ahead(),
            Work::Run(run) => run.ask()?,
            Work::Explain(inquiry, _) => inquiry.ask()?,
            Work::Replay(replay) => self.jobs.is_empty().then(|| replay.jobs(&self.study))?,
        };
        self.answers = vec![None; self.jobs.len()];
        Some(self.jobs.len())
    }

    pub fn jobs(&self, first: usize, count: usize) -> Result<JsValue, JsError> {
        self.to_send(self.jobs.iter().skip(first).take(count))
    }

    fn to_send<'a>(&self, jobs: impl Iterator<Item = &'a Job>) -> Result<JsValue, JsError> {
        match self.study.external() {
            Some(_) => to_js(&jobs.map(|job| OwnJob { parameters: &job.scenario, seed: job.seed }).collect::<Vec<_>>()),
            None => to_js(&jobs.map(SentJob::of).collect::<Vec<_>>()),
        }
    }

    /// Takes the answers to the jobs from `first` on. They may come in any order.
    pub fn record(&mut self, first: usize, answers: Vec<JsValue>) -> Result<(), JsError> {
        let is_first_batch = self.run().is_none_or(|run| run.generations_ended() == 0);
        for ((position, job), sent) in self.jobs.iter().enumerate().skip(first).zip(answers) {
            let mut answer = Answer::read(&self.study, &job.scenario, sent)?;
            // Only a run shows which names a model gives. The very first decides, so that timing does not.
            if is_first_batch && position == 0 {
                self.study.unknown_name_in(&answer.outcome).map_or(Ok(()), Err)?;
            }
            // A generation's series could fill the memory, and only a replay draws them.
            if !matches!(self.work, Work::Replay(_)) {
                answer.readings = Readings::default();
            }
            self.answers[position] = Some(answer);
        }
        Ok(())
    }

    /// For a search whose generations overlap: takes the answers to the jobs with these tickets, which count from 0.
    /// Gives the jobs that may start now, and what has ended.
    pub fn advance(&mut self, tickets: Vec<usize>, answers: Vec<JsValue>) -> Result<JsValue, JsError> {
        let Work::Run(run) = &mut self.work else { return Err(JsError::new("this is no search")) };
        for (ticket, sent) in tickets.into_iter().zip(answers) {
            self.overlapping.record(&self.study, run, ticket, sent)?;
        }
        let (jobs, ended) = self.overlapping.advance(run)?;
        let rows: Vec<u8> = ended.iter().flat_map(|generation| &generation.rows).copied().collect();
        to_js(&Advance { jobs: self.to_send(jobs.iter())?, step: ended.last().map(|last| self.step(last, &rows)) })
    }

    fn take_answers(&mut self) -> Result<Vec<Answer>, JsError> {
        self.answers.drain(..).collect::<Option<_>>().ok_or_else(|| JsError::new("a simulation has yet to end"))
    }

    fn replay(&self) -> Result<&Replay, JsError> {
        let Work::Replay(replay) = &self.work else { return Err(JsError::new("this is no replay")) };
        Ok(replay)
    }

    /// The jobs whose timelines a replay needs from the simulating workers.
    #[wasm_bindgen(js_name = jobsToDraw)]
    pub fn jobs_to_draw(&self) -> Result<JsValue, JsError> {
        to_js(&self.replay()?.jobs_to_draw(&self.study).iter().map(SentJob::of).collect::<Vec<_>>())
    }

    /// Ends a replay, given those timelines.
    pub fn compare(&mut self, timelines: JsValue) -> Result<JsValue, JsError> {
        let answers = self.take_answers()?;
        to_js(&self.replay()?.compare(&self.study, &answers, from_js(timelines)?))
    }

    /// Ends a batch of anything but a replay.
    pub fn tell(&mut self) -> Result<JsValue, JsError> {
        let outcomes: Vec<Outcome> = self.take_answers()?.into_iter().map(|answer| answer.outcome).collect();
        let generation = match &mut self.work {
            Work::Replay(_) => return Err(JsError::new("a replay ends in a comparison")),
            Work::Explain(inquiry, _) => inquiry.tell(outcomes),
            Work::Run(run) => {
                let is_hopeless = run.generations_ended() == 0 && outcomes.iter().all(|own| own.status.is_failure());
                if let Some(message) = outcomes.first().and_then(|own| own.message.as_ref()).filter(|_| is_hopeless) {
                    return Err(JsError::new(&format!("Every simulation of the first generation failed: {message}")));
                }
                run.tell(outcomes)
            }
        };
        self.keep_to_draw(&generation.rows);
        to_js(&self.step(&generation, &generation.rows))
    }

    fn keep_to_draw(&mut self, rows: &[u8]) {
        if self.study.controls().algorithm != Algorithm::Risk || self.drawn_rows.len() >= MOST_BYTES_DRAWN {
            return;
        }
        if self.drawn_rows.is_empty() {
            self.drawn_rows = self.run().map(Run::header).unwrap_or_default();
        }
        self.drawn_rows.extend(rows);
    }

    fn step(&self, latest: &Generation, rows: &[u8]) -> Step {
        let run = self.run().expect("a replay has no generations");
        let text = run.inquiry_progress().map(|progress| progress.text).unwrap_or_else(|| {
            let [best, mean] = [latest.best, latest.mean].map(|figure| figure.map_or("none".into(), rounded));
            let (number, controls) = (latest.number, self.study.controls());
            let length = controls.generations;
            match controls.algorithm {
                Algorithm::Auto => format!("Run {number} of {length}: best {best}"),
                Algorithm::Sweep => format!("Replicate {number} of {length}: best {best}, mean {mean}"),
                _ => format!("Generation {number} of {length}: best {best}, mean {mean}"),
            }
        });
        Step { done: self.done(), text, study: run.saved_study(), rows: rows.into() }
    }

    /// What has been found, if this is a hunt, an explanation or an estimate of risk that has ended.
    pub fn findings(&mut self) -> Result<JsValue, JsError> {
        if let Some(report) = self.run().and_then(Run::risk_report) {
            // One that starts from earlier rows may have none of its own, and still needs a header.
            self.keep_to_draw(&[]);
            let table = Table::read(&self.name, self.drawn_rows.as_slice())?;
            return to_js(&Findings::of_risk(&report, &self.study, &table));
        }
        let (replay, explained) = match &self.work {
            Work::Explain(_, scenario) => (self.setup.simulate_command(), Some(scenario)),
            _ if self.setup.is_only_read => (self.setup.simulate_command(), None),
            _ => (typed(&["simulate", "--study", &format!("{}.study.toml", self.name)]), None),
        };
        let report = self.run().and_then(Run::inquiry_report);
        to_js(&report.map(|report| Findings::of(&report, &self.study, &replay, explained)))
    }
}

/// What to call a run's files, so that they replace none of those that it starts from.
fn name_beside(study: &Study, from: &[KnownFile]) -> String {
    let mut name = study.default_name();
    while from.iter().any(|file| file.name.strip_suffix(".csv") == Some(&name)) {
        name += "-more";
    }
    name
}

fn command_for(setup: &Setup, study: &Study, name: &str, from: &[KnownFile], has_history: bool) -> Vec<String> {
    let saved = format!("{name}.study.toml");
    let mut words = match has_history {
        // Only its saved study knows the budgets that it has had.
        true => {
            let commands = [(Algorithm::Hunt, "hunt"), (Algorithm::Risk, "risk")];
            let command = commands.into_iter().find(|own| own.0 == study.controls().algorithm).map(|own| own.1);
            command.into_iter().chain(["--study", &saved, "--out", "again.csv"]).map(String::from).collect()
        }
        false => setup.command((!study.seed_given()).then_some(study.controls().seed), &saved),
    };
    // A saved study names the earlier files itself.
    if words.contains(&saved) && words.iter().any(|word| word == "--out") {
        return words;
    }
    if name != study.default_name() {
        words.extend(["--out".into(), format!("{name}.csv")]);
    }
    words.extend((!from.is_empty()).then(|| "--from".into()));
    words.extend(from.iter().map(|file| file.name.clone()));
    words
}
