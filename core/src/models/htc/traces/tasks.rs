//! A trace of tasks, in the Standard Workload Format or as CSV.

use super::table::{self, Layout};
use super::{Skipped, swf};
use crate::models::GivenFile;
use crate::models::htc::workload::DAY;
use crate::text::counted;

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
    ],
    start: &["start", "starttime", "started"],
    required: None,
    expected: "submit, and duration or start and end; nor is it in the Standard Workload Format",
};

#[derive(Debug)]
pub(in crate::models::htc) struct TaskTrace {
    pub(super) name: String,
    /// When each is submitted, and its seconds. They are in order, and there is at least one.
    pub(in crate::models::htc) tasks: Vec<(i64, u32)>,
}

impl TaskTrace {
    pub(super) fn read(file: &GivenFile<'_>, skipped: &mut Skipped) -> Result<TaskTrace, String> {
        let mut tasks = Vec::new();
        if swf::is_swf(file.bytes) {
            tasks = swf::read(file.bytes, skipped)?;
        } else {
            table::read(file.bytes, &LAYOUT, skipped, |row| {
                tasks.push((row.time, row.seconds));
                Ok(())
            })?;
        }
        let mut tasks: Vec<(i64, u32)> =
            tasks.into_iter().map(|(submitted, seconds)| (submitted, seconds.ceil() as u32)).collect();
        tasks.sort_by_key(|(submitted, _)| *submitted);
        if tasks.is_empty() {
            Err("it has no usable task".into())
        } else {
            Ok(TaskTrace { name: file.name.to_owned(), tasks })
        }
    }

    pub(super) fn span(&self) -> (i64, i64) {
        (self.tasks[0].0, self.tasks[self.tasks.len() - 1].0)
    }

    pub(super) fn summary(&self) -> String {
        let seconds = (self.span().1 - self.span().0).max(DAY.into()) as f64;
        let busy = self.tasks.iter().map(|(_, duration)| f64::from(*duration)).sum::<f64>() / seconds;
        let (tasks, days) =
            (counted(self.tasks.len() as u64, "task"), counted((seconds / f64::from(DAY)).round() as u64, "day"));
        let text = format!("{tasks} over {days}, enough for {} full time", counted(busy.ceil() as u64, "computer"));
        match self.tasks.iter().filter(|(_, duration)| *duration > DAY).count() {
            0 => text,
            long => {
                format!("{text}; {} of over a day cannot finish between nightly reboots", counted(long as u64, "task"))
            }
        }
    }
}
