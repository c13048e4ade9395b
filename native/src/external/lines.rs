//! The `lines` protocol: a long-lived process, and one line of JSON each way for each run.

use super::process::{self, Ending, Process};
use super::timer::Timer;
use super::{Attempt, Program, explain, reply};
use crate::console;
use crate::workers::Transcript;
use antifit_core::models::Outcome;
use antifit_core::run::Job;
use antifit_core::space::Scenario;
use serde::Serialize;
use std::io;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;
use std::time::Duration;

/// A first reply that takes longer than this gets a note, since the timeout may be many minutes off.
const FIRST_REPLY_PATIENCE: Duration = Duration::from_secs(10);
/// How long a process may take to finish once its input is closed.
const FAREWELL: Duration = Duration::from_secs(1);
const FLUSH: &str = "flush standard output after each reply: in Python, print(..., flush=True)";

/// The reply, or why the line that was meant as one cannot be read.
type Reply = Result<reply::Object, String>;

#[derive(Serialize)]
struct Request<'a> {
    id: u64,
    seed: u32,
    parameters: &'a Scenario,
}

/// One worker's process, which starts when it is first needed and again after each failure.
#[derive(Default)]
pub struct Conversation {
    process: Option<Process>,
    last_id: u64,
    /// How much of the process's output is known to hold no line end.
    searched: usize,
    /// The last line of this run that was no reply, or rather one that was meant as a reply.
    stray: Vec<u8>,
}

impl Conversation {
    pub fn run(
        &mut self,
        program: &Program,
        job: &Job,
        mut transcript: Option<&mut Transcript>,
    ) -> io::Result<Attempt> {
        if let Some(transcript) = transcript.as_deref_mut() {
            transcript.command =
                [program.path.to_string_lossy().into()].into_iter().chain(arguments(program)).collect();
        }
        let has_replied = self.process.is_some();
        let mut process = self.process.take().map_or_else(|| start(program), Ok)?;
        (self.last_id, self.searched) = (self.last_id + 1, 0);
        self.stray.clear();
        let mut request = serde_json::to_vec(&Request { id: self.last_id, seed: job.seed, parameters: &job.scenario })?;
        request.push(b'\n');
        process.send(&request);

        let ending = match self.await_reply(program, &mut process)? {
            Ok(reply) => {
                program.may_advise.store(false, Ordering::Relaxed);
                let outcome = reply.map_or_else(Outcome::error, |reply| outcome_of(program, job, &reply, transcript));
                let outcome = if outcome.status.is_failure() {
                    explain(outcome, "Standard error", &process.stderr_tail())
                } else {
                    outcome
                };
                let catches_sigterm = self.process.insert(process).catches_sigterm();
                return Ok(Attempt { outcome, ending: None, catches_sigterm });
            }
            Err(ending) => ending,
        };
        // It ended after its last reply, which is no fault of this scenario. Were this one to fail, the rows would depend on scheduling.
        if has_replied && matches!(ending, Ending::Exit(_)) && process.left_input_unread() {
            drop(process);
            return self.run(program, job, transcript);
        }
        let (stderr, last_output) = (process.stderr_tail(), self.last_output(&process));
        let cause = if has_replied { "" } else { self.likely_cause(&mut process, ending, &last_output)? };
        let outcome = explain(program.failure(&mut process, ending), "Standard error", &stderr);
        let outcome = explain(explain(outcome, "Last output", &last_output), "Likely cause", cause);
        Ok(Attempt { ending: Some(ending), ..outcome.into() })
    }

    fn await_reply(&mut self, program: &Program, process: &mut Process) -> io::Result<Result<Reply, Ending>> {
        let timeout = program.timeout();
        let first =
            if program.may_advise.load(Ordering::Relaxed) { timeout.min(FIRST_REPLY_PATIENCE) } else { timeout };
        let (mut timer, mut rest) = (Timer::new(first), timeout - first);
        loop {
            let ending = process.wait(&mut timer, program.output_limit())?;
            if process.whole_stdout().is_none() {
                return Ok(Err(Ending::OverlongLine));
            }
            if matches!(ending, Some(Ending::Exit(_))) {
                // A last line needs no line end.
                process.stdout.push(b'\n');
            }
            match (self.take_reply(process), ending) {
                (Some(reply), _) => return Ok(Ok(reply)),
                (None, Some(Ending::Timeout)) if !rest.is_zero() => {
                    self.advise(program, process);
                    timer.extend(std::mem::take(&mut rest));
                }
                (None, Some(ending)) => return Ok(Err(ending)),
                (None, None) => {}
            }
        }
    }

