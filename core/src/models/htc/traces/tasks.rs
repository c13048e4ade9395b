//! A trace of tasks, in the Standard Workload Format or as a table.

use super::accounting::Accounting;
use super::table::{Layout, Trace};
use super::{MAX_JOBS, MAX_SIMULATED, Skipped, swf};
use crate::models::GivenFile;
use crate::models::htc::workload::DAY;
use crate::text::{counted, grouped};

const LAYOUT: Layout = Layout {
    time: &[
        "submit",
        "submitted",
        "submittime",
        "submittedat",
        "submission",
        "submissiontime",
        "arrival",
        "arrivaltime",
        "queued",
        "time",
        "timestamp",
        "qdate",
        "qtime",
    ],
    start: &["start", "starttime", "started", "startingtime"],
    subject: &["job", "jobid", "task", "taskid", "id"],
    needs_subject: false,
    most_rows: MAX_JOBS,
    expected: "submit, and duration or start and end, or else time, job and event; nor is it in the Standard Workload Format",
};

/// Tasks that were submitted together, one for each processor.
#[derive(Debug, Clone, Copy)]
pub(in crate::models::htc) struct Job {
    pub(in crate::models::htc) submitted: i64,
    pub(in crate::models::htc) seconds: u32,
    pub(in crate::models::htc) processors: u32,
}

impl Job {
    pub(super) fn new(submitted: i64, seconds: f64, processors: f64) -> Job {
        Job { submitted, seconds: seconds.ceil() as u32, processors: processors as u32 }
    }
}

#[derive(Debug)]
pub(in crate::models::htc) struct TaskTrace {
    pub(super) name: String,
    /// They are in order, and there is at least one.
    pub(in crate::models::htc) jobs: Vec<Job>,
    pub(super) tasks: u64,
}

impl TaskTrace {
    pub(super) fn read(file: &GivenFile<'_>, skipped: &mut Skipped) -> Result<TaskTrace, String> {
        let mut jobs = if swf::is_swf(file.bytes) { swf::read(file.bytes, skipped)? } else { in_table(file, skipped)? };
        jobs.sort_by_key(|job| job.submitted);
        match jobs.iter().map(|job| u64::from(job.processors)).sum() {
            0 => Err("it has no usable task".into()),
            tasks if tasks > 100 * MAX_SIMULATED as u64 => Err(format!(
                "it has more than the limit of {} tasks, even at a TaskShare of 0.01",
                grouped(MAX_SIMULATED as u64)
            )),
            tasks => Ok(TaskTrace { name: file.name.to_owned(), jobs, tasks }),
        }
    }

    pub(super) fn span(&self) -> (i64, i64) {
        (self.jobs[0].submitted, self.jobs[self.jobs.len() - 1].submitted)
    }

    pub(super) fn summary(&self) -> String {
        let seconds = (self.span().1 - self.span().0).max(DAY.into()) as f64;
        let busy =
            self.jobs.iter().map(|job| f64::from(job.seconds) * f64::from(job.processors)).sum::<f64>() / seconds;
        let (tasks, days) = (counted(self.tasks, "task"), counted((seconds / f64::from(DAY)).round() as u64, "day"));
        let text = format!("{tasks} over {days}, enough for {} full time", counted(busy.ceil() as u64, "computer"));
        match self.jobs.iter().filter(|job| job.seconds > DAY).map(|job| u64::from(job.processors)).sum() {
            0 => text,
            long => format!("{text}; {} of over a day cannot finish between nightly reboots", counted(long, "task")),
        }
    }
}

fn in_table(file: &GivenFile<'_>, skipped: &mut Skipped) -> Result<Vec<Job>, String> {
    let (trace, mut jobs) = (Trace::open(file.bytes, &LAYOUT)?, Vec::new());
    let accounting = Accounting::of(&trace)?;
    trace.read(skipped, |row| {
        jobs.push(Job::new(row.time, row.seconds, accounting.processors(&row)?));
        Ok(())
    })?;
    Ok(jobs)
}
