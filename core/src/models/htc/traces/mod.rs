//! The user's own traces. Their times are seconds on the local clock since 1970.

mod accounting;
mod columns;
mod events;
mod logins;
mod swf;
mod table;
mod tasks;
mod time;

use super::workload::{DAY, WEEK};
use crate::models::GivenFile;
use crate::text::{counted, grouped};
pub(super) use logins::LoginTrace;
use std::collections::BTreeMap;
pub(super) use tasks::TaskTrace;

/// The most logins in a trace, and the most tasks in a simulation.
const MAX_SIMULATED: usize = 20_000_000;
/// The most records in a trace of tasks, which `TaskShare` has yet to thin. WebAssembly has only 4 GB of memory.
const MAX_JOBS: usize = if usize::BITS < 64 { 20_000_000 } else { 200_000_000 };
/// The simulation goes on for this long after a task trace's last day, so that its tasks can finish.
const DAYS_TO_DRAIN: i64 = 7;
/// Times without a date count from this Monday.
const FIRST_MONDAY: i64 = 4 * DAY as i64;

#[derive(Debug, Default)]
pub(super) struct Traces {
    pub(super) tasks: Option<TaskTrace>,
    pub(super) logins: Option<LoginTrace>,
}

/// Where the simulation lies in the traces' time.
pub(super) struct Calendar {
    /// The first day's midnight in the login trace, and in the task trace.
    pub(super) origin: i64,
    pub(super) task_origin: i64,
    /// The days that the traces cover, if there are any.
    pub(super) days: Option<u32>,
}

impl Calendar {
    pub(super) fn first_weekday(&self) -> u32 {
        ((self.origin - FIRST_MONDAY).rem_euclid(WEEK) / i64::from(DAY)) as u32
    }
}

impl Traces {
    pub(super) fn read(files: &[GivenFile<'_>], notes: &mut Vec<String>) -> Result<Traces, String> {
        let mut traces = Traces::default();
        for file in files {
            let mut skipped = Skipped::default();
            let read = match file.parameter {
                "TaskTrace" => TaskTrace::read(file, &mut skipped).map(|trace| traces.tasks.insert(trace).summary()),
                _ => LoginTrace::read(file, &mut skipped).map(|trace| traces.logins.insert(trace).summary()),
            };
            let text = |what: &String| {
                format!(
                    "{}: {}",
                    file.name,
                    [what.clone()].into_iter().chain(skipped.reasons()).collect::<Vec<_>>().join("; ")
                )
            };
            notes.push(read.as_ref().map(text).map_err(text)?);
        }
        let calendar = traces.calendar();
        if calendar.task_origin != calendar.origin {
            let weeks = (calendar.origin - calendar.task_origin) / WEEK;
            notes.push(format!(
                "the tasks begin outside the logins' time, and are moved by {weeks:+} weeks to meet them"
            ));
        }
        notes.extend(
            calendar
                .days
                .map(|days| format!("the simulation lasts {}, or Days if that is less", counted(days.into(), "day"))),
        );
        Ok(traces)
    }

    /// The task trace's file name and the login trace's, each empty if there is none.
    pub(super) fn names(&self) -> [&str; 2] {
        [self.tasks.as_ref().map(|trace| &trace.name), self.logins.as_ref().map(|trace| &trace.name)]
            .map(|name| name.map_or("", String::as_str))
    }

    /// Refuses a simulation that would hold too many of the trace's tasks.
    pub(super) fn check_size(&self, days: f64, share: f64) -> Result<(), String> {
        let Some(trace) = self.tasks.as_ref().filter(|trace| trace.tasks > MAX_SIMULATED as u64) else { return Ok(()) };
        let calendar = self.calendar();
        let days = calendar.days.map_or(days, |own| days.min(own.into()));
        let within =
            trace.jobs.iter().take_while(|job| job.submitted - calendar.task_origin < days as i64 * i64::from(DAY));
        let tasks: u64 = within.map(|job| u64::from(job.processors)).sum();
        if tasks as f64 * share <= MAX_SIMULATED as f64 {
            return Ok(());
        }
        let fitting = libm::floor(MAX_SIMULATED as f64 / tasks as f64 * 1000.0) / 1000.0;
        Err(format!(
            "{} has {} tasks in {days} days, which is more than the limit of {}; set TaskShare to {fitting} or less, or lower Days",
            trace.name,
            grouped(tasks),
            grouped(MAX_SIMULATED as u64)
        ))
    }

    /// It begins on the tasks' first day, and ends when the logins do or the tasks have had time to
    /// drain. Tasks from another time are moved by whole weeks, which keeps their hours and weekdays.
    pub(super) fn calendar(&self) -> Calendar {
        let day = i64::from(DAY);
        let whole_days = |(first, last): (i64, i64)| (first.div_euclid(day) * day, (last.div_euclid(day) + 1) * day);
        let (tasks, logins) = (
            self.tasks.as_ref().map(|trace| whole_days(trace.span())),
            self.logins.as_ref().map(|trace| whole_days(trace.span())),
        );
        let task_origin = tasks.or(logins).map_or(FIRST_MONDAY, |(start, _)| start);
        let origin = match logins {
            Some((start, end)) if !(start..end).contains(&task_origin) => {
                start + (task_origin - start).rem_euclid(WEEK)
            }
            _ => task_origin,
        };
        let lengths = tasks
            .map(|(start, end)| end - start + DAYS_TO_DRAIN * day)
            .into_iter()
            .chain(logins.map(|(_, end)| end - origin));
        Calendar {
            origin,
            task_origin,
            days: lengths.min().map(|seconds| (seconds / day).clamp(1, u32::MAX.into()) as u32),
        }
    }
}

/// Records that were left out: for each reason, how many and the first one's line.
#[derive(Default)]
struct Skipped(BTreeMap<&'static str, (u64, u64)>);

impl Skipped {
    fn add(&mut self, reason: &'static str, line: u64) {
        let (count, first) = self.0.entry(reason).or_insert((0, line));
        (*count, *first) = (*count + 1, line.min(*first));
    }

    fn reasons(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(reason, (count, line))| {
            format!("skipped {} {reason}, first on line {line}", counted(*count, "record"))
        })
    }
}

fn too_many(limit: usize) -> String {
    format!("it has more than the limit of {} records", grouped(limit as u64))
}