    /// Goes through the whole lines that have come, up to this run's reply.
    fn take_reply(&mut self, process: &mut Process) -> Option<Reply> {
        let output = &mut process.stdout;
        let unsearched = std::mem::replace(&mut self.searched, output.len()).min(output.len());
        let whole = unsearched + memchr::memrchr(b'\n', &output[unsearched..])?;
        let (mut taken, mut found) = (0, None);
        for line in output[..whole].split(|byte| *byte == b'\n') {
            taken += line.len() + 1;
            found = reply::in_line(line, self.last_id)
                .map(Ok)
                .or_else(|| reply::fault_in_line(line, self.last_id).map(Err));
            if found.is_some() {
                break;
            } else if has_metrics_key(line) || !(line.trim_ascii().is_empty() || has_metrics_key(&self.stray)) {
                line.clone_into(&mut self.stray);
            }
        }
        output.drain(..taken);
        self.searched = 0;
        found
    }

    fn last_output(&self, process: &Process) -> String {
        let line = if process.stdout.trim_ascii().is_empty() { &self.stray } else { &process.stdout };
        process::tail(line).chars().take(300).collect()
    }

    fn advise(&self, program: &Program, process: &Process) {
        if program.may_advise.swap(false, Ordering::Relaxed) {
            let advice = match self.last_output(process) {
                output if output.is_empty() => format!("If its runs are quicker than that, it must {FLUSH}"),
                output => format!(
                    "A reply is one line of JSON with the request's \"id\" and \"metrics\", and its last output was: {output}"
                ),
            };
            console::note(&format!("the simulator has not replied in {} s. {advice}", FIRST_REPLY_PATIENCE.as_secs()));
        }
    }

    /// For a process that has never replied.
    fn likely_cause(&mut self, process: &mut Process, ending: Ending, last_output: &str) -> io::Result<&'static str> {
        if reply::in_line(&process.stdout, self.last_id).is_some() {
            return Ok("the reply has no line end; print a newline after it");
        }
        if last_output.contains("metrics") || last_output.contains("\"id\"") {
            return Ok(
                "that is no reply; print one line of JSON, such as {\"id\": 7, \"metrics\": {\"NAME\": 0.4}}, with the request's id",
            );
        }
        if ending == Ending::Timeout {
            // A reply that is stuck in a buffer comes out when the program finishes.
            see_off(process)?;
            process.stdout.push(b'\n');
            self.searched = 0;
            return Ok(match self.take_reply(process) {
                Some(_) => {
                    "the reply came only once its input was closed; read one line at a time, and flush standard output after each reply (in Python, print(..., flush=True))"
                }
                None => "the run hangs, or needs a longer timeout, or its reply is never flushed",
            });
        }
        let is_one_shot = ending == Ending::Exit(process::Exit::Status(0));
        Ok(if is_one_shot {
            "it did not answer on standard output; for a program that runs one scenario and exits, set protocol = \"once\""
        } else {
            ""
        })
    }
}

fn has_metrics_key(line: &[u8]) -> bool {
    line[..line.len().min(200)].windows(8).any(|bytes| bytes[1..] == *b"metrics" && b"\"'".contains(&bytes[0]))
}

fn outcome_of(program: &Program, job: &Job, reply: &reply::Object, transcript: Option<&mut Transcript>) -> Outcome {
    let wanted: Vec<&str> = program.study.wanted_names().collect();
    match reply::readings(&wanted, reply) {
        Ok(reply::Stated { readings, note }) => {
            let outcome = program.study.outcome_of(&job.scenario, &readings);
            if let Some(transcript) = transcript {
                (transcript.readings, transcript.note) = (readings, note);
            }
            outcome
        }
        Err(reason) => Outcome::error(reason),
    }
}

fn arguments(program: &Program) -> impl Iterator<Item = String> {
    let folder = program.folder.to_string_lossy();
    program.external.command[1..].iter().map(move |word| word.replace("{study_dir}", &folder))
}

fn start(program: &Program) -> io::Result<Process> {
    let mut command = Command::new(&program.path);
    Process::start(&program.forest, command.args(arguments(program)).current_dir(&program.folder), Stdio::piped())
}

/// Closes its input, and gives it a moment to finish.
fn see_off(process: &mut Process) -> io::Result<Ending> {
    process.close_input();
    let mut timer = Timer::new(FAREWELL);
    loop {
        if let Some(ending) = process.wait(&mut timer, u64::MAX)? {
            return Ok(ending);
        }
    }
}

impl Drop for Conversation {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process
            && !matches!(see_off(process), Ok(Ending::Exit(_)))
        {
            process.end_tree();
        }
    }
}
