//! The `once` protocol: a process for each run, in a scratch folder, for a program that cannot be changed.

mod copies;
mod inputs;
mod keep;
mod missing_files;

use super::outputs::{self, Leavings, Outputs};
use super::process::{self, Ending, Exit, Process};
use super::timer::Timer;
use super::{Attempt, Program, explain, machine_faults, printed};
use crate::failure::Failure;
use crate::studies::Loaded;
use crate::workers::Transcript;
use antifit_core::models::{Outcome, Readings};
use antifit_core::run::Job;
use antifit_core::study::External;
use inputs::{Inputs, Prepared};
use keep::Keeper;
use std::io;
use std::path::Path;

const ON_STANDARD_ERROR: &str = "its result is on standard error, which only a pattern under [outputs] reads";

/// What a study gives to each run and takes from it, read and checked before any.
pub struct Adapter {
    inputs: Inputs,
    outputs: Outputs,
    keeper: Option<Keeper>,
}

impl Adapter {
    /// Also gives notes on what looks like a slip.
    pub fn new(loaded: &Loaded, external: &External) -> Result<(Adapter, Vec<String>), Failure> {
        let (inputs, notes) = Inputs::new(loaded, external)?;
        let outputs = Outputs::new(&external.outputs).map_err(Failure::Usage)?;
        Ok((Adapter { inputs, outputs, keeper: Keeper::new(loaded, external.keep) }, notes))
    }

    /// Whether the program is itself one of the files that each run is given.
    pub fn brings_program(&self) -> bool {
        self.inputs.brings_program()
    }

    pub fn run(&self, program: &Program, job: &Job, mut transcript: Option<&mut Transcript>) -> io::Result<Attempt> {
        let scratch = program.forest.scratch()?;
        let prepared = match self.inputs.prepare(&program.path, job, scratch.path(), transcript.as_deref_mut())? {
            Ok(prepared) => prepared,
            Err(reason) => return Ok(Outcome::error(reason).into()),
        };
        let (mut process, ending) = match run_to_end(program, &prepared, scratch.path()) {
            // These two come of the scenario's values, and not of the machine.
            Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::ArgumentListTooLong) => {
                return Ok(Outcome::error(format!("its values cannot be passed as arguments: {error}")).into());
            }
            ended => ended?,
        };
        let has_worked =
            matches!(ending, Ending::Exit(Exit::Status(status)) if program.external.ok_exit.contains(&status));
        let failure = (!has_worked).then(|| program.failure(&mut process, ending));
        if !has_worked || reads_files(&program.external) {
            machine_faults::check_room(scratch.path())?;
        }
        let leavings =
            Leavings { folder: scratch.path(), stdout: process.whole_stdout(), stderr: process.whole_stderr() };
        let outcome = match (failure, transcript) {
            (None, transcript) => self.result(program, job, &leavings, &process.stdout, transcript),
            (Some(failure), None) => failure,
            // What a failed run did write helps to see why it failed.
            (Some(failure), Some(transcript)) => {
                transcript.outputs = self.outputs.read(&leavings);
                _ = outputs::add_to(&mut transcript.readings, &transcript.outputs);
                failure
            }
        };
        let outcome = self.explained(outcome, program, &process, scratch.path());
        let catches_sigterm = process.catches_sigterm();
        if let Some(keeper) = &self.keeper {
            let (stdout, stderr) = process.into_output();
            let mut records = vec![("stdout.txt", stdout), ("stderr.txt", stderr)];
            records.push(("command.txt", prepared.command_line().into_bytes()));
            records.extend(prepared.stdin.map(|stdin| ("stdin.txt", stdin)));
            keeper.settle(job, &outcome, scratch.path(), &records)?;
        }
        Ok(Attempt { outcome, ending: Some(ending), catches_sigterm })
    }

    fn result(
        &self,
        program: &Program,
        job: &Job,
        leavings: &Leavings<'_>,
        stdout: &[u8],
        transcript: Option<&mut Transcript>,
    ) -> Outcome {
        let (mut readings, matches) = (Readings::default(), self.outputs.read(leavings));
        let read = outputs::add_to(&mut readings, &matches).and_then(|()| {
            let is_read = |name: &str| self.outputs.has(name) || (name == "time" && !readings.series.is_empty());
            let others: Vec<&str> = program.study.wanted_names().filter(|name| !is_read(name)).collect();
            if others.is_empty() { Ok(None) } else { add_stated(&mut readings, &others, program, leavings, stdout) }
        });
        let outcome = read.as_ref().map_or_else(Outcome::error, |_| program.study.outcome_of(&job.scenario, &readings));
        if let Some(transcript) = transcript {
            (transcript.outputs, transcript.readings, transcript.note) = (matches, readings, read.ok().flatten());
        }
        match &program.external.output_file {
            Some(name) if outcome.status.is_failure() => {
                explain(outcome, name, &process::tail(leavings.file(name).unwrap_or_default().as_bytes()))
            }
            _ => outcome,
        }
    }

    fn explained(&self, outcome: Outcome, program: &Program, process: &Process, scratch: &Path) -> Outcome {
        if !outcome.status.is_failure() {
            return outcome;
        }
        let (stderr, stdout) = (process.stderr_tail(), process::tail(&process.stdout));
        let lacks_metric = outcome.message.as_ref().is_some_and(|message| message.starts_with("it gave no metric"));
        let outcome = explain(explain(outcome, "Standard error", &stderr), "Last output", &stdout);
        let is_in_stderr = || printed::results(&program.study.wanted_names().collect::<Vec<_>>(), &stderr).is_ok();
        let cause = (self.inputs.stranded_argument())
            .map(|name| format!("it runs in a scratch folder, where there is no {name}; write {{study_dir}}/{name}"))
            .or_else(|| missing_files::advice(&format!("{stdout}\n{stderr}"), &program.folder, scratch))
            .or_else(|| (lacks_metric && is_in_stderr()).then(|| ON_STANDARD_ERROR.into()));
        explain(outcome, "Likely cause", &cause.unwrap_or_default())
    }
}

fn reads_files(external: &External) -> bool {
    external.output_file.is_some() || external.outputs.iter().any(|output| output.file.is_some())
}

fn run_to_end(program: &Program, prepared: &Prepared, scratch: &Path) -> io::Result<(Process, Ending)> {
    let mut process = Process::start(&program.forest, prepared.command().current_dir(scratch), prepared.stdin()?)?;
    process.hold_all_stderr();
    let mut timer = Timer::new(program.timeout());
    loop {
        if let Some(ending) = process.wait(&mut timer, program.output_limit())? {
            return Ok((process, ending));
        }
    }
}

/// Adds the results that the program states in one of our own forms, in what it prints or in its `output_file`.
/// Gives any note on them.
fn add_stated(
    readings: &mut Readings,
    wanted: &[&str],
    program: &Program,
    leavings: &Leavings<'_>,
    stdout: &[u8],
) -> Result<Option<String>, String> {
    let text = match &program.external.output_file {
        None => String::from_utf8_lossy(stdout),
        Some(name) => {
            leavings.file(name).map_err(|why| format!("its output file {name} cannot be read: {why}"))?.into()
        }
    };
    let stated = printed::results(wanted, &text)?;
    readings.numbers.extend(stated.readings.numbers);
    readings.series.extend(stated.readings.series);
    Ok(stated.note)
}
